"""The record that describes an estimator, and the decorator that files one in the catalogue."""

import ast
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeVar

from mtool_core.base.arrays import Array
from mtool_core.base.references import cite
from mtool_core.inputs.growth import DRY_FRACTION
from mtool_core.sources import shipped
from mtool_core.sources.animals import FISH

FAMILIES = {
    "longevity": "Longevity",
    "longevity_growth": "Longevity with growth",
    "growth": "Growth",
    "maturity": "Maturity",
    "reproduction": "Reproductive effort",
    "size": "Size",
    "fishlife": "FishLife",
    "user": "Your own values",
}
STATUSES = {
    "recommended": "recommended by Maunder et al. (2023)",
    "theory": "derived from life-history theory",
    "other": "not rated by Maunder et al. (2023)",
    "superseded": "replaced by a later fit",
}
ASSUMED_SD = 0.85

# The reviews from which formulas are quoted.
MAUNDER, SILVA = "maunder_2023", "silva_2021"

# Ranges of the Then et al. (2015) data, to which their estimators and Hamel & Cope's were fitted.
THEN_TMAX = {"tmax": (0.73, 205.0)}
THEN_K = {"k": (0.012, 2.555)}
THEN_GROWTH = THEN_K | {"linf": (4.85, 316.4)}


@dataclass(frozen=True)
class Estimator:
    """One published estimator of constant M. The function's name is its id, and its arguments its inputs."""

    function: Callable[..., Array]
    family: str
    source: str  # a key of the bibliography
    status: Literal["recommended", "theory", "superseded", "other"]
    variant: str = ""  # tells it from others of the same source
    also: tuple[str, ...] = ()  # further sources
    quoted_by: str = ""  # the review in which the formula was read
    second_hand: bool = False  # coefficients seen in other software, not in the paper
    published_sd: float | None = None
    measured_sd: float | None = None  # measured on data other than those of Then et al.
    nmt_weight: float | None = None  # its default weight, if the NMT has it
    fitted: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    dry_fraction: float = DRY_FRACTION  # of wet weight, when dry weight is derived
    note: str = ""
    animals: tuple[str, ...] = FISH  # those that it is meant for

    @cached_property
    def id(self) -> str:
        return self.function.__name__

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        code = self.function.__code__
        return code.co_varnames[: code.co_argcount]

    @cached_property
    def name(self) -> str:
        return cite(self.source) + (f" ({self.variant})" if self.variant else "")

    @cached_property
    def equation(self) -> str:
        """The function's result as it stands in the source, in the usual notation."""
        source = inspect.getsource(self.function)
        result = next(node.value for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Return))
        text = " ".join(str(ast.get_source_segment(source, result or ast.Pass())).split())
        return (
            text.replace(" ** ", "^")
            .replace("**", "^")
            .replace(" * ", "·")
            .replace("( ", "(")
            .replace(" )", ")")
        )

    @property
    def sd(self) -> float:
        """The log-scale SD of its predictions."""
        return self.published_sd or self._measured_sd or ASSUMED_SD

    @property
    def sd_origin(self) -> str:
        if self.published_sd:
            return "published"
        return "measured" if self._measured_sd else "assumed"

    @property
    def _measured_sd(self) -> float | None:
        """The Then et al. data are nearly all bony fish, so they cannot judge an estimator for other animals."""
        return self.measured_sd or (shipped.measured_sd().get(self.id) if self.suits("bony_fish") else None)

    @property
    def sd_on_bony_fish(self) -> float:
        """The SD if it is measured on the Then et al. data, even for an estimator that is meant for other animals."""
        return self.published_sd or self.measured_sd or shipped.measured_sd().get(self.id, ASSUMED_SD)

    def suits(self, animal: str) -> bool:
        """Whether it is meant for this kind of animal. Any may suit one of unknown kind."""
        return not animal or animal in self.animals

    @property
    def references(self) -> tuple[str, ...]:
        return (self.source, *self.also, *filter(None, [self.quoted_by]))

    @property
    def citation(self) -> str:
        quoted = f", as quoted by {cite(self.quoted_by)}" if self.quoted_by else ""
        second_hand = " (second-hand: coefficients seen in other software)" if self.second_hand else ""
        return cite(self.source, *self.also) + quoted + second_hand


REGISTERED: list[Estimator] = []
Function = TypeVar("Function", bound=Callable[..., Array])


def family(name: str) -> Callable[..., Callable[[Function], Function]]:
    """The decorator for one family. It takes the fields of `Estimator` from `source` on."""

    def estimator(*arguments: Any, **fields: Any) -> Callable[[Function], Function]:
        def register(function: Function) -> Function:
            REGISTERED.append(Estimator(function, name, *arguments, **fields))
            return function

        return register

    return estimator
