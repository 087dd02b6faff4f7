"""Lengths that lie far from the growth curve, as typing errors do."""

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
MATERIAL = 0.05  # a change in linf or k, as a proportion
_MAD_TO_SD = 1.4826  # for normal errors


def outlying_lengths(age: Array, length: Array, fit: GrowthFit) -> Mask:
    """Fish that are over 5 SDs from the curve, and also 1.5 times longer or shorter than it.

    One very wrong length can bend the curve or stop the fit. So the curve leaves out fish that are three times as
    long as the oldest ones, and the SD comes from the median residual.
    """
    old_fish = length[age >= np.quantile(age, 0.9)]
    is_giant = length > 3 * np.median(old_fish)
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
    """Their rows, and the curve that the other fish give. It is only a note if that curve is nearly the same."""
    count = int(outlying.sum())
    verb, them = ("is", "it") if count == 1 else ("are", "them")
    text = f"{counted(count, 'length')} {verb} far from the growth curve: {rows_named(rows[outlying])}."
    try:
        with_them, without = fit(age, length).values, fit(age[~outlying], length[~outlying]).values
    except InputError:
        return warning(f"{text} Check for typing errors.")
    text += f" Without {them}, linf would be {without['linf']:.4g} cm and k {without['k']:.3g}."
    change = max(abs(with_them[name] / without[name] - 1) for name in ("linf", "k"))
    return warning(f"{text} Check for typing errors.") if change > MATERIAL else note(text)
