"""Total mortality from the mean length of one sample (Beverton & Holt 1956)."""

from dataclasses import replace

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, first_few
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.fit import Fit, Rate
from mtool_core.tables.samples import kinds
from mtool_core.tables.samples.sample import Sample
from mtool_core.tables.samples.stored import read_stored

FEWEST_FISH = 10
LONGEST_IN_LINF = 3
GIVE_MEASURED = Remedy("give the number of fish measured", "measured")
RAISED = Notice(
    "fit",
    "measured",
    "Z has no standard error, because the counts are not whole numbers. They seem to be raised numbers or proportions.",
    GIVE_MEASURED,
)


def read_lengths(text: str) -> tuple[Array, Array, list[str]]:
    """Lengths, the number of fish at each, and notes."""
    table = read_stored(text, kinds.LENGTHS).numbers
    return table["length"], table["count"], list(table.notes)


def class_edge(sample: Sample, lc: float) -> float:
    """Where the fish that count begin: if Lc is the midpoint of a class, at that class's lower edge."""
    classes = np.unique(sample.numbers["length"])
    if sample.single or sample.as_written or len(classes) < 2:
        return lc
    steps = np.diff(classes)
    in_steps = np.append(steps, lc - classes[0]) / steps.min()
    if (
        np.allclose(in_steps, in_steps.round(), rtol=0, atol=1e-6) and lc >= classes[0]
    ):  # even one with no fish
        return float((lc - steps.min() / 2).round(12))
    for at in np.flatnonzero(np.isclose(classes, lc)).tolist():
        return float(lc - steps[max(at - 1, 0)] / 2)
    return lc


def require_possible(sample: Sample, linf: float) -> None:
    """A fish several times linf means that the table was misread."""
    table = sample.numbers
    giant = (table["length"] > LONGEST_IN_LINF * linf) & (table["count"] > 0)
    if giant.any() and not sample.as_written:
        lengths = first_few([f"{length:g}" for length in np.unique(table["length"][giant])[::-1]], 3)
        raise InputError(
            f"The table has lengths of {lengths}, which are over {LONGEST_IN_LINF} times linf ({linf:g}). They may be in mm. "
            "If they are years, codes or typing errors, remove them.",
            Remedy("read the lengths as mm", "length_unit", "mm"),
        )


def require_between(what: str, mean: float, lc: float, linf: float) -> None:
    if not lc < mean < linf:
        raise InputError(
            f"{what} is {mean:g}, but must lie between Lc ({lc:g}) and linf ({linf:g}). Are all three in one unit?"
        )


def beverton_holt(
    lengths: Array, counts: Array, linf: float, k: float, lc: float, counted: bool = True
) -> Fit:
    """Z = k (linf − mean) / (mean − Lc), with a delta-method standard error if the counts are of fish `counted`."""
    used = (lengths >= lc) & (counts > 0)
    x, w = lengths[used], counts[used]
    if (n := w.sum()) < FEWEST_FISH and (counted or not n):
        raise InputError(f"Too few fish: {n:g} are at least Lc ({lc:g}) long, and {FEWEST_FISH} are needed.")
    mean = w @ x / n
    require_between("The mean length", mean, lc, linf)
    if np.ptp(x) == 0:
        raise InputError("Every fish from Lc up has the same length, so Z has no standard error.")
    z = k * (linf - mean) / (mean - lc)
    warnings = []
    if counted:
        se = k * (linf - lc) / (mean - lc) ** 2 * np.sqrt(w @ (x - mean) ** 2 / (n - 1) / n)
        rate = Rate.of("beverton_holt", "Beverton–Holt", "z", z, se, int(n) - 1)
    else:
        rate = Rate.of("beverton_holt", "Beverton–Holt", "z", z, np.nan)
        warnings.append(RAISED)
    if counted and n > 1e6:
        message = "The counts add up to millions. If they were raised to the catch, the standard error is far too small."
        warnings.append(Notice("fit", "measured", message, GIVE_MEASURED))
    if (share := w[x > linf].sum() / n) > 0.1:
        message = (
            f"{share:.0%} of the fish are longer than linf. If linf is too low, Z is too low. Check linf."
        )
        warnings.append(Notice("fit", "linf", message))
    edges = np.linspace(lc, x.max(), min(15, len(np.unique(x))) + 1)
    longer = (np.maximum(linf - edges, 0) / (linf - lc)) ** (z / k)
    middles = (edges[1:] + edges[:-1]) / 2
    observed = np.histogram(x, edges, weights=w)[0].astype(float)
    lines: dict[str, tuple[Array, Array]] = {"Expected at this Z": (middles, -n * np.diff(longer))}
    return Fit(
        [rate], rate.id, (middles, observed), lines, warnings, {"n": int(n), "mean_length": float(mean)}
    )


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    linf, k, lc = growth_of(choices)
    require_possible(sample, linf)
    lengths, counts, notes = sample.numbers["length"], sample.numbers["count"], list(sample.numbers.notes)
    if (edge := class_edge(sample, lc)) != lc:
        notes.append(f"Lc ({lc:g}) is the midpoint of a length class, so its lower edge, {edge:g}, was used.")
    counted = bool(choices.measured) or bool((counts % 1 == 0).all())
    fit = beverton_holt(lengths, counts, linf, k, edge, counted)
    return replace(fit, statistics=fit.statistics | {"lc": edge}).with_notes("length_table", notes)


def growth_of(choices: DirectChoices) -> tuple[float, float, float]:
    linf, k, lc = choices.sample_linf, choices.sample_k, choices.lc
    if linf is None or k is None or lc is None:
        raise InputError(
            "This method needs Lc, the smallest length that the gear fully selects.", Remedy("give Lc", "lc")
        )
    if lc >= linf:
        raise InputError(f"Lc is {lc:g}, but must be below linf ({linf:g}). Are they in one unit?")
    return linf, k, lc
