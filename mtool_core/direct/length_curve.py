"""The length-converted catch curve."""

import numpy as np

from mtool_core.base.arrays import Array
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


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    if (linf := choices.sample_linf) is None:
        raise InputError("A length-converted catch curve needs linf.")
    require_possible(sample, linf)
    lengths, notes = sample.numbers["length"], list(sample.numbers.notes)
    if sample.single and len(np.unique(lengths)) > _MOST_CLASSES:
        width = min(step for step in (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, np.inf) if step >= min(linf / 40, 20))
        lengths = ((np.floor(lengths / width + 1e-9) + 0.5) * width).round(9)
        notes.append(f"The fish were put in classes of {width:g} cm.")
    classes, places = np.unique(lengths, return_inverse=True)
    counts = np.bincount(places, sample.numbers["count"]).astype(float)
    fit = length_curve(classes, counts, linf, choices.sample_k, choices.first_length, choices.last_length)
    return fit.with_notes("length_table", notes)


def length_curve(
    lengths: Array,
    counts: Array,
    linf: float,
    k: float | None,
    first: float | None = None,
    last: float | None = None,
) -> Fit:
    """ln(count/Δt) on the age at each midpoint. Without k, ages are in units of 1/k, and the slope is Z/k."""
    if len(lengths) < FEWEST_CLASSES:
        raise InputError(
            f"Too few classes: the method needs {FEWEST_CLASSES}, but the table has {len(lengths)}."
        )
    steps = np.diff(lengths) / (width := np.diff(lengths).min())
    if not np.allclose(steps, steps.round(), rtol=0, atol=0.03):
        raise InputError("The length classes must be equally wide.")
    keep = (counts > 0) & (lengths + width / 2 < linf)
    if last is not None and last + width / 2 >= linf and (counts[~keep & (lengths <= last)] > 0).any():
        raise InputError(
            f"The last class reaches linf ({linf:g}), where length gives no age. Choose a smaller one."
        )
    share_beyond_linf = counts[~keep].sum() / (counts.sum() or 1)
    mode, lengths, counts = lengths[np.argmax(counts)], lengths[keep], counts[keep]
    low, middle, high = (-np.log1p(-(lengths + side * width) / linf) / (k or 1) for side in (-0.5, 0, 0.5))
    y = np.log(counts / (high - low))
    used = lengths > mode if first is None else lengths >= first - 1e-9
    used &= lengths + width / 2 < NEAR_LINF * linf if last is None else lengths <= last + 1e-9
    if used.sum() < FEWEST_CLASSES:
        raise InputError(
            f"Too few classes: the method needs {FEWEST_CLASSES} length classes that contain fish between the mode "
            f"({mode:g}) and linf ({linf:g}), "
            f"but there are {used.sum()}."
        )
    (intercept, slope), errors = straight_line(middle[used], y[used])
    if slope >= 0:
        raise InputError(
            "The fitted line is level or rising, so Z cannot be estimated. Fit only the classes that are fully selected."
        )
    name, quantity = ("Regression", "z") if k else ("Z/k, as k is unknown", "z/k")
    rate = Rate.of("length_curve", name, quantity, -slope, errors[1], int(used.sum()) - 2)
    warnings = []
    if share_beyond_linf > MOST_BEYOND_LINF:
        text = (
            f"{share_beyond_linf:.0%} of the fish are longer than linf ({linf:g} cm), or in a class that reaches it. "
            "Their length gives no age, so they were left out. If linf is too low, Z is too low. Check linf."
        )
        warnings.append(Notice("fit", "linf", text))
    elif share_beyond_linf:
        text = f"{share_beyond_linf:.1%} of the fish are longer than linf ({linf:g} cm) or close to it, and were left out."
        warnings.append(Notice.note("reading", "linf", text))
    if lengths[used][0] < mode:
        text = f"The catch peaks at {mode:g} cm. Smaller fish are not fully selected, which lowers Z."
        warnings.append(
            Notice("fit", "first_length", text, Remedy(f"start at {mode:g} cm", "first_length", float(mode)))
        )
    statistics = {
        "z_over_k": -slope / (k or 1),
        "first_length": lengths[used][0],
        "last_length": lengths[used][-1],
    }
    lines = {"Regression": (middle[used], intercept + slope * middle[used])}
    return Fit(
        [rate], rate.id, (middle, y), lines, warnings, {key: float(one) for key, one in statistics.items()}
    )
