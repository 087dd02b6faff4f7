"""Every estimate of M for one stock."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mtool_core.base.arrays import Z95
from mtool_core.base.equality import by_value
from mtool_core.base.errors import InputError, counted, unknown
from mtool_core.base.notices import Notice, message_lists, ranked
from mtool_core.base.printing import printed
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.evaluation import FISHLIFE, Evaluation, family_of, suits, why_no_value
from mtool_core.estimators.ranges import outside_fitted_range
from mtool_core.inputs.block import Block
from mtool_core.inputs.stock import Stock

if TYPE_CHECKING:
    import pandas as pd


class Estimate(NamedTuple):
    """One value of M. An estimator has several if the parameter sets give it different values.

    Attributes
    ----------
    id
        The estimator's key in `CATALOGUE`, or "fishlife", or "user_1" and so on for the user's own values.
    name
        The name that users see.
    family
        The kind of information that it uses, such as "longevity" or "growth".
    m
        The instantaneous rate of natural mortality (1/yr). It is the median of a lognormal distribution.
    sd_log
        The SD of ln M, including any uncertainty from input CVs.
    m_over_k
        M divided by the mean growth rate k of its parameter sets. It is None if any of them lacks k.
    basis
        "borrowed" if any of its inputs came from FishLife, else "derived" if any was derived, else "".
    sets
        The parameter sets that give this value, counted from 1.

    Examples
    --------
    >>> import mtool_core as mt
    >>> estimate = mt.estimate(tmax=27)["hamel_cope_tmax"]
    >>> print(f"{estimate.m:.3f} ({estimate.q025:.3f} to {estimate.q975:.3f})")
    0.200 (0.109 to 0.367)
    >>> round(estimate.annual_mortality, 3)
    0.181
    """

    id: str
    name: str
    family: str
    m: float
    sd_log: float
    m_over_k: float | None
    basis: str
    sets: tuple[int, ...]

    @property
    def q025(self) -> float:
        """The lower end of the 95% interval (1/yr): M·exp(−1.96·sd_log)."""
        return self.m * math.exp(-Z95 * self.sd_log)

    @property
    def q975(self) -> float:
        """The upper end of the 95% interval (1/yr): M·exp(1.96·sd_log)."""
        return self.m * math.exp(Z95 * self.sd_log)

    @property
    def annual_mortality(self) -> float:
        """The proportion that would die in one year without fishing: 1 − exp(−M)."""
        return -math.expm1(-self.m)

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes, the interval and the annual mortality by name. `sets` becomes text, such as "1 2"."""
        return self._asdict() | {
            "sets": " ".join(map(str, self.sets)),
            "q025": self.q025,
            "q975": self.q975,
            "annual_mortality": self.annual_mortality,
        }


@by_value
@dataclass(frozen=True)
class Estimates:
    """Every estimate of M that one stock's inputs allow. `mtool_core.estimate` returns this.

    It is a collection of `Estimate` rows. Loop over it, count it with `len`, test an id with `in`, or take one row by
    its id, as in `estimates["then_nls"]`. The rows are not independent, as many use the same inputs.
    `mtool_core.prior` combines them.

    `skipped` says why an estimator has no value, `warnings` holds the messages, and `to_pandas` and `to_dict` export
    the rows. The attributes below are what the rows are computed from, and most users do not need them.

    Attributes
    ----------
    block
        The inputs as arrays, including any that were derived or borrowed.
    stock
        The inputs as the user gave them.
    evaluation
        M (1/yr) and the SD of ln M for each estimator and parameter set.
    input_warnings
        The messages from reading and checking the inputs. `warnings` includes them.

    Examples
    --------
    >>> import mtool_core as mt
    >>> estimates = mt.estimate(tmax=27, k=0.1)
    >>> round(estimates["hamel_cope_tmax"].m, 3)  # 5.4/27
    0.2
    >>> round(estimates["hamel_cope_k"].m, 3)  # 1.55·0.1
    0.155
    >>> "hamel_gsi" in estimates
    False
    >>> estimates.skipped["hamel_gsi"]
    'needs gsi'

    With several values of an input, an estimator has a row for each:

    >>> estimates = mt.estimate(tmax=[27, 54])
    >>> [(round(row.m, 3), row.sets) for row in estimates if row.id == "hamel_cope_tmax"]
    [(0.2, (1,)), (0.1, (2,))]
    """

    block: Block
    stock: Stock
    evaluation: Evaluation
    input_warnings: list[Notice]

    @cached_property
    def estimates(self) -> list[Estimate]:
        """Every `Estimate`: the catalogue's in its order, then FishLife's and the user's own values."""
        rows = []
        k_by_set = self.block.get("k")[0].tolist()
        m_table, sd_table = self.evaluation.m[0].tolist(), self.evaluation.sd[0].tolist()
        for key, m_by_set, sd_by_set in zip(self.evaluation.ids, m_table, sd_table, strict=True):
            name, family = name_of(key, self.block, self.stock), family_of(key)
            for (m, sd), sets in _sets_by_value(m_by_set, sd_by_set).items():
                mean_k = math.fsum([k_by_set[number - 1] for number in sets]) / len(sets)
                m_over_k = m / mean_k if math.isfinite(m / mean_k) else None
                basis = self._basis(key, sets[0] - 1)
                rows.append(Estimate(key, name, family, m, sd, m_over_k, basis, tuple(sets)))
        return rows

    @cached_property
    def set_apart(self) -> set[str]:
        """The ids of the estimates that are meant for another kind of animal. They are still among the rows.

        Examples
        --------
        >>> import mtool_core as mt
        >>> "hoenig_mollusc" in mt.estimate(tmax=27, animal="shark").set_apart
        True
        """
        return {row.id for row in self.estimates if not suits(row.id, self.block.animal())}

    @cached_property
    def skipped(self) -> dict[str, str]:
        """For the id of each estimator in the catalogue that has no value, the reason."""
        with_value = {row.id for row in self.estimates}
        return {key: why_no_value(self.block, key) for key in CATALOGUE if key not in with_value}

    @cached_property
    def warnings(self) -> list[Notice]:
        """The warnings and notes on the inputs, the most serious first. Each is a `Notice`."""
        has_value = ~np.isnan(self.evaluation.m).swapaxes(0, 1)  # as (estimator, stock, set)
        used = zip(self.evaluation.ids, has_value, strict=True)
        # Among dozens of estimators some always extrapolate. That is a warning only for those in a prior.
        extrapolations = [message for _, message in outside_fitted_range(self.block, used, "note")]
        return ranked(self.input_warnings + extrapolations)

    @property
    def unlocks(self) -> dict[tuple[str, ...], list[str]]:
        """For each group of further inputs, the ids of the estimators that it would make available.

        The smallest groups come first, and among them those that add the most estimators.
        Estimators for other kinds of animal are left out.

        Examples
        --------
        >>> import mtool_core as mt
        >>> "hamel_gsi" in mt.estimate(tmax=27).unlocks[("gsi",)]
        True
        """
        ids_by_inputs: dict[tuple[str, ...], list[str]] = {}
        for key, estimator in CATALOGUE.items():
            missing = self.block.missing(estimator.inputs)
            if missing and estimator.suits(self.block.animal()):
                ids_by_inputs.setdefault(tuple(missing), []).append(key)
        in_order = sorted(ids_by_inputs, key=lambda inputs: (len(inputs), -len(ids_by_inputs[inputs])))
        return {inputs: ids_by_inputs[inputs] for inputs in in_order}

    @property
    def filled(self) -> dict[str, dict[str, Any]]:
        """The inputs that mtool filled in, because of `derive=True` or `borrow=True`.

        Each has its `origin`, which is "derived" or "borrowed", and its distinct `values`.
        One that follows from the largest length also has `"from": "lmax"`.

        Examples
        --------
        >>> import mtool_core as mt
        >>> mt.estimate(wet_weight=500, derive=True).filled
        {'dry_weight': {'origin': 'derived', 'values': [100.0]}}
        """
        entries = {}
        for origin, masks in (("borrowed", self.block.borrowed), ("derived", self.block.derived)):
            for name, mask in masks.items():
                if not mask.any():
                    continue
                distinct_values = list(dict.fromkeys(self.block.values[name][mask].tolist()))
                entries[name] = {"origin": origin, "values": distinct_values}
                if self.block.uses_lmax([name]).any():
                    entries[name]["from"] = "lmax"
        return entries

    def __getitem__(self, key: str) -> Estimate:
        """Return the one estimate with this id.

        Raise `KeyError`, with the reason, if it has no value. Raise `InputError` if it has several.
        """
        rows = [row for row in self.estimates if row.id == key]
        if len(rows) > 1:
            raise InputError(f"{key} has {len(rows)} values, one per parameter set: use .estimates.")
        if not rows:
            reason = self.skipped.get(key) or unknown("estimator", str(key), CATALOGUE)
            raise KeyError(f"{key}: {reason}")
        return rows[0]

    def __contains__(self, item: object) -> bool:
        """Return whether there is an estimate with this id, or one that equals this `Estimate`."""
        return any(item in (row.id, row) for row in self.estimates)

    def __iter__(self) -> Any:
        return iter(self.estimates)

    def __len__(self) -> int:
        return len(self.estimates)

    def __repr__(self) -> str:
        table = {}
        for column in ("id", "m", "sd_log", "name"):
            table[column] = [getattr(row, column) for row in self.estimates]
        title = f"{counted(len(self), 'estimate')} of M per year; {len(self.skipped)} others are in .skipped"
        return printed(title, table, self.warnings)

    def records(self) -> list[dict[str, Any]]:
        """Return `Estimate.to_dict` for each row, with the key `applies`, which is False for those in `set_apart`."""
        return [row.to_dict() | {"applies": row.id not in self.set_apart} for row in self.estimates]

    def to_dict(self) -> dict[str, Any]:
        """Return the estimates and their messages in a form that can be written as JSON.

        Examples
        --------
        >>> import mtool_core as mt
        >>> list(mt.estimate(tmax=27).to_dict())
        ['estimates', 'skipped', 'filled', 'animal', 'warnings', 'messages']
        """
        return {
            "estimates": self.records(),
            "skipped": [{"id": key, "reason": reason} for key, reason in self.skipped.items()],
            "filled": self.filled,
            "animal": self.block.animal() or None,
            **message_lists(self.warnings),
        }

    def to_pandas(self) -> "pd.DataFrame":
        """Return a data frame with a row for each estimate, and the columns of `records`.

        Examples
        --------
        >>> import mtool_core as mt
        >>> table = mt.estimate(tmax=27).to_pandas().set_index("id")
        >>> print(table.loc["hamel_cope_tmax", "sd_log"])
        0.31
        """
        import pandas as pd

        return pd.DataFrame(self.records())

    def _basis(self, key: str, parameter_set: int) -> str:
        any_filled = self.block.derived or self.block.borrowed
        if not any_filled or key not in CATALOGUE:
            return ""
        for basis, masks in (("borrowed", self.block.borrowed), ("derived", self.block.derived)):
            for name in CATALOGUE[key].inputs:
                if name in masks and masks[name][0, parameter_set]:
                    return basis
        return ""


def _sets_by_value(m_by_set: list[float], sd_by_set: list[float]) -> dict[tuple[float, float], list[int]]:
    """For each distinct pair of M and SD, return the parameter sets that give it, counted from 1."""
    sets: dict[tuple[float, float], list[int]] = {}
    for position, m in enumerate(m_by_set):
        if not math.isnan(m):
            sets.setdefault((m, sd_by_set[position]), []).append(position + 1)
    return sets


def origin_of(filled: dict[str, Any]) -> str:
    """Return the origin of one entry of `Estimates.filled` in words, such as `derived from lmax`."""
    if filled.get("from"):
        return f"{filled['origin']} from {filled['from']}"
    return filled["origin"]


def name_of(key: str, block: Block, stock: Stock) -> str:
    """Return the name that users see for the source of M with this id."""
    if key in CATALOGUE:
        return CATALOGUE[key].name
    if key == FISHLIFE:
        match = block.fishlife[0] if block.fishlife else None
        return f"FishLife ({match.taxon})" if match else "FishLife"
    label = next((user_m.label for user_m in stock.user_m if user_m.id == key), "")
    return label or f"Your value {key.removeprefix('user_')}"
