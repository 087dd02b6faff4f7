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

_SMALLEST_EIGENVALUE = 1e-5  # below this, the data cannot tell some parameters apart


@by_value
@dataclass(frozen=True)
class Rate:
    """An estimate of a mortality rate, with its uncertainty.

    Attributes
    ----------
    id, name
        What programs and people call this estimate.
    quantity
        "z", "m", "f" or "g" (the rate at which fish are recaptured and released), in 1/yr.
        It is "z/k", which has no unit, for a length curve without k.
    value
        The estimate.
    se
        Its standard error, or NaN if it has none.
    low, high
        The ends of the 95% interval. An end is None if the data do not reach it.
    scale
        The scale of the normal or t distribution behind the interval. It is `se` unless the interval was widened.
    df
        The degrees of freedom of that t distribution, or None.
    log_likelihood
        The log-likelihood as a function of the rate, if it is neither normal nor t.
    """

    id: str
    name: str
    quantity: str
    value: float
    se: float
    low: float | None
    high: float | None
    scale: float
    df: int | None = None
    log_likelihood: Callable[[Array], Array] | None = field(default=None, repr=False, compare=False)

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
        """Return a rate whose 95% interval is value ± quantile × se × widen, cut off at zero.

        The quantile is that of a t distribution if `df` is given, and otherwise 1.96.

        Examples
        --------
        >>> rate = Rate.of("z", "Z", "z", value=0.5, se=0.1)
        >>> round(rate.low, 3), round(rate.high, 3)
        (0.304, 0.696)
        """
        from scipy.special import stdtrit

        value, scale = float(value), float(se * widen)
        if math.isnan(scale):
            return cls(id, name, quantity, value, math.nan, None, None, scale, df)
        quantile = float(stdtrit(df, 0.975)) if df else Z95
        half_width = scale * quantile
        low, high = max(value - half_width, 0.0), value + half_width
        return cls(id, name, quantity, value, float(se), low, high, scale, df)

    def to_dict(self) -> dict[str, Any]:
        """Return the estimate for JSON. The key of its value is its quantity."""
        rate = {
            self.quantity: self.value,
            "se": None if math.isnan(self.se) else self.se,
            "low": self.low,
            "high": self.high,
        }
        return {"id": self.id, "name": self.name} | rate

    def row(self) -> dict[str, Any]:
        """Return the estimate as a row of a table that people read."""
        return {
            "Estimate": self.name,
            "Rate": self.quantity.upper(),
            "Value (1/yr)": self.value,
            "SE": self.se,
            "95% from": self.low,
            "95% to": self.high,
        }


class Chart(NamedTuple):
    """The numbers behind one chart of a fit.

    Attributes
    ----------
    points
        The data as x and y, or None.
    lines
        Each line as x and y, by name.
    axes
        The titles of the x and y axes.
    """

    points: tuple[Array, Array] | None
    lines: dict[str, tuple[Array, Array]]
    axes: tuple[str, str]


@by_value
@dataclass(frozen=True)
class Fit:
    """The result of one direct method. `fit[id]` gives one of its estimates.

    Attributes
    ----------
    estimates
        The estimated rates. The list is empty if a catch-at-age model gives no estimate.
    main
        The id of the estimate that is compared with M.
    points
        The data of the main chart, as x and y.
    lines
        The fitted lines of that chart, as x and y, by name.
    warnings
        Warnings and notes about the data and the fit.
    statistics, tables
        Other results of the method, by name: single numbers, and lists of rows.
    group_label
        The column that splits the data into groups, if there is one.
    groups
        Each group's fit, or the reason why it has none.
    of_one_stock
        False if the groups cannot be pooled, so that only a single group can give a stock's M.
    oldest
        The age of the oldest fish (yr), or 0 if the method does not report it.
    axes
        The titles of the main chart's axes, if they are not those of the method's record.
    charts
        Further charts, by title.
    withheld
        A likelihood that is too flat to give an estimate. It is kept only to repeat the updates of older releases.
    method
        The method's id.

    Examples
    --------
    >>> rates = [Rate.of("f", "F", "f", 0.3, 0.05), Rate.of("m", "M", "m", 0.2, 0.04)]
    >>> fit = Fit(rates, main="m", points=(np.array([]), np.array([])), lines={}, warnings=[])
    >>> fit.lead.value, fit["f"].value
    (0.2, 0.3)
    """

    estimates: list[Rate]
    main: str
    points: tuple[Array, Array] = field(repr=False)
    lines: dict[str, tuple[Array, Array]] = field(repr=False)
    warnings: list[Notice]
    statistics: dict[str, float] = field(default_factory=dict)
    tables: dict[str, list[dict[str, Any]]] = field(default_factory=dict, repr=False)
    group_label: str = ""
    groups: dict[str, "Fit | str"] = field(default_factory=dict, repr=False)
    of_one_stock: bool = True
    oldest: float = 0
    axes: tuple[str, str] | None = None
    charts: dict[str, Chart] = field(default_factory=dict, repr=False)
    withheld: Rate | None = None
    method: str = ""

    def __repr__(self) -> str:
        table = {}
        for column in ("id", "quantity", "value", "se", "low", "high"):
            table[column] = [getattr(rate, column) for rate in self.estimates]
        return printed("Direct estimates, per year, with 95% intervals", table, self.warnings)

    def with_notes(self, table: str, notes: Iterable[str]) -> "Fit":
        """Return a copy whose warnings begin with these notes on how the setting `table` was read."""
        return replace(self, warnings=[*noticed("reading", table, notes), *self.warnings])

    @property
    def lead(self) -> Rate:
        """The main estimate or, if there is none, the first."""
        return next((rate for rate in self.estimates if rate.id == self.main), self.estimates[0])

    def __getitem__(self, id: str) -> Rate:
        return {rate.id: rate for rate in self.estimates}[id]

    def to_dict(self) -> dict[str, Any]:
        """Return the estimates, the other results, the messages and any groups, for JSON."""
        estimates = [rate.to_dict() for rate in self.estimates]
        document = {"estimates": estimates, **self.statistics, **self.tables, **message_lists(self.warnings)}
        if self.groups:
            document["by"] = self.group_label
            document["groups"] = [_group_to_dict(name, fit) for name, fit in self.groups.items()]
        return document


def _group_to_dict(name: str, fit: Fit | str) -> dict[str, Any]:
    if isinstance(fit, Fit):
        return {"group": name} | fit.to_dict()
    return {"group": name, "estimates": [], **message_lists([Notice("fit", "", fit, level="error")])}


def covariance(nll: Callable[[Array], float], best: Array, steps: Array) -> Array | None:
    """Return the inverse Hessian of a negative log-likelihood, or None unless `best` is a well-defined minimum.

    The Hessian comes from central differences. With hi a step of `steps[i]` in parameter i alone,

        H(i,j) = (nll(best + hi + hj) + nll(best − hi − hj) − nll(best + hi − hj) − nll(best − hi + hj)) / (4·hi·hj)

    Examples
    --------
    A normal likelihood with SD 2 has variance 4:

    >>> covariance(lambda x: (x[0] / 2) ** 2 / 2, np.array([0.0]), np.array([0.01])).round(6).tolist()
    [[4.0]]
    """
    moves = np.diag(steps)
    hessian = np.empty((len(best), len(best)))
    for i, j in zip(*np.triu_indices(len(best)), strict=True):
        together, apart = moves[i] + moves[j], moves[i] - moves[j]
        change = nll(best + together) + nll(best - together) - nll(best + apart) - nll(best - apart)
        hessian[i, j] = hessian[j, i] = change / (4 * steps[i] * steps[j])
    if not np.isfinite(hessian).all() or (np.diag(hessian) <= 0).any():
        return None

    # Scaled to a diagonal of ones, the test does not depend on the units of the parameters.
    scales = np.sqrt(np.diag(hessian))
    smallest_eigenvalue = np.linalg.eigvalsh(hessian / np.outer(scales, scales))[0]
    if smallest_eigenvalue > _SMALLEST_EIGENVALUE:
        return np.linalg.inv(hessian)
    return None
