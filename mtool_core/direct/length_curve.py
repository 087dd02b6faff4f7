"""The length-converted catch curve."""

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.regression import straight_line
from mtool_core.base.remedies import Remedy
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.fit import Fit, Rate
from mtool_core.direct.mean_length import require_possible
from mtool_core.tables.samples.sample import Sample

FEWEST_CLASSES = 4
NEAR_LINF = 0.95  # beyond it, a length says little of age
MOST_BEYOND_LINF = 0.05  # a larger share of fish longer than linf suggests that linf is too low
_MOST_CLASSES = 60  # if single fish have more lengths than this, they are put in classes
_CLASS_WIDTHS = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20)  # cm
_CLASSES_UP_TO_LINF = 40


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    """Return the fit to a table of lengths. Single fish with many different lengths are first put in classes."""
    linf = choices.sample_linf
    if linf is None:
        raise InputError("A length-converted catch curve needs linf.")
    require_possible(sample, linf)
    lengths, notes = sample.numbers["length"], list(sample.numbers.notes)
    if sample.single and len(np.unique(lengths)) > _MOST_CLASSES:
        width = _width_for(linf)
        lengths = ((np.floor(lengths / width + 1e-9) + 0.5) * width).round(
            9
        )  # the midpoint of each one's class
        notes.append(f"The fish were put in classes of {width:g} cm.")
    classes, class_of_row = np.unique(lengths, return_inverse=True)
    counts = np.bincount(class_of_row, sample.numbers["count"]).astype(float)
    fit = length_curve(classes, counts, linf, choices.sample_k, choices.first_length, choices.last_length)
    return fit.with_notes("length_table", notes)


def _width_for(linf: float) -> float:
    for width in _CLASS_WIDTHS:
        if width >= linf / _CLASSES_UP_TO_LINF:
            return width
    return _CLASS_WIDTHS[-1]


def length_curve(
    lengths: Array,
    counts: Array,
    linf: float,
    k: float | None,
    first: float | None = None,
    last: float | None = None,
) -> Fit:
    """Return Z (1/yr) from a length-converted catch curve (Quinn & Deriso 1999).

    The von Bertalanffy curve turns a length L into t, the age since t0 (yr):

        t(L) = −ln(1 − L/linf) / k
        Δt = t(upper edge of the class) − t(lower edge)
        ln(count / Δt) = intercept − Z·t(midpoint)

    The fit is least squares. With n classes, Z has a t interval on n − 2 degrees of freedom.
    Empty classes, and classes that reach linf, are left out.

    Parameters
    ----------
    lengths, counts
        The midpoints of equally wide classes (cm) in order, and the number of fish in each.
    linf, k
        The growth parameters (cm and 1/yr). If k is None, ages are in units of 1/k, and the result is Z/k.
    first, last
        The midpoints of the classes to fit. By default they run from the class after the mode to the last
        class whose upper edge is below 95% of linf.

    Examples
    --------
    With Z = 2k, the numbers fall in a straight line to zero at linf:

    >>> lengths = np.arange(31.0, 60, 2)
    >>> round(length_curve(lengths, 100 - lengths, linf=100, k=0.2).lead.value, 2)
    0.4
    """
    width = _common_width(lengths)
    mode = lengths[np.argmax(counts)]
    usable = (counts > 0) & (lengths + width / 2 < linf)
    if last is not None and last + width / 2 >= linf and (counts[~usable & (lengths <= last)] > 0).any():
        raise InputError(
            f"The last length class of the fit reaches linf ({linf:g} cm), and such lengths cannot be converted to "
            "ages. Choose a smaller last class."
        )
    share_beyond_linf = counts[~usable].sum() / (counts.sum() or 1)
    lengths, counts = lengths[usable], counts[usable]

    k_or_one = k or 1
    ages = _age_since_t0(lengths, linf, k_or_one)
    years_in_class = _age_since_t0(lengths + width / 2, linf, k_or_one) - _age_since_t0(
        lengths - width / 2, linf, k_or_one
    )
    log_density = np.log(counts / years_in_class)

    used = _classes_to_fit(lengths, width, mode, linf, first, last)
    (intercept, slope), (_, slope_se) = straight_line(ages[used], log_density[used])
    if slope >= 0:
        raise InputError(
            "The length-converted catch curve does not decline with age, so Z cannot be estimated. "
            "Fit only the length classes that are fully selected.",
            Remedy("choose the first length class to fit", "first_length"),
        )
    name, quantity = ("Regression", "z") if k else ("Z/k, as k is unknown", "z/k")
    rate = Rate.of("length_curve", name, quantity, -slope, slope_se, int(used.sum()) - 2)

    warnings = _beyond_linf(share_beyond_linf, linf)
    if lengths[used][0] < mode:
        text = f"The catch peaks at {mode:g} cm. Smaller fish are not fully selected, which lowers Z."
        remedy = Remedy(f"start at {mode:g} cm", "first_length", float(mode))
        warnings.append(Notice("fit", "first_length", text, remedy))
    return Fit(
        estimates=[rate],
        main=rate.id,
        points=(ages, log_density),
        lines={"Regression": (ages[used], intercept + slope * ages[used])},
        warnings=warnings,
        statistics={
            "z_over_k": float(-slope / k_or_one),
            "first_length": float(lengths[used][0]),
            "last_length": float(lengths[used][-1]),
        },
    )


def _age_since_t0(lengths: Array, linf: float, k: float) -> Array:
    return -np.log1p(-lengths / linf) / k


def _common_width(lengths: Array) -> float:
    """Return the width of the classes. Some classes may be missing, and the midpoints may be rounded."""
    if len(lengths) < FEWEST_CLASSES:
        raise InputError(
            f"The table has only {len(lengths)} of the {FEWEST_CLASSES} length classes that this method needs. "
            "Use narrower length classes, or give the length of each fish."
        )
    width: float = np.diff(lengths).min()
    steps = np.diff(lengths) / width
    if not np.allclose(steps, steps.round(), rtol=0, atol=0.03):
        raise InputError(
            "The length classes must be equally wide, but their midpoints are not evenly spaced. "
            "Group the lengths into classes of one width."
        )
    return width


def _classes_to_fit(
    lengths: Array, width: float, mode: float, linf: float, first: float | None, last: float | None
) -> Mask:
    if first is None:
        long_enough = lengths > mode
    else:
        long_enough = lengths >= first - 1e-9
    if last is None:
        short_enough = lengths + width / 2 < NEAR_LINF * linf
    else:
        short_enough = lengths <= last + 1e-9
    used = long_enough & short_enough
    if used.sum() < FEWEST_CLASSES:
        raise InputError(
            f"Too few length classes are left for the fit: {used.sum()} contain fish, and the method needs {FEWEST_CLASSES}. "
            f"By default, mtool fits only the classes between the most common length ({mode:g} cm) and linf ({linf:g} cm). "
            "Choose a wider range of lengths, or use narrower classes."
        )
    return used


def _beyond_linf(share: float, linf: float) -> list[Notice]:
    if share > MOST_BEYOND_LINF:
        text = (
            f"mtool left out {share:.0%} of the fish, because their length class reaches or exceeds linf ({linf:g} cm). "
            "The growth curve gives no age for such lengths. Check linf: if it is too low, Z is too low."
        )
        return [Notice("fit", "linf", text)]
    if share:
        part = f"{share:.1%}" if share >= 0.001 else "Fewer than 0.1%"
        text = f"{part} of the fish are longer than linf ({linf:g} cm) or close to it, and were left out."
        return [Notice.note("reading", "linf", text)]
    return []
