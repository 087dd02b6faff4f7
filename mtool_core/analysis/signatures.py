"""The keywords of the library's functions, from the records that declare them, for help() and completion."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

from mtool_core.analysis.choices import READING
from mtool_core.analysis.record import GROUPS
from mtool_core.base.settings import settings_of
from mtool_core.inputs.life_history import INPUTS, TAXONOMY, USER_M

Function = TypeVar("Function", bound=Callable[..., Any])
_STOCK = {
    name: f"{item.meaning}{f' ({item.unit})' if item.unit else ''}. {item.help}"
    for name, item in INPUTS.items()
}
_STOCK |= {name: f"{meaning}." for name, meaning in TAXONOMY.items()} | {
    "user_m": f"{USER_M.meaning} ({USER_M.unit}). {USER_M.help}",
    "specimens": "A table of single fish, whose fits fill the inputs that are not given.",
    "ss3": "A Stock Synthesis model's folder or zip, which fills the inputs that are not given.",
}


def with_keywords(*groups: str, stock: bool = True) -> Callable[[Function], Function]:
    """List the stock's inputs and these groups of settings in a function's signature and docstring."""
    helps = dict(_STOCK) if stock else {}
    for group in groups:
        helps |= {
            name: f"{item.label}. {item.help}"
            for name, item in settings_of(GROUPS[group]).items()
            if name != "fits"
        }
    helps |= dict.fromkeys(READING, "How a table is read: see docs/tables.md.")

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        *own, rest = signature.parameters.values()
        names = [name for name in helps if name not in signature.parameters]
        keywords = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in names]
        function.__signature__ = signature.replace(parameters=[*own, *keywords, rest])  # type: ignore[attr-defined]
        listed = "".join(f"{name}\n    {helps[name]}\n" for name in names)
        function.__doc__ = f"{inspect.getdoc(function)}\n\nParameters\n----------\n{listed}"
        return function

    return decorate
