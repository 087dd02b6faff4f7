"""What every direct method returns: rates with their uncertainty, and the fit behind them."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from mtool_core.base.arrays import Z95, Array
from mtool_core.base.equality import by_value
from mtool_core.base.notices import Notice, message_lists, noticed
from mtool_core.base.printing import printed


@by_value
@dataclass(frozen=True)
class Rate:
    """An estimate of `z`, `m` or `f` (1/yr). An end of the 95% interval is None if the data do not reach it.

    `se` is NaN where it is withheld.
    """

    id: str
    name: str
    quantity: str
    value: float
    se: float
    low: float | None
    high: float | None
    scale: float  # of the normal or t distribution behind the interval
    df: int | None = None
    log_likelihood: Callable[[Array], Array] | None = field(
        default=None, repr=False, compare=False
    )  # if neither normal nor t

    @classmethod
    def of(
        cls,
        id: str,
        name: str,
        quantity: str,
        value: float,
        se: float,
        df: int | None = None,
        widen: float = 1,
    ) -> "Rate":
        """With a t interval if there is `df`, otherwise a normal one, cut at zero."""
        from scipy.special import stdtrit

        value, scale = float(value), float(se * widen)
        if math.isnan(scale):
            return cls(id, name, quantity, value, math.nan, None, None, scale, df)
        half = scale * (float(stdtrit(df, 0.975)) if df else Z95)
        return cls(id, name, quantity, value, float(se), max(value - half, 0.0), value + half, scale, df)

    def to_dict(self) -> dict[str, Any]:
        rate = {
            self.quantity: self.value,
            "se": None if math.isnan(self.se) else self.se,
            "low": self.low,
            "high": self.high,
        }
        return {"id": self.id, "name": self.name} | rate

    def row(self) -> dict[str, Any]:
        """For a table that people read."""
        return {
            "Estimate": self.name,
            "Rate": self.quantity.upper(),
            "Value (1/yr)": self.value,
            "SE": self.se,
            "95% from": self.low,
            "95% to": self.high,
        }


class Chart(NamedTuple):
    points: tuple[Array, Array] | None
    lines: dict[str, tuple[Array, Array]]
    axes: tuple[str, str]


@by_value
@dataclass(frozen=True)
class Fit:
    estimates: list[Rate]
    main: str  # the id of the estimate that speaks about M
    points: tuple[Array, Array] = field(repr=False)  # the data, as x and y
    lines: dict[str, tuple[Array, Array]] = field(repr=False)  # what was fitted, by name
    warnings: list[Notice]
    statistics: dict[str, float] = field(default_factory=dict)
    tables: dict[str, list[dict[str, Any]]] = field(default_factory=dict, repr=False)
    group_label: str = ""  # the column that parts the data
    groups: dict[str, "Fit | str"] = field(
        default_factory=dict, repr=False
    )  # each one's fit, or why it has none
    of_one_stock: bool = True  # false if only its groups, each on its own, could say anything of a stock's M
    oldest: float = 0  # the age of its oldest fish, if they were aged
    axes: tuple[str, str] | None = None  # if not those of its method's record
    charts: dict[str, Chart] = field(default_factory=dict, repr=False)  # further ones, by title
    withheld: Rate | None = (
        None  # a likelihood too flat to give an estimate, kept only to repeat older updates
    )
    method: str = ""  # its id

    def __repr__(self) -> str:
        names = ("id", "quantity", "value", "se", "low", "high")
        table = {name: [getattr(rate, name) for rate in self.estimates] for name in names}
        return printed("Direct estimates, per year, with 95% intervals", table, self.warnings)

    def with_notes(self, table: str, notes: Iterable[str]) -> "Fit":
        """With what was said of reading its table."""
        return replace(self, warnings=[*noticed("reading", table, notes), *self.warnings])

    @property
    def lead(self) -> Rate:
        """The main estimate or, if there is none, the first."""
        return next((rate for rate in self.estimates if rate.id == self.main), self.estimates[0])

    def __getitem__(self, id: str) -> Rate:
        return {rate.id: rate for rate in self.estimates}[id]

    def to_dict(self) -> dict[str, Any]:
        estimates = [rate.to_dict() for rate in self.estimates]
        document = {"estimates": estimates, **self.statistics, **self.tables, **message_lists(self.warnings)}
        if self.groups:
            document["by"] = self.group_label
            document["groups"] = [
                {"group": name}
                | (
                    fit.to_dict()
                    if isinstance(fit, Fit)
                    else {"estimates": [], **message_lists([Notice("fit", "", fit, level="error")])}
                )
                for name, fit in self.groups.items()
            ]
        return document


def covariance(nll: Callable[[Array], float], best: Array, steps: Array) -> Array | None:
    """The inverse Hessian of a negative log-likelihood; None unless `best` is a well-defined minimum."""
    moves, hessian = np.diag(steps), np.empty((len(best), len(best)))
    for i, j in zip(*np.triu_indices(len(best)), strict=True):
        both, apart = moves[i] + moves[j], moves[i] - moves[j]
        change = nll(best + both) + nll(best - both) - nll(best + apart) - nll(best - apart)
        hessian[i, j] = hessian[j, i] = change / (4 * steps[i] * steps[j])
    if not np.isfinite(hessian).all() or (np.diag(hessian) <= 0).any():
        return None
    size = np.sqrt(np.diag(hessian))
    return np.linalg.inv(hessian) if np.linalg.eigvalsh(hessian / np.outer(size, size))[0] > 1e-5 else None
