"""The results of M at age or length: a `Curve` for each model, and the `Schedule` that holds a stock's curves."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.equality import by_value
from mtool_core.base.errors import join
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import rounded_age
from mtool_core.base.printing import printed
from mtool_core.schedules.fish import Life
from mtool_core.schedules.models import Parameters
from mtool_core.schedules.scaling import Anchor

if TYPE_CHECKING:
    import pandas as pd


@by_value
@dataclass(frozen=True)
class Curve:
    """M by one model, at each of the ages or lengths in `Schedule.x`.

    Attributes
    ----------
    id, name
        The model's id, such as "lorenzen", and its full name. The mean of several curves has the id "mean".
    m
        M (1/yr) at each age or length. It is NaN where the model is undefined.
    reasons
        For each age or length, why M is undefined there. The text is empty where M has a value.
    target
        The M (1/yr) to which the curve is scaled. It is None if the curve keeps the model's own level.
    anchor
        The ages, or the length, at which the curve equals the target. It is None if the curve is not scaled,
        if the model needs no such place, or if this is a mean of curves that are scaled at different places.
    low, high
        The 95% band (1/yr): the curve scaled to the 2.5% and 97.5% points of the prior. It shows uncertainty in
        the level, not in the shape. Both are None unless the target is the prior's median.
    parameters
        The values of the model's parameters, with the defaults. With several parameter sets, they are those of
        the first set that gives a curve. A mean of curves has none.
    target_of
        "prior" or "posterior": the distribution that gives the target and the band, if there is a band.
    explodes_at
        The index in `m` of a young age class whose M is far too high because its length is near 0, or None.
    min_length
        The length (cm) below which M is held constant, or None.

    Examples
    --------
    With no target given, the curve is scaled to the median of the prior, which is 5.4/tmax here.

    >>> import mtool_core as mt
    >>> curve = mt.curve(tmax=27, linf=100, k=0.2, t0=-1, scale_age=5).main
    >>> curve.description
    "Lorenzen (length-inverse), scaled to the prior's median, 0.2, at age 5."
    >>> print(f"{curve.low[5]:.2f} {curve.m[5]:.2f} {curve.high[5]:.2f}")
    0.11 0.20 0.37
    >>> curve.parameters
    {'c': -1}
    """

    id: str
    name: str
    m: Array
    reasons: list[str]
    target: float | None = None
    anchor: Anchor | None = None
    low: Array | None = None
    high: Array | None = None
    parameters: Parameters = field(default_factory=dict)
    target_of: str = "prior"
    explodes_at: int | None = None
    min_length: float | None = None

    @property
    def description(self) -> str:
        """A sentence that names the model and says how it is scaled."""
        text = self.name
        if self.min_length is not None:
            text += f", constant below {self.min_length:g} cm"
        if self.target is None:
            # Some of the curves in a mean may be scaled.
            return f"{text}." if self.id == "mean" else f"{text}, not scaled."
        if self.low is None:
            text += f", scaled to {self.target:.3g}"
        else:
            text += f", scaled to the {self.target_of}'s median, {self.target:.3g}"
        if self.anchor is None:
            return f"{text}."
        separator = " " if self.low is None else ", "
        return f"{text}{separator}{self.anchor}."


@by_value
@dataclass(frozen=True)
class Schedule:
    """M at age or length for one stock and sex, by one or more models. `mtool_core.curve` returns this.

    Most uses need only `x` and `m`, or `to_pandas()`.

    Attributes
    ----------
    axis
        "age" or "length".
    x
        The ages (yr) at which the age classes begin, or the lengths (cm). By default, the M of an age class is
        calculated at its middle. The option `timing` changes that.
    step
        The width of an age class (yr). M is always per year, whatever the step.
    curves
        A `Curve` for each chosen model that could be calculated, and then their mean if it was asked for.
    main
        The curve in use, which `m` and the exports give: the mean if there is one, and otherwise the first curve.
    skipped
        For each chosen model that could not be calculated, its id and the reason.
    warnings
        The warnings and notes.
    typical
        The stock's inputs by name. Each is the median over the parameter sets.

    Examples
    --------
    >>> import mtool_core as mt
    >>> stock = {"tmax": 4, "linf": 100, "k": 0.2, "t0": -1}
    >>> schedule = mt.curve(**stock, target_m=0.2, scale_age=2)
    >>> schedule.x.tolist()
    [0.0, 1.0, 2.0, 3.0, 4.0]
    >>> schedule.m.round(3).tolist()
    [0.388, 0.256, 0.2, 0.17, 0.151]

    A model that lacks an input is skipped, and the others are still calculated.

    >>> schedule = mt.curve(**stock, model=["charnov", "gislason", "brodziak"])
    >>> [curve.id for curve in schedule.curves], schedule.main.id
    (['charnov', 'gislason'], 'charnov')
    >>> schedule.skipped
    {'brodziak': 'The curve “Brodziak et al. 2011” needs lm or tm.'}
    """

    axis: str
    x: Array
    step: float
    curves: list[Curve]
    main: Curve
    skipped: dict[str, str]
    warnings: list[Notice]
    typical: Life

    @property
    def m(self) -> Array:
        """M (1/yr) of the main curve at each of `x`. It is NaN where the curve is undefined."""
        return self.main.m

    def columns(self) -> dict[str, Any]:
        """Return the schedule as the columns of a table, by name.

        | Column         | Holds                                                          |
        | -------------- | -------------------------------------------------------------- |
        | age or length  | `x`                                                            |
        | m              | M (1/yr) of the main curve                                     |
        | m_q025, m_q975 | Its 95% band, if it has one                                    |
        | a model's id   | M (1/yr) by that model, if there are several                   |
        | note           | Why the main curve is undefined or far too high there, if so   |

        Examples
        --------
        >>> import mtool_core as mt
        >>> list(mt.curve(tmax=27, linf=100, k=0.2, t0=-1, model=["lorenzen", "charnov"]).columns())
        ['age', 'm', 'm_q025', 'm_q975', 'lorenzen', 'charnov', 'note']
        """
        are_whole = all(float(x).is_integer() for x in self.x)
        table: dict[str, Any] = {self.axis: self.x.astype(int).tolist() if are_whole else self.x, "m": self.m}
        if self.main.low is not None:
            table |= {"m_q025": self.main.low, "m_q975": self.main.high}
        if len(self.curves) > 1:
            table |= {curve.id: curve.m for curve in self.curves if curve.id != "mean"}
        notes = list(self.main.reasons)
        exploding = self.main.explodes_at
        if exploding is not None and not notes[exploding]:
            notes[exploding] = "too high: the growth curve gives almost no length at this age"
        return table | {"note": notes}

    def to_pandas(self) -> "pd.DataFrame":
        """Return `columns()` as a data frame, with a row for each age or length."""
        import pandas as pd

        return pd.DataFrame(self.columns())

    def __repr__(self) -> str:
        table = {name: list(values) for name, values in self.columns().items()}
        if not any(table["note"]):
            del table["note"]
        return printed(f"M per year: {self.main.description}", table, self.warnings)


def mean_curve(curves: list[Curve]) -> Curve:
    """Return the arithmetic mean of the curves at each age or length.

    It is undefined wherever any curve is undefined, because a mean of fewer curves would jump there.
    It has a target only if every curve has one, and likewise a band.
    """
    reasons = _first_reasons(curves)
    min_lengths = [curve.min_length for curve in curves if curve.min_length]
    mean = Curve(
        id="mean",
        name=f"Mean of {join(curve.name for curve in curves)}",
        m=np.mean([curve.m for curve in curves], axis=0),
        reasons=reasons,
        explodes_at=_first_exploding_class(curves, reasons),
        min_length=min_lengths[0] if min_lengths else None,
    )
    if all(curve.target is not None for curve in curves):
        mean = replace(mean, target=curves[0].target, anchor=_shared_anchor(curves))
    if all(curve.low is not None for curve in curves):
        low, high = np.array([(curve.low, curve.high) for curve in curves]).mean(axis=0)
        mean = replace(mean, low=low, high=high, target_of=curves[0].target_of)
    return mean


def _first_reasons(curves: list[Curve]) -> list[str]:
    """Return, for each age or length, the reason of the first curve that is undefined there."""
    reasons = list(curves[0].reasons)
    for curve in curves[1:]:
        for index, reason in enumerate(curve.reasons):
            if not reasons[index]:
                reasons[index] = reason
    return reasons


def _first_exploding_class(curves: list[Curve], reasons: list[str]) -> int | None:
    """Return the first class in which a curve explodes and the mean has a value."""
    indices = [curve.explodes_at for curve in curves if curve.explodes_at is not None]
    return min((index for index in indices if not reasons[index]), default=None)


def _shared_anchor(curves: list[Curve]) -> Anchor | None:
    # A constant curve equals the target everywhere, so it agrees with any anchor.
    anchors = [curve.anchor for curve in curves if curve.id != "constant"]
    if len({str(anchor) for anchor in anchors}) == 1:
        return anchors[0]
    return None


def gap_warnings(curve: Curve, x: Array, axis: str) -> list[Notice]:
    """Return a warning for each reason why the curve is undefined, with the ages or lengths that it affects."""
    gaps: dict[str, list[float]] = {}
    for point, reason in zip(x, curve.reasons, strict=True):
        if reason:
            gaps.setdefault(reason, []).append(point)
    warnings = []
    for reason, points in gaps.items():
        first, last = rounded_age(points[0]), rounded_age(points[-1])
        if len(points) == 1:
            place = f"{axis} {first}"
        else:
            place = f"{axis}s {first} to {last}"
        warnings.append(
            Notice(
                "curve",
                "ages",
                f"The curve “{curve.name}” gives no M at {place}: {reason}. "
                f"You can choose another curve, or leave out these {axis}s.",
            )
        )
    return warnings
