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
    """One value of M. An estimator has several when the parameter sets give it different values."""

    id: str
    name: str
    family: str
    m: float
    sd_log: float
    m_over_k: float | None
    basis: str  # "derived" or "borrowed" if any of its inputs is
    sets: tuple[int, ...]  # the parameter sets that give this value, counted from 1

    @property
    def q025(self) -> float:
        return self.m * math.exp(-Z95 * self.sd_log)

    @property
    def q975(self) -> float:
        return self.m * math.exp(Z95 * self.sd_log)

    @property
    def annual_mortality(self) -> float:
        return -math.expm1(-self.m)

    def to_dict(self) -> dict[str, Any]:
        extra = {"q025": self.q025, "q975": self.q975, "annual_mortality": self.annual_mortality}
        return self._asdict() | extra | {"sets": " ".join(map(str, self.sets))}


@by_value
@dataclass(frozen=True)
class Estimates:
    """The estimates of one stock. `estimates["then_nls"]` gives one by id."""

    block: Block
    stock: Stock
    evaluation: Evaluation
    input_warnings: list[Notice]

    @cached_property
    def estimates(self) -> list[Estimate]:
        rows = []
        growth_rates = dict(enumerate(self.block.get("k")[0].tolist(), 1))
        any_filled = self.block.derived or self.block.borrowed
        table = zip(
            self.evaluation.ids, self.evaluation.m[0].tolist(), self.evaluation.sd[0].tolist(), strict=True
        )
        for key, ms, sds in table:
            name, family = name_of(key, self.block, self.stock), family_of(key)
            sets: dict[tuple[float, float], list[int]] = {}
            for at, m in enumerate(ms):
                if not math.isnan(m):
                    sets.setdefault((m, sds[at]), []).append(at + 1)
            for (m, sd), where in sets.items():
                k = math.fsum(map(growth_rates.__getitem__, where)) / len(where)
                basis = self._basis(key, where[0] - 1) if any_filled else ""
                ratio = m / k if math.isfinite(m / k) else None
                rows.append(Estimate(key, name, family, m, sd, ratio, basis, tuple(where)))
        return rows

    @cached_property
    def set_apart(self) -> set[str]:
        """Those with a value that are meant for another kind of animal."""
        return {row.id for row in self.estimates if not suits(row.id, self.block.animal())}

    @cached_property
    def skipped(self) -> dict[str, str]:
        """Why each of the other estimators has no value."""
        found = {row.id for row in self.estimates}
        return {key: why_no_value(self.block, key) for key in CATALOGUE if key not in found}

    @cached_property
    def warnings(self) -> list[Notice]:
        used = zip(self.evaluation.ids, ~np.isnan(self.evaluation.m).swapaxes(0, 1), strict=True)
        # Among dozens of estimators some always extrapolate. That is a warning only for those in a prior.
        return ranked(
            self.input_warnings + [text for _, text in outside_fitted_range(self.block, used, "note")]
        )

    @property
    def unlocks(self) -> dict[tuple[str, ...], list[str]]:
        """Further inputs, and the estimators they would make available; the cheapest and most useful first."""
        found: dict[tuple[str, ...], list[str]] = {}
        for key, estimator in CATALOGUE.items():
            if estimator.suits(self.block.animal()) and (missing := self.block.missing(estimator.inputs)):
                found.setdefault(tuple(missing), []).append(key)
        return dict(sorted(found.items(), key=lambda item: (len(item[0]), -len(item[1]))))

    @property
    def filled(self) -> dict[str, dict[str, Any]]:
        """Inputs that the user did not give: their `origin`, derived or borrowed, and their `values`."""
        found = {}
        for origin, masks in (("borrowed", self.block.borrowed), ("derived", self.block.derived)):
            for name, mask in masks.items():
                if mask.any():
                    values = list(dict.fromkeys(self.block.values[name][mask].tolist()))
                    found[name] = {"origin": origin, "values": values}
                    if self.block.uses_lmax([name]).any():
                        found[name]["from"] = "lmax"
        return found

    def __getitem__(self, key: str) -> Estimate:
        rows = [row for row in self.estimates if row.id == key]
        if len(rows) > 1:
            raise InputError(f"{key} has {len(rows)} values, one per parameter set: use .estimates.")
        if not rows:
            why = self.skipped.get(key) or unknown("estimator", str(key), CATALOGUE)
            raise KeyError(f"{key}: {why}")
        return rows[0]

    def __contains__(self, item: object) -> bool:
        """By id, or an `Estimate` itself."""
        return any(item in (row.id, row) for row in self.estimates)

    def __iter__(self) -> Any:
        return iter(self.estimates)

    def __len__(self) -> int:
        return len(self.estimates)

    def __repr__(self) -> str:
        table = {
            name: [getattr(row, name) for row in self.estimates] for name in ("id", "m", "sd_log", "name")
        }
        title = f"{counted(len(self), 'estimate')} of M per year; {len(self.skipped)} others are in .skipped"
        return printed(title, table, self.warnings)

    def records(self) -> list[dict[str, Any]]:
        return [row.to_dict() | {"applies": row.id not in self.set_apart} for row in self.estimates]

    def to_dict(self) -> dict[str, Any]:
        return {
            "estimates": self.records(),
            "skipped": [{"id": key, "reason": reason} for key, reason in self.skipped.items()],
            "filled": self.filled,
            "animal": self.block.animal() or None,
            **message_lists(self.warnings),
        }

    def to_pandas(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.records())

    def _basis(self, key: str, at: int) -> str:
        for basis, masks in (("borrowed", self.block.borrowed), ("derived", self.block.derived)):
            if (
                masks
                and key in CATALOGUE
                and any(masks[n][0, at] for n in CATALOGUE[key].inputs if n in masks)
            ):
                return basis
        return ""


def origin_of(filled: dict[str, Any]) -> str:
    """Of one entry of `Estimates.filled`."""
    return " from ".join(filter(None, [filled["origin"], filled.get("from")]))


def name_of(key: str, block: Block, stock: Stock) -> str:
    """What to call a source of M in front of the user."""
    if key in CATALOGUE:
        return CATALOGUE[key].name
    if key == FISHLIFE:
        return f"FishLife ({match.taxon})" if block.fishlife and (match := block.fishlife[0]) else "FishLife"
    label = next((own.label for own in stock.user_m if own.id == key), "")
    return label or f"Your value {key.removeprefix('user_')}"
