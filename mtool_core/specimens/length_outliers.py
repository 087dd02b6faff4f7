"""Find lengths that lie far from the growth curve, as typing errors do. The limits are mtool's own rules."""

from collections.abc import Callable

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.errors import InputError, counted, rows_named
from mtool_core.base.notices import Notice
from mtool_core.specimens.curves import predicted
from mtool_core.specimens.record import Relation, note, warning

GrowthFit = Callable[[Array, Array], Relation]  # from ages and lengths
FAR_IN_SDS = 5
FAR_AS_A_FACTOR = 1.5
MATERIAL = 0.05  # outliers matter if they change linf or k by more than this proportion
_MAD_TO_SD = 1.4826  # the SD of normal errors, divided by their median absolute value
_OLD_FISH_QUANTILE = 0.9
_GIANT_FACTOR = 3


def outlying_lengths(age: Array, length: Array, fit: GrowthFit) -> Mask:
    """Return True for each fish that is over 5 SDs from the curve, and also 1.5 times longer or shorter than it.

    One very wrong length can bend the curve or stop the fit. So the curve leaves out fish that are over three times
    the median length of the oldest tenth, and the SD comes from the median absolute residual.
    If no curve can be fitted, no fish is an outlier.
    """
    lengths_of_old_fish = length[age >= np.quantile(age, _OLD_FISH_QUANTILE)]
    is_giant = length > _GIANT_FACTOR * np.median(lengths_of_old_fish)
    try:
        curve = fit(age[~is_giant], length[~is_giant])
    except InputError:
        return np.zeros(len(age), bool)
    expected = predicted("growth", curve, age)
    residuals = np.abs(length - expected)
    sd = _MAD_TO_SD * np.median(residuals)
    differs_by_a_factor = (length > FAR_AS_A_FACTOR * expected) | (length < expected / FAR_AS_A_FACTOR)
    return np.asarray((residuals > FAR_IN_SDS * sd) & differs_by_a_factor)


def described(outlying: Mask, age: Array, length: Array, rows: Array, fit: GrowthFit) -> Notice:
    """Return a message with the outliers' rows, and the curve that the other fish give.

    It is a warning, unless that curve is nearly the same as the curve of all the fish.
    """
    count = int(outlying.sum())
    verb, them = ("is", "it") if count == 1 else ("are", "them")
    text = f"{counted(count, 'length')} {verb} far from the growth curve: {rows_named(rows[outlying])}."
    try:
        with_them = fit(age, length).values
        without = fit(age[~outlying], length[~outlying]).values
    except InputError:
        return warning(f"{text} Check for typing errors.")
    text += (
        f" mtool kept {them} in the fit. Without {them}, linf would change "
        f"from {with_them['linf']:.4g} to {without['linf']:.4g} cm, and k from {with_them['k']:.3g} to {without['k']:.3g}."
    )
    change = max(abs(with_them[name] / without[name] - 1) for name in ("linf", "k"))
    if change > MATERIAL:
        return warning(f"{text} Check for typing errors.")
    return note(text)
