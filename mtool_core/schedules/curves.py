"""Curves of M, and the schedule that holds those of one stock."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.equality import by_value
from mtool_core.base.errors import join
from mtool_core.base.notices import Notice
from mtool_core.base.printing import printed
from mtool_core.schedules.fish import Life
from mtool_core.schedules.models import Parameters
from mtool_core.schedules.scaling import Anchor

if TYPE_CHECKING:
    import pandas as pd


@by_value
@dataclass(frozen=True)
class Curve:
    """M per year; NaN where it is undefined, with the reason in `reasons`."""

    id: str
    name: str
    m: Array
    reasons: list[str]
    target: float | None = None  # None unless it is scaled
    anchor: Anchor | None = None
    low: Array | None = None  # the 95% band, where the target is the prior's median
    high: Array | None = None
    parameters: Parameters = field(default_factory=dict)
    target_of: str = "prior"  # or posterior: where there is a band, whose median the target is
    explodes_at: int | None = None  # the class in which M is inflated because length is near 0
    min_length: float | None = None

    @property
    def description(self) -> str:
        name = self.name if self.min_length is None else f"{self.name}, constant below {self.min_length:g} cm"
        if self.target is None:
            return f"{name}." if self.id == "mean" else f"{name}, not scaled."
        target = (
            f"{self.target:.3g}" if self.low is None else f"the {self.target_of}'s median, {self.target:.3g},"
        )
        return f"{name}, scaled to {target} {self.anchor or ''}".rstrip(", ") + "."


@by_value
@dataclass(frozen=True)
class Schedule:
    """The curves of one stock. `m` is that of the main one: the mean if asked for, else the first."""

    axis: str
    x: Array
    step: float
    curves: list[Curve]
    main: Curve
    skipped: dict[str, str]
    warnings: list[Notice]
    typical: Life  # the median of each input over the parameter sets

    @property
    def m(self) -> Array:
        return self.main.m

    def columns(self) -> dict[str, Any]:
        whole = all(float(x).is_integer() for x in self.x)
        table: dict[str, Any] = {self.axis: self.x.astype(int).tolist() if whole else self.x, "m": self.m}
        if self.main.low is not None:
            table |= {"m_q025": self.main.low, "m_q975": self.main.high}
        if len(self.curves) > 1:
            table |= {curve.id: curve.m for curve in self.curves if curve.id != "mean"}
        notes = list(self.main.reasons)
        if (at := self.main.explodes_at) is not None:
            notes[at] = notes[at] or "too high: the growth curve gives almost no length at this age"
        return table | {"note": notes}

    def to_pandas(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.columns())

    def __repr__(self) -> str:
        table = {
            name: list(values) for name, values in self.columns().items() if name != "note" or any(values)
        }
        return printed(f"M per year: {self.main.description}", table, self.warnings)


def mean_curve(curves: list[Curve]) -> Curve:
    """Undefined wherever any curve is, since a mean of fewer curves would jump. It has a band if all have one."""
    reasons = [
        next(filter(None, found), "") for found in zip(*(curve.reasons for curve in curves), strict=True)
    ]
    mean = Curve(
        "mean", f"Mean of {join(c.name for c in curves)}", np.mean([c.m for c in curves], axis=0), reasons
    )
    exploding = [c.explodes_at for c in curves if c.explodes_at is not None and not reasons[c.explodes_at]]
    mean = replace(mean, explodes_at=min(exploding, default=None))
    mean = replace(mean, min_length=next((curve.min_length for curve in curves if curve.min_length), None))
    if all(curve.target is not None for curve in curves):
        shared = len({str(curve.anchor) for curve in curves if curve.id != "constant"}) == 1
        anchor = next((curve.anchor for curve in curves if curve.anchor), None) if shared else None
        mean = replace(mean, target=curves[0].target, anchor=anchor)
    if len(bands := [(c.low, c.high) for c in curves if c.low is not None]) == len(curves):
        low, high = np.array(bands).mean(axis=0)
        mean = replace(mean, low=low, high=high, target_of=curves[0].target_of)
    return mean


def gap_warnings(curve: Curve, x: Array, axis: str) -> list[Notice]:
    warnings = []
    for reason in dict.fromkeys(filter(None, curve.reasons)):
        where = [at for at, found in zip(x, curve.reasons, strict=True) if found == reason]
        place = (
            f"{axis} {where[0]:g}"
            if len(where) == 1
            else f"{len(where)} {axis}s from {where[0]:g} to {where[-1]:g}"
        )
        warnings.append(Notice("curve", "ages", f"{curve.name} is undefined at {place}: {reason}."))
    return warnings
