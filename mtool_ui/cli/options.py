"""Options generated from the core's records of inputs and settings."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from mtool_core.analysis.options import build_analysis, is_table
from mtool_core.analysis.record import GROUPS, SETTINGS, Analysis
from mtool_core.base.errors import quote
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.base.settings import Choice, Flag, Many, Table, settings_of
from mtool_core.compat.defaults import LEGACY
from mtool_core.compat.newer_defaults import offer
from mtool_core.inputs.life_history import INPUTS, TAXONOMY, USER_M
from mtool_core.specimens.choices import SpecimenChoices
from mtool_ui.cli.messages import warn
from mtool_ui.cli.output import protect, source_of
from mtool_ui.cli.signatures import with_options
from mtool_ui.cli.table_options import TableFlags, table_flags

_FISH = "Specimens"
_OLD_PRIOR = Notice.note(
    "saved",
    "method",
    "This analysis is from mtool 0.1 and keeps the prior that it had.",
    Remedy("get the prior that is now recommended", "method", "pooled"),
)


def _option(
    name: str, kind: Any, flag: str, help: str, panel: str, metavar: str | None = None
) -> inspect.Parameter:
    option = typer.Option(flag, help=help, rich_help_panel=panel, metavar=metavar, show_default=False)
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind, option]
    )


def _input_options() -> list[inspect.Parameter]:
    texts = list[str] | None
    return [
        *(
            _option(n, texts, "--" + n.replace("_", "-"), f"{i.label}. {i.help}", "Inputs", "NUMBER")
            for n, i in INPUTS.items()
        ),
        *(
            _option(name, str | None, f"--{name}", f"{meaning}.", "Inputs")
            for name, meaning in TAXONOMY.items()
        ),
        _option(
            "user_m", texts, "--user-m", f"{USER_M.help} Label and SD are optional.", "Inputs", "LABEL=M:SD"
        ),
        _option(
            "male",
            texts,
            "--male",
            "Add males. They get a copy of the inputs, with this change: --male tmax=24.",
            "Inputs",
            "NAME=VALUE",
        ),
        _option("analysis_file", Path | None, "--analysis", "Start from a saved analysis.", "Inputs", "FILE"),
        _option(
            "specimens",
            Path | None,
            "--specimens",
            "A table with a row per fish. The inputs that you do not give are fitted to it.",
            _FISH,
            "FILE",
        ),
        *_specimen_options(),
        _option(
            "ss3",
            Path | None,
            "--ss3",
            "Take the inputs that are not given from a Stock Synthesis model.",
            "Inputs",
            "FOLDER",
        ),
    ]


def _specimen_options(*without: str) -> list[inspect.Parameter]:
    return [
        _setting_option(name, _FISH)
        for name in settings_of(SpecimenChoices)
        if name not in ("fits", *without)
    ]


def _reading_options() -> list[inspect.Parameter]:
    return [flag for flag in table_flags() if flag.name not in ("stock_columns", "layout")]


def with_fit_options(function: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options that build its `options` argument: the keywords of `mtool_core.fit`."""
    reading = _reading_options()

    def build(options: dict[str, Any], _: dict[str, Any]) -> dict[str, Any]:
        flags = TableFlags(**{flag.name: options.pop(flag.name) for flag in reading})
        return options | flags.keywords()

    return with_options(function, "options", [*_specimen_options("fitted_cv"), *reading], build)


def _setting_option(name: str, panel: str = "Choices") -> inspect.Parameter:
    item = LEGACY if name == LEGACY.name else SETTINGS[name]
    if isinstance(item.kind, Flag):
        return _option(name, bool | None, f"{item.option}/--no-{item.option[2:]}", item.help, panel)
    if item.keys or isinstance(item.kind, Many):
        return _option(
            name, list[str] | None, item.option, item.help, panel, "NAME=VALUE" if item.keys else "ID,ID"
        )
    listed = (
        f" One of: {', '.join(filter(None, item.kind.options))}." if isinstance(item.kind, Choice) else ""
    )
    return _option(
        name,
        str | None,
        item.option,
        item.help + listed,
        panel,
        "FILE" if isinstance(item.kind, Table) else "VALUE",
    )


def with_analysis(*names: str, file_is: str = "") -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command options that build its `analysis` argument.

    Each name is a setting, a group of settings (prior, curve, direct, export), or `inputs` for the stock.
    `file_is` names the table that the command's own `file` argument gives.
    """
    settings: list[str] = []
    for name in names:
        group = GROUPS.get("" if name == "inputs" else name)
        settings += settings_of(group) if group else [name]
    if "defaults" in settings:
        settings.append(LEGACY.name)
    generated = (_input_options() if "inputs" in names else []) + [
        _setting_option(n) for n in dict.fromkeys(settings)
    ]

    reading = _reading_options() if file_is or "inputs" in names or any(map(is_table, settings)) else []

    generated = [option for option in generated if option.name != file_is]

    def build(options: dict[str, Any], others: dict[str, Any]) -> Analysis:
        flags = TableFlags(**{flag.name: options.pop(flag.name) for flag in reading})
        if file_is:
            options[file_is] = others["file"]
        for name, value in options.items():
            if value and (is_table(name) or name == "specimens"):
                protect(Path(value), others.get("output"))
                options[name] = source_of(Path(value))
        return _analysis(options | flags.keywords())

    return lambda function: with_options(function, "analysis", [*generated, *reading], build)


def _analysis(options: dict[str, Any]) -> Analysis:
    base = None
    if path := options.pop("analysis_file", None):
        from mtool_core.analysis.saved import open_saved

        base, rejected, changes = open_saved(path)
        warn(changes)
        if base.prior.defaults == "0.1" and base.prior.method != "pooled" and not options.get("method"):
            warn([_OLD_PRIOR])
        warn(
            f"The saved analysis has an invalid entry, which is not used: {quote(key)} was typed as {quote(text)}."
            for key, text in rejected.items()
        )
    analysis = build_analysis({name: value for name, value in options.items() if value != []}, base)
    if base and (newer := offer(analysis)):
        warn([newer])
    if options.get("specimens") is not None and (fits := analysis.specimens.fits):
        refused = [text for group in fits.groups for text in group.refusals]
        warn([*fits.notes, *refused])  # each fit's own warnings come with the results
    return analysis
