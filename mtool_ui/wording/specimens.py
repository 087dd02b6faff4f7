"""Fits to specimens as rows and sentences."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from mtool_core.analysis.results import Result
from mtool_core.base.arrays import Z95
from mtool_core.base.errors import join
from mtool_core.base.parsing import brief
from mtool_core.estimators import CATALOGUE
from mtool_core.inputs.life_history import INPUTS
from mtool_core.specimens.record import Fits, Group
from mtool_core.specimens.topics import FITTED, TMAX_RULES

Rows = list[dict[str, Any]]


def value_rows(groups: Sequence[Group]) -> Rows:
    return [
        {
            "Input": INPUTS[name].label,
            "Of": group.label,
            "Value": relation.values[name],
            "SE": relation.se.get(name),
            "Fish": relation.n,
        }
        for group in groups
        for name in FITTED
        for relation in group.relations.values()
        if name in relation.values and not relation.withheld
    ]


def tmax_rows(groups: Sequence[Group]) -> Rows:
    """Each way to take tmax, with the M that 5.4/tmax then gives."""
    rows = []
    for group in groups:
        if (relation := group.relations.get("longevity")) and not relation.withheld:
            for rule, label in TMAX_RULES.items():
                age = relation.values[rule]
                m = float(CATALOGUE["hamel_cope_tmax"].function(tmax=np.asarray(age))) if age > 0 else None
                chosen = "✓" if relation.method == label.lower() else ""
                rows.append(
                    {
                        "tmax as": label,
                        "Of": group.label,
                        "Age (yr)": age,
                        "M (1/yr)": m,
                        "Rule chosen": chosen,
                    }
                )
    return rows


def sex_ratio(fits: Fits | None, sexes: Sequence[Result] = ()) -> str:
    """What the sex ratio at age says of the sexes' mortality, beside their priors if there are two."""
    if not fits or not (ratio := fits.sex_ratio):
        return ""
    delta, reach = ratio.values["delta"], Z95 * ratio.se.get("delta", 0)
    text = (
        f"The sex ratio at age of {ratio.n:,} fish shows that Z of males minus Z of females is {delta:.3f} per year "
        f"(95% interval {delta - reach:.3f} to {delta + reach:.3f})."
    )
    medians = [prior.median for result in sexes if (prior := result.prior_if_any)]
    if len(medians) == 2:
        gap = medians[1] - medians[0]
        place = "inside" if abs(gap - delta) <= reach else "outside"
        text += f" The two priors' medians differ by {gap:.3f}, which is {place} that interval."
    return f"{text} It is a difference in M only if both sexes are fished and sampled in the same way, and no fish changes sex."


def origins(result: Result, among: Collection[str]) -> list[str]:
    """A sentence for each fit that gave any of these inputs."""
    fits = {id(relation): relation for relation in result.fitted.values()}.values()
    return [
        f"The {join(INPUTS[name].spelt_out for name in names)} came from {relation.n:,} fish ({relation.method})."
        for relation in fits
        if (names := [name for name, one in result.fitted.items() if one is relation and name in among])
    ]


def replaced(result: Result) -> list[str]:
    """A sentence on the fitted values that are not the stock's inputs, if there are any."""
    fits = result.analysis.specimens.fits
    group = fits.for_sex(result.sex) if fits else None
    names = [INPUTS[name].spelt_out for name in (group.inputs if group else ()) if name not in result.fitted]
    return [f"The analysis does not use the fitted {join(names)}: see Inputs."] if names else []


def mark(result: Result, name: str) -> str:
    """For beside the field of a fitted input."""
    relation = result.fitted[name]
    return f"Fitted to {relation.n:,} fish" + (
        f", SE {brief(relation.se[name])}" if name in relation.se else ""
    )
