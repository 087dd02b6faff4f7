"""The manual's page on the command line, from the commands themselves."""

import inspect
from collections.abc import Iterator
from typing import Any, Literal, get_args, get_origin, get_type_hints

import typer

from mtool_ui.cli import app

_INTRODUCTION = """# Command line

Results go to standard output, or to the file that `-o` names. [Warnings and notes](messages.md) go to standard error.
The exit status is 2 if there is no result. `--format` chooses the format, and only `mtool batch` also takes it from
the name of the file.

`-o` writes the whole file or nothing, and keeps the permissions of an existing file.
It refuses a read-only file, and a file that the command read.

This page lists the common options of each command. `--help` lists them all, and [Inputs and options](options.md) explains them.
In an example, FILE stands for your own file."""


def commands(group: Any, name: str) -> Iterator[tuple[str, Any]]:
    """Yield the full name of each command, and the command."""
    for word, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, f"{name} {word}")
        else:
            yield f"{name} {word}", command


def page() -> list[str]:
    parts = [_INTRODUCTION]
    for name, command in commands(typer.main.get_command(app), "mtool"):
        summary, _, examples = command.help.partition("\b\nExamples:")
        parts += [f"## {name}", summary.strip(), f"```text\n{inspect.cleandoc(examples)}\n```"]
        types = get_type_hints(command.callback)
        common = [parameter for parameter in command.params if not _has_a_panel(parameter)]
        rows = [_row(parameter, types[parameter.name]) for parameter in common]
        parts.append("\n".join(["| Option | Meaning |", "| --- | --- |", *rows]))
    return parts


def _has_a_panel(parameter: Any) -> bool:
    """`--help` shows the common options first, outside any named panel."""
    return bool(getattr(parameter, "rich_help_panel", None))


def _row(parameter: Any, annotation: Any) -> str:
    is_argument = parameter.param_type_name == "argument"
    names = [parameter.name.upper()] if is_argument else [*parameter.opts, *parameter.secondary_opts]
    meaning = parameter.help or ""
    for kind in (annotation, *get_args(annotation)):  # it may be `Literal[...] | None`
        if get_origin(kind) is Literal:
            meaning += f" One of {', '.join(f'`{choice}`' for choice in get_args(kind))}."
    return f"| {', '.join(f'`{name}`' for name in names)} | {meaning.strip()} |"
