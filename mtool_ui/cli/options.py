"""Options generated from the core's records of inputs and settings."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from mtool_core.analysis.options import build_analysis, is_table
from mtool_core.analysis.record import GROUPS, SETTINGS, Analysis
from mtool_core.base.progress import watching
from mtool_core.base.settings import Choice, Flag, Many, Table, Years, settings_of
from mtool_core.compat.defaults import LEGACY
from mtool_core.inputs.life_history import INPUTS, TAXONOMY, USER_M
from mtool_core.specimens.choices import SpecimenChoices
from mtool_ui.cli.messages import warn, when_slow
from mtool_ui.cli.output import protect, source_of
from mtool_ui.cli.signatures import with_options
from mtool_ui.cli.table_options import TableFlags, table_flags
from mtool_ui.wording.saved import messages_on_sources, open_with_messages

_FISH = "Specimens"


def _option(
    name: str, kind: Any, flag: str, help: str, panel: str, metavar: str | None = None
) -> inspect.Parameter:
    option = typer.Option(flag, help=help, rich_help_panel=panel, metavar=metavar, show_default=False)
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind, option]
    )


def _input_options() -> list[inspect.Parameter]:
    texts = list[str] | None
    life_history = [
        _option(name, texts, "--" + name.replace("_", "-"), f"{item.label}. {item.help}", "Inputs", "NUMBER")
        for name, item in INPUTS.items()
    ]
    taxonomy = [
        _option(name, str | None, f"--{name}", f"{meaning}.", "Inputs") for name, meaning in TAXONOMY.items()
    ]
    return [
        *life_history,
        *taxonomy,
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
        _setting_option("start_values", "Inputs"),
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
        metavar = "NAME=VALUE" if item.keys else "ID,ID"
        return _option(name, list[str] | None, item.option, item.help, panel, metavar)
    if isinstance(item.kind, Years):
        return _option(name, list[str] | None, item.option, item.help, panel, "YEAR")
    help = item.help
    if isinstance(item.kind, Choice):
        help += f" One of: {', '.join(filter(None, item.kind.options))}."
    metavar = "FILE" if isinstance(item.kind, Table) else "VALUE"
    return _option(name, str | None, item.option, help, panel, metavar)


def _settings_among(names: tuple[str, ...]) -> list[str]:
    """The settings that these names stand for, each once. See `with_analysis` for the names."""
    settings: list[str] = []
    for name in names:
        group = GROUPS.get("" if name == "inputs" else name)
        settings += settings_of(group) if group else [name]
    if "defaults" in settings:
        settings.append(LEGACY.name)
    return list(dict.fromkeys(settings))


def with_analysis(*names: str, file_is: str = "") -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command options that build its `analysis` argument.

    Each name is a setting, a group of settings (prior, curve, direct, export), or `inputs` for the stock.
    `file_is` names the table that the command's own `file` argument gives.
    """
    settings = _settings_among(names)
    generated = _input_options() if "inputs" in names else []
    among_inputs = {option.name for option in generated}
    generated += [_setting_option(name) for name in settings if name not in among_inputs]
    generated = [option for option in generated if option.name != file_is]
    reads_a_table = bool(file_is) or "inputs" in names or any(map(is_table, settings))
    reading = _reading_options() if reads_a_table else []

    def build(options: dict[str, Any], others: dict[str, Any]) -> Analysis:
        flags = TableFlags(**{flag.name: options.pop(flag.name) for flag in reading})
        if file_is:
            options[file_is] = others["file"]
        for name, value in options.items():
            if value and (is_table(name) or name == "specimens"):
                protect(Path(value), others.get("output"))
                options[name] = source_of(Path(value))
        with watching(when_slow()):
            return _analysis(options | flags.keywords())

    return lambda function: with_options(function, "analysis", [*generated, *reading], build)


def _analysis(options: dict[str, Any]) -> Analysis:
    """The analysis that the options describe, on top of the saved one if --analysis names one."""
    path = options.pop("analysis_file", None)
    saved = None
    if path:
        saved, messages = open_with_messages(path, has_new_method=bool(options.get("method")))
        warn(messages)
    given = {name: value for name, value in options.items() if value != []}
    analysis = build_analysis(given, saved)
    warn(messages_on_sources(analysis, was_saved=bool(path), was_fitted=options.get("specimens") is not None))
    return analysis
