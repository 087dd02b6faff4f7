"""The record that describes an estimator, and the decorator that files one in the catalogue."""

import ast
import linecache
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeVar

from mtool_core.base.arrays import Array
from mtool_core.base.references import cite
from mtool_core.inputs.growth import DRY_FRACTION
from mtool_core.inputs.life_history import INPUTS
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
ASSUMED_SD = 0.85  # of ln M, for an estimator that has neither a published nor a measured SD

# The reviews from which formulas are quoted.
MAUNDER, SILVA = "maunder_2023", "silva_2021"

# Ranges of the Then et al. (2015) data, to which their estimators and Hamel & Cope's were fitted.
THEN_TMAX = {"tmax": (0.73, 205.0)}
THEN_K = {"k": (0.012, 2.555)}
THEN_GROWTH = THEN_K | {"linf": (4.85, 316.4)}


@dataclass(frozen=True)
class Estimator:
    """One published formula for a constant M, with its source and its error.

    `mtool_core.CATALOGUE` holds every estimator by its id. To apply them to a stock, use `mtool_core.estimate`,
    which also checks the inputs. The properties `id`, `name`, `inputs`, `equation`, `sd` and `citation` follow
    from the attributes below.

    Attributes
    ----------
    function
        The formula. It takes numbers or arrays in the units of `INPUTS`, and returns M (1/yr) without any check.
        Its name is the estimator's id, and its arguments are the inputs. `help(function)` gives their units.
    family
        The kind of information that it uses: a key of `FAMILIES`, such as "longevity" or "growth".
    source
        The publication that gave the formula, as a key of the bibliography.
    status
        How Maunder et al. (2023) rate it: a key of `STATUSES`.
    variant
        A few words that tell it from other estimators of the same source, or "".
    also
        The keys of further sources.
    quoted_by
        The key of the review in which the formula was read, or "".
    second_hand
        True if the coefficients were seen in other software, and not in the paper.
    published_sd
        The published SD of ln M around the estimate, or None.
    measured_sd
        The SD of ln M if it was measured on data other than those of Then et al. (2015), or None.
    nmt_weight
        Its default weight in the Natural Mortality Tool (NMT), or None if that tool lacks it.
    fitted
        The lowest and highest value of an input in the data to which it was fitted, for the inputs where that is known.
    dry_fraction
        Dry weight as a share of wet weight. It is used only when dry weight is derived.
    note
        A remark for users, or "".
    animals
        The kinds of animal that it is meant for, as keys of `ANIMALS`.

    Examples
    --------
    >>> from mtool_core import CATALOGUE
    >>> estimator = CATALOGUE["hamel_cope_tmax"]
    >>> estimator.equation, estimator.inputs
    ('5.4 / tmax', ('tmax',))
    >>> round(estimator.function(tmax=27), 3)
    0.2
    >>> estimator.sd, estimator.sd_origin
    (0.31, 'published')
    >>> estimator.citation
    'Hamel & Cope 2022, as quoted by Maunder et al. 2023'
    >>> estimator.suits("shark"), estimator.suits("mollusc")
    (True, False)
    """

    function: Callable[..., Array]
    family: str
    source: str
    status: Literal["recommended", "theory", "superseded", "other"]
    variant: str = ""
    also: tuple[str, ...] = ()
    quoted_by: str = ""
    second_hand: bool = False
    published_sd: float | None = None
    measured_sd: float | None = None
    nmt_weight: float | None = None
    fitted: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    dry_fraction: float = DRY_FRACTION
    note: str = ""
    animals: tuple[str, ...] = FISH

    @cached_property
    def id(self) -> str:
        """The name by which options and results refer to it, such as `then_nls`."""
        return self.function.__name__

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        """The names of the inputs that it needs."""
        code = self.function.__code__
        return code.co_varnames[: code.co_argcount]

    @cached_property
    def name(self) -> str:
        """The name that users see: its source and any variant, such as `Hamel & Cope 2022 (tmax)`."""
        if self.variant:
            return f"{cite(self.source)} ({self.variant})"
        return cite(self.source)

    @cached_property
    def equation(self) -> str:
        """The formula for M: the function's `return` line, with ^ for a power and · for a product."""
        text = _returned_expression(self.function)
        text = text.replace(" ** ", "^").replace("**", "^").replace(" * ", "·")
        return text.replace("( ", "(").replace(" )", ")")

    @property
    def sd(self) -> float:
        """The SD of ln M around its estimate: the published SD, else the measured SD, else `ASSUMED_SD`."""
        return self.published_sd or self._measured_sd or ASSUMED_SD

    @property
    def sd_origin(self) -> str:
        """Where `sd` comes from: "published", "measured" or "assumed"."""
        if self.published_sd:
            return "published"
        return "measured" if self._measured_sd else "assumed"

    @property
    def _measured_sd(self) -> float | None:
        """The Then et al. data are nearly all bony fish, so they cannot judge an estimator for other animals."""
        if self.measured_sd:
            return self.measured_sd
        if self.suits("bony_fish"):
            return shipped.measured_sd().get(self.id)
        return None

    @property
    def sd_on_bony_fish(self) -> float:
        """The same as `sd`, except that the SD on the Then et al. data also counts for other animals' estimators."""
        return self.published_sd or self.measured_sd or shipped.measured_sd().get(self.id, ASSUMED_SD)

    def suits(self, animal: str) -> bool:
        """Return whether it is meant for this kind of animal. Every estimator suits an unknown kind, ""."""
        return not animal or animal in self.animals

    @property
    def references(self) -> tuple[str, ...]:
        """The keys of all its sources in the bibliography, with the review that quotes it last."""
        if self.quoted_by:
            return (self.source, *self.also, self.quoted_by)
        return (self.source, *self.also)

    @property
    def citation(self) -> str:
        """Its sources in short form. It says if the formula is quoted from a review, or is second-hand."""
        quoted = f", as quoted by {cite(self.quoted_by)}" if self.quoted_by else ""
        second_hand = " (second-hand: coefficients seen in other software)" if self.second_hand else ""
        return cite(self.source, *self.also) + quoted + second_hand


def _returned_expression(function: Callable[..., Array]) -> str:
    """Return the source text of what a function returns, on one line.

    This runs for every estimator at import. So it parses only the `return` statement, which is several times
    faster than `inspect.getsource`.
    """
    code = function.__code__
    lines = linecache.getlines(code.co_filename, function.__globals__)
    statement = ""
    for line in lines[code.co_firstlineno - 1 :]:
        if statement or line.lstrip().startswith("return "):
            statement += line.lstrip()
            if statement.count("(") == statement.count(")"):
                break
    match ast.parse(statement).body:
        case [ast.Return(value=ast.expr() as expression)]:
            return " ".join(str(ast.get_source_segment(statement, expression)).split())
    raise OSError(f"The source code of {function.__name__} is not available.")


def _docstring(estimator: Estimator) -> str:
    """Return the text that `help` shows for an estimator's function."""
    lines = [f"Estimate natural mortality by {estimator.name}.", ""]
    with suppress(OSError):  # mtool must still import where only its compiled files are installed
        lines += [f"    M = {estimator.equation}", ""]
    lines.append(f"Source: {estimator.citation}.")
    if estimator.note:
        lines.append(estimator.note)
    lines += ["", "Parameters", "----------"]
    for name in estimator.inputs:
        item = INPUTS[name]
        unit = f" ({item.unit})" if item.unit else ""
        lines += [name, f"    {item.meaning}{unit}. {item.help}"]
    lines += ["", "Returns", "-------", "M", "    The instantaneous rate of natural mortality (1/yr)."]
    return "\n".join(lines)


REGISTERED: list[Estimator] = []
Function = TypeVar("Function", bound=Callable[..., Array])


def family(name: str) -> Callable[..., Callable[[Function], Function]]:
    """Return the decorator for the estimators of one family.

    The decorator takes the fields of `Estimator`, from `source` on. It adds the record to `REGISTERED`, and gives the
    function a docstring that is made from the record.
    """

    def estimator(*arguments: Any, **fields: Any) -> Callable[[Function], Function]:
        def register(function: Function) -> Function:
            record = Estimator(function, name, *arguments, **fields)
            function.__doc__ = _docstring(record)
            REGISTERED.append(record)
            return function

        return register

    return estimator
