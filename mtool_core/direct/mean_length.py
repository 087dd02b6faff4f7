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
_LARGEST_SAMPLE = 1e6  # more fish than this were probably raised to the catch
_MOST_BEYOND_LINF = 0.1  # a larger share of fish longer than linf suggests that linf is too low
_MOST_CHART_CLASSES = 15
GIVE_MEASURED = Remedy("give the number of fish measured", "measured")
RAISED = Notice(
    "fit",
    "measured",
    "Z has no standard error, because the counts are not whole numbers. "
    "They seem to be proportions, or a sample that was scaled up to the whole catch.",
    GIVE_MEASURED,
)


def read_lengths(text: str) -> tuple[Array, Array, list[str]]:
    """Return the lengths (cm), the number of fish at each, and notes, from the text of a table."""
    table = read_stored(text, kinds.LENGTHS).numbers
    return table["length"], table["count"], list(table.notes)


def class_edge(sample: Sample, lc: float) -> float:
    """Return the lower edge of the length class (cm) whose midpoint is Lc, or Lc itself if there is no such class."""
    classes = np.unique(sample.numbers["length"])
    if sample.single or sample.as_written or len(classes) < 2:
        return lc
    steps = np.diff(classes)
    width = steps.min()

    # With equal classes, Lc may be the midpoint of a class that has no fish, and so no row.
    in_widths = np.append(steps, lc - classes[0]) / width
    if np.allclose(in_widths, in_widths.round(), rtol=0, atol=1e-6) and lc >= classes[0]:
        return float((lc - width / 2).round(12))

    # With unequal classes, the edge is half way to the midpoint below. The first class has only one above.
    matches = np.flatnonzero(np.isclose(classes, lc))
    if len(matches):
        return float(lc - steps[max(matches[0] - 1, 0)] / 2)
    return lc


def require_possible(sample: Sample, linf: float) -> None:
    """Refuse a fish that is several times as long as linf, which means that the table was misread."""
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
    """Refuse a mean length that is not between Lc and linf. `what` names that mean in the message."""
    if not lc < mean < linf:
        raise InputError(
            f"{what} is {mean:g}, but must lie between the length at full selection (Lc = {lc:g}) and linf ({linf:g}). "
            "Check that all three have the same unit."
        )


def beverton_holt(
    lengths: Array, counts: Array, linf: float, k: float, lc: float, counted: bool = True
) -> Fit:
    """Return Z (1/yr) from the mean length of the fully selected fish (Beverton & Holt 1956).

        Z = k · (linf − mean) / (mean − Lc)
        SE = k · (linf − Lc) / (mean − Lc)² · √(s² / n)

    The mean, the variance s² and the number n are those of the fish of length Lc or more.
    The SE comes from the delta method, and Z has a t interval on n − 1 degrees of freedom.

    Parameters
    ----------
    lengths, counts
        The lengths (cm), and the number of fish at each.
    linf, k
        The von Bertalanffy growth parameters (cm and 1/yr).
    lc
        Lc, the smallest length that the gear fully selects (cm).
    counted
        Whether the counts are numbers of fish measured. If they are not, Z has no SE.

    Examples
    --------
    The mean length is 40, so Z = 0.2 × (80 − 40) / (40 − 30):

    >>> fit = beverton_holt(np.array([35.0, 45]), np.array([10.0, 10]), linf=80, k=0.2, lc=30)
    >>> round(fit.lead.value, 3)
    0.8
    """
    selected = (lengths >= lc) & (counts > 0)
    lengths, counts = lengths[selected], counts[selected]
    n = counts.sum().round(9)  # scaled counts may add up to just under a whole number
    if n == 0 or (counted and n < FEWEST_FISH):
        raise InputError(
            f"Too few fish: the method needs at least {FEWEST_FISH} fish of length Lc ({lc:g} cm) or more, but the "
            f"sample has {n:g}. Check Lc."
        )
    mean = counts @ lengths / n
    require_between("The mean length", mean, lc, linf)
    if np.ptp(lengths) == 0:
        raise InputError(
            "mtool cannot calculate the standard error of Z, because all fully selected fish (length Lc or more) "
            "have the same length. Choose a smaller Lc, or add more fish."
        )

    z = k * (linf - mean) / (mean - lc)
    warnings = []
    if counted:
        variance = counts @ (lengths - mean) ** 2 / (n - 1)
        se = k * (linf - lc) / (mean - lc) ** 2 * np.sqrt(variance / n)
        rate = Rate.of("beverton_holt", "Beverton–Holt", "z", z, se, int(n) - 1)
    else:
        rate = Rate.of("beverton_holt", "Beverton–Holt", "z", z, np.nan)
        warnings.append(RAISED)
    if counted and n > _LARGEST_SAMPLE:
        message = "The counts add up to millions. If they were scaled up to the whole catch, the standard error is far too small."
        warnings.append(Notice("fit", "measured", message, GIVE_MEASURED))
    share_beyond_linf = counts[lengths > linf].sum() / n
    if share_beyond_linf > _MOST_BEYOND_LINF:
        message = f"{share_beyond_linf:.0%} of the fish are longer than linf. If linf is too low, Z is too low. Check linf."
        warnings.append(Notice("fit", "linf", message))

    # For the chart: the share of the fish that are longer than L is ((linf − L) / (linf − Lc))^(Z/k).
    edges = np.linspace(lc, lengths.max(), min(_MOST_CHART_CLASSES, len(np.unique(lengths))) + 1)
    share_longer = (np.maximum(linf - edges, 0) / (linf - lc)) ** (z / k)
    midpoints = (edges[1:] + edges[:-1]) / 2
    observed, _ = np.histogram(lengths, edges, weights=counts)
    return Fit(
        estimates=[rate],
        main=rate.id,
        points=(midpoints, observed.astype(float)),
        lines={"Expected at this Z": (midpoints, -n * np.diff(share_longer))},
        warnings=warnings,
        statistics={"n": int(n), "mean_length": float(mean)},
    )


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    """Return the fit to a table of lengths."""
    linf, k, lc = growth_of(choices)
    require_possible(sample, linf)
    lengths, counts, notes = sample.numbers["length"], sample.numbers["count"], list(sample.numbers.notes)
    edge = class_edge(sample, lc)
    if edge != lc:
        notes.append(
            f"mtool changed Lc, the length of full selection, from {lc:g} to {edge:g}. "
            "Your value is the midpoint of a length class, and this method needs the lower edge of that class."
        )
    counted = bool(choices.measured) or sample.scaled or bool((counts % 1 == 0).all())
    fit = beverton_holt(lengths, counts, linf, k, edge, counted)
    return replace(fit, statistics=fit.statistics | {"lc": edge}).with_notes("length_table", notes)


def growth_of(choices: DirectChoices) -> tuple[float, float, float]:
    """Return linf (cm), k (1/yr) and Lc (cm). All three must be given, and Lc must be below linf."""
    linf, k, lc = choices.sample_linf, choices.sample_k, choices.lc
    if linf is None or k is None or lc is None:
        raise InputError(
            "This method needs Lc, the smallest length that the gear fully selects.", Remedy("give Lc", "lc")
        )
    if lc >= linf:
        raise InputError(
            f"Lc is {lc:g}, but must be below linf ({linf:g}). Check that both have the same unit."
        )
    return linf, k, lc
