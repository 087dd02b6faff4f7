"""Giving a command options that typer finds in its signature."""

import inspect
from collections.abc import Callable
from typing import Any


def with_options(
    function: Callable[..., None],
    argument: str,
    options: list[inspect.Parameter],
    build: Callable[[dict[str, Any], dict[str, Any]], object],
) -> Callable[..., None]:
    """Replace one of a command's arguments by options. `build` makes it from them and from the other arguments."""

    def command(**arguments: Any) -> None:
        given = {option.name: arguments.pop(option.name) for option in options}
        function(**{argument: build(given, arguments)}, **arguments)

    parameters = inspect.signature(function).parameters.values()
    kept = [parameter for parameter in parameters if parameter.name != argument]
    command.__signature__ = inspect.Signature([*kept, *options])  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in (*kept, *options)}
    command.__name__, command.__doc__ = function.__name__, function.__doc__
    return command
