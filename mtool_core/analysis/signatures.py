"""The keywords of the library's functions, from the records that declare them.

help() and a notebook read them from here. An editor reads keywords.py, which scripts/generate_keywords.py writes.
"""

import inspect
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from mtool_core.analysis.choices import READING
from mtool_core.analysis.record import GROUPS, SETTINGS
from mtool_core.base.settings import Choice, Flag, Many, Number, Setting, Table, Text, settings_of
from mtool_core.compat.defaults import LEGACY
from mtool_core.inputs.life_history import INPUTS, TAXONOMY, USER_M

Function = TypeVar("Function", bound=Callable[..., Any])


class Keyword(NamedTuple):
    type: str  # None, NaN and pd.NA are always allowed too, and mean that it is not given
    help: str


def _keyword(item: Setting) -> Keyword:
    kind, text = item.kind, f"{item.label}. {item.help}"
    if item.keys:
        return Keyword("Mapping[str, Any]", text)
    if isinstance(kind, Choice):
        text += f" One of {', '.join(filter(None, kind.options))}."
    elif item.default:
        text += f" By default {item.default if isinstance(kind, Flag) else kind.text(item.default)}."
    types = {
        Flag: "bool",
        Choice: "str",
        Text: "str",
        Number: "float | str",
        Many: "str | Iterable[str]",
        Table: "Any",
    }
    return Keyword(types.get(type(kind), "str | Iterable[float]"), text)


def _settings(*names: str) -> dict[str, Keyword]:
    return {name: _keyword(SETTINGS[name]) for name in names if name != "fits"}


_VALUES = "float | str | Iterable[Any]"
# Groups of keywords, by the names of their classes in keywords.py.
KEYWORDS: dict[str, dict[str, Keyword]] = {
    "Stock": {
        name: Keyword(_VALUES, f"{item.meaning}{f' ({item.unit})' if item.unit else ''}. {item.help}")
        for name, item in (INPUTS | {"user_m": USER_M}).items()
    }
    | {name: Keyword("str", f"{meaning}.") for name, meaning in TAXONOMY.items()}
    | {
        "specimens": Keyword("Any", "A table of single fish, whose fits fill the inputs that are not given."),
        "ss3": Keyword(
            "Any", "A Stock Synthesis model's folder or zip, which fills the inputs that are not given."
        ),
    }
    | _settings("name", "notes"),
    "Males": {
        "male": Keyword("Mapping[str, Any]", "The inputs that differ for males. The others are copied.")
    },
    "Completion": _settings("derive", "borrow", "animal"),
    **{
        group.title().replace("_", ""): _settings(*settings_of(kind))
        for group, kind in GROUPS.items()
        if group
    },
    "Older": {LEGACY.name: _keyword(LEGACY)},
    "Reading": {name: Keyword("Any", text) for name, text in READING.items()},
    "Layout": {
        "layout": Keyword(
            "str", "A row per stock (wide), a column per stock (transposed) or a row per value (long)."
        ),
        "stock_columns": Keyword("str | Iterable[str]", "The columns that together name a stock."),
    },
}
_ESTIMATE = ("Stock", "Completion", "Specimens", "Reading")
# The groups that each kind of function takes.
TAKES = {
    "Estimate": _ESTIMATE,
    "Prior": (*_ESTIMATE, "Prior", "Direct", "Older"),
    "Curve": (*_ESTIMATE, "Curve", "Prior", "Direct", "Older"),
    "Analysis": (*_ESTIMATE, "Males", "Prior", "Curve", "Direct", "Export", "PerRecruit", "Older"),
    "Batch": ("Reading", "Layout", "Prior", "Completion", "Older"),
    "Fit": ("Specimens", "Reading"),
}


def with_keywords(takes: str) -> Callable[[Function], Function]:
    """List the keywords that it takes in a function's signature and docstring."""
    found = {name: one for group in TAKES[takes] for name, one in KEYWORDS[group].items()}

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        *own, rest = signature.parameters.values()
        names = [name for name in found if name not in signature.parameters]
        keywords = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in names]
        parameters = [*own, *keywords, rest.replace(annotation=rest.empty)]
        function.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        listed = "".join(f"{name} : {found[name].type}\n    {found[name].help}\n" for name in names)
        function.__doc__ = f"{inspect.getdoc(function)}\n\nParameters\n----------\n{listed}"
        return function

    return decorate
