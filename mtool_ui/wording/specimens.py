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
from mtool_core.specimens.record import Fits, Group, Relation
from mtool_core.specimens.topics import FITTED, TMAX_RULES

Rows = list[dict[str, Any]]


def value_rows(groups: Sequence[Group]) -> Rows:
    """A row for each fitted input of each group. Withheld fits are left out."""
    rows = []
    for group in groups:
        relations = [relation for relation in group.relations.values() if not relation.withheld]
        for name in FITTED:
            rows += [_value_row(group, relation, name) for relation in relations if name in relation.values]
    return rows


def _value_row(group: Group, relation: Relation, name: str) -> dict[str, Any]:
    return {
        "Input": INPUTS[name].label,
        "Of": group.label,
        "Value": relation.values[name],
        "SE": relation.se.get(name),
        "Fish": relation.n,
    }


def tmax_rows(groups: Sequence[Group]) -> Rows:
    """Each way to take tmax, with the M that 5.4/tmax then gives."""
    m_from_tmax = CATALOGUE["hamel_cope_tmax"].function
    rows = []
    for group in groups:
        longevity = group.relations.get("longevity")
        if not longevity or longevity.withheld:
            continue
        for rule, label in TMAX_RULES.items():
            age = longevity.values[rule]
            rows.append(
                {
                    "tmax as": label,
                    "Of": group.label,
                    "Age (yr)": age,
                    "M (1/yr)": float(m_from_tmax(tmax=np.asarray(age))) if age > 0 else None,
                    "Rule chosen": "✓" if longevity.method == label.lower() else "",
                }
            )
    return rows


def sex_ratio(fits: Fits | None, sexes: Sequence[Result] = ()) -> str:
    """What the sex ratio at age says of the sexes' mortality, beside their priors if there are two."""
    if not fits or not fits.sex_ratio:
        return ""
    ratio = fits.sex_ratio
    delta = ratio.values["delta"]  # Z of males minus Z of females, per year
    half_width = Z95 * ratio.se.get("delta", 0)
    text = (
        f"The sex ratio at age of {ratio.n:,} fish shows that Z of males minus Z of females is {delta:.3f} per year "
        f"(95% interval {delta - half_width:.3f} to {delta + half_width:.3f})."
    )
    medians = [result.prior.median for result in sexes if result.prior_if_any]
    if len(medians) == 2:
        gap = medians[1] - medians[0]
        place = "inside" if abs(gap - delta) <= half_width else "outside"
        text += f" The two priors' medians differ by {gap:.3f}, which is {place} that interval."
    return f"{text} It is a difference in M only if both sexes are fished and sampled in the same way, and no fish changes sex."


def origins(result: Result, among: Collection[str]) -> list[str]:
    """A sentence for each fit that gave any of these inputs."""
    # One fit can give several inputs, as growth gives linf, k and t0.
    distinct_fits = {id(relation): relation for relation in result.fitted.values()}
    sentences = []
    for fit in distinct_fits.values():
        names = [name for name, relation in result.fitted.items() if relation is fit and name in among]
        if names:
            inputs = join(INPUTS[name].spelt_out for name in names)
            sentences.append(f"The {inputs} came from {fit.n:,} fish ({fit.method}).")
    return sentences


def replaced(result: Result) -> list[str]:
    """A sentence on the fitted values that are not the stock's inputs, if there are any."""
    fits = result.analysis.specimens.fits
    group = fits.for_sex(result.sex) if fits else None
    if not group:
        return []
    names = [INPUTS[name].spelt_out for name in group.inputs if name not in result.fitted]
    return [f"The analysis does not use the fitted {join(names)}: see Inputs."] if names else []


def mark(result: Result, name: str) -> str:
    """The remark that stands beside the field of a fitted input."""
    relation = result.fitted[name]
    text = f"Fitted to {relation.n:,} fish"
    if name in relation.se:
        text += f", SE {brief(relation.se[name])}"
    return text
