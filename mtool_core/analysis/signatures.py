"""The keywords of the library's functions, from the records that declare them.

help() and a notebook read them from here. An editor reads keywords.py, which scripts/generate_keywords.py writes.
"""

import inspect
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from mtool_core.analysis.choices import READING
from mtool_core.analysis.record import GROUPS, SETTINGS
from mtool_core.base.settings import (
    Choice,
    Flag,
    Many,
    Number,
    NumberOrNumbers,
    Setting,
    Table,
    Text,
    Years,
    settings_of,
)
from mtool_core.compat.defaults import LEGACY
from mtool_core.inputs.life_history import INPUTS, TAXONOMY, USER_M

Function = TypeVar("Function", bound=Callable[..., Any])


class Keyword(NamedTuple):
    """One keyword of a function.

    Attributes
    ----------
    type : str
        Its type, as Python source. None, NaN and pd.NA are always allowed too, and mean that it is not given.
    help : str
        Its meaning, unit and default.
    """

    type: str
    help: str


_TYPE_OF_KIND: dict[type, str] = {
    Flag: "bool",
    Choice: "str",
    Text: "str",
    Number: "float | str",
    NumberOrNumbers: "float | str | Iterable[float]",
    Years: "float | str | Iterable[float]",
    Many: "str | Iterable[str]",
    Table: "Any",
}
_NUMBERS = "str | Iterable[float]"  # the type of any other kind of setting: a list or a span of numbers


def _setting_keyword(setting: Setting) -> Keyword:
    kind = setting.kind
    text = f"{setting.label}. {setting.help}"
    if setting.keys:
        return Keyword("Mapping[str, Any]", text)
    if isinstance(kind, Choice):
        text += f" One of {', '.join(option for option in kind.options if option)}."
    elif setting.default:
        default = setting.default if isinstance(kind, Flag) else kind.text(setting.default)
        text += f" By default {default}."
    return Keyword(_TYPE_OF_KIND.get(type(kind), _NUMBERS), text)


def _settings(*names: str) -> dict[str, Keyword]:
    """`fits` is left out, because mtool fills that setting itself."""
    return {name: _setting_keyword(SETTINGS[name]) for name in names if name != "fits"}


def _stock_keywords() -> dict[str, Keyword]:
    keywords = {}
    for name, declared in (INPUTS | {"user_m": USER_M}).items():
        unit = f" ({declared.unit})" if declared.unit else ""
        keywords[name] = Keyword("float | str | Iterable[Any]", f"{declared.meaning}{unit}. {declared.help}")
    for rank, meaning in TAXONOMY.items():
        keywords[rank] = Keyword("str", f"{meaning}.")
    keywords["specimens"] = Keyword(
        "Any", "A table of individual fish, whose fits fill the inputs that are not given."
    )
    keywords["ss3"] = Keyword(
        "Any", "A Stock Synthesis model's folder or zip, which fills the inputs that are not given."
    )
    return keywords | _settings("start_values", "name", "notes")


# Groups of keywords, by the names of their classes in keywords.py.
KEYWORDS: dict[str, dict[str, Keyword]] = {
    "Stock": _stock_keywords(),
    "Males": {
        "male": Keyword("Mapping[str, Any]", "The inputs that differ for males. The others are copied.")
    },
    "Completion": _settings("derive", "borrow", "animal"),
    **{
        group.title().replace("_", ""): _settings(*settings_of(choices))
        for group, choices in GROUPS.items()
        if group
    },
    "Older": {LEGACY.name: _setting_keyword(LEGACY)},
    "Reading": {name: Keyword("Any", text) for name, text in READING.items()},
    "Layout": {
        "layout": Keyword(
            "str", "A row per stock (wide), a column per stock (transposed) or a row per value (long)."
        ),
        "stock_columns": Keyword("str | Iterable[str]", "The columns that together name a stock."),
    },
}
# The heading of each group in help().
HEADINGS = {
    "Stock": "The stock and its life history",
    "Males": "Two sexes",
    "Completion": "Filling in missing inputs",
    "Prior": "Building the prior",
    "Curve": "M at age or length",
    "Direct": "Direct estimates from the stock's own data",
    "Export": "Exported files",
    "PerRecruit": "Per-recruit analysis",
    "Specimens": "Fitting a table of individual fish",
    "Assessment": "A fitted assessment model",
    "Older": "Older releases",
    "Reading": "Reading a table",
    "Layout": "The layout of a table of stocks",
}
_INPUT_GROUPS = ("Stock", "Completion")
_TABLE_GROUPS = ("Specimens", "Reading")
# The groups that each kind of function takes, in the order of help().
TAKES = {
    "Estimate": (*_INPUT_GROUPS, *_TABLE_GROUPS),
    "Prior": (*_INPUT_GROUPS, "Prior", "Direct", *_TABLE_GROUPS, "Older"),
    "Curve": (*_INPUT_GROUPS, "Curve", "Prior", "Direct", *_TABLE_GROUPS, "Older"),
    "Analysis": (
        *_INPUT_GROUPS,
        "Males",
        "Prior",
        "Curve",
        "Direct",
        *_TABLE_GROUPS,
        "Export",
        "PerRecruit",
        "Assessment",
        "Older",
    ),
    "Batch": ("Reading", "Layout", "Prior", "Completion", "Older"),
    "Fit": ("Specimens", "Reading"),
}
_USUAL_INPUTS = ("tmax", "k", "linf", "t0", "tm", "lm", "lmax", "temperature", "species")
# The keywords that help() lists first, for each kind of function.
COMMON = {
    "Estimate": (*_USUAL_INPUTS, "derive"),
    "Prior": (*_USUAL_INPUTS, "method", "preset"),
    "Curve": ("tmax", "k", "linf", "t0", "model", "ages", "target_m", "scale_ages"),
    "Analysis": (*_USUAL_INPUTS, "male", "method", "model"),
    "Batch": ("sheet", "columns", "length_unit", "method", "preset", "derive"),
    "Fit": ("by_sex", "columns", "where", "length_unit"),
}


class _ShortSignature(inspect.Signature):
    """A signature that holds every keyword, but prints as `(analysis=None, /, **options)`.

    help() prints a signature in full, and a hundred keywords would hide the text below it.
    """

    def __str__(self) -> str:
        shown = [
            parameter.replace(annotation=parameter.empty)
            for parameter in self.parameters.values()
            if parameter.kind is not parameter.KEYWORD_ONLY
        ]
        return str(inspect.Signature(shown))

    def format(self, **layout: Any) -> str:
        """Return the short form. From Python 3.13, help() calls this method and not `str`."""
        return str(self)


def with_keywords(takes: str) -> Callable[[Function], Function]:
    """Return a decorator that lists a function's keywords in its signature and at the end of its docstring.

    `takes` is a key of `TAKES`. The function's last parameter must be `**options`.
    """
    sections = _sections(takes)

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        *named, options = signature.parameters.values()
        added = []
        paragraphs = [inspect.getdoc(function) or ""]
        for heading, keywords in sections.items():
            lines = [heading, "-" * len(heading)]
            for name, keyword in keywords.items():
                added.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None))
                lines += [f"{name} : {keyword.type}", f"    {keyword.help}"]
            paragraphs.append("\n".join(lines))
        function.__signature__ = _ShortSignature(  # type: ignore[attr-defined]
            [*named, *added, options.replace(annotation=options.empty)],
            return_annotation=signature.return_annotation,
        )
        function.__doc__ = "\n\n".join(paragraphs)
        return function

    return decorate


def _sections(takes: str) -> dict[str, dict[str, Keyword]]:
    """Return a function's keywords by heading, with the common ones first. Each keyword appears once."""
    keywords: dict[str, Keyword] = {}
    for group in TAKES[takes]:
        keywords |= KEYWORDS[group]
    common = {name: keywords[name] for name in COMMON[takes]}
    sections = {"Common keywords": common}
    listed = set(common)
    for group in TAKES[takes]:
        others = {name: keyword for name, keyword in KEYWORDS[group].items() if name not in listed}
        listed.update(others)
        if others:
            sections[HEADINGS[group]] = others
    return sections
