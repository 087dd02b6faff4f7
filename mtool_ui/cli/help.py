"""What opens each command's help: two examples, and then its common options."""

import inspect
from collections.abc import Callable
from copy import copy
from typing import Annotated, Any, NamedTuple, get_args

import typer

from mtool_core.direct.records import RECORDS
from mtool_ui.cli import messages, output

Command = Callable[..., None]


class Opening(NamedTuple):
    """What a command's help starts with."""

    examples: tuple[str, str]
    common: str = ""  # the names of its common options, besides --format, --output and --quiet


_STOCK = "tmax k linf t0 tm species"
OPENINGS = {
    "app": Opening(("mtool app", "mtool app --port 8600 --no-browser")),
    "estimate": Opening(
        ("mtool estimate --tmax 28", "mtool estimate --tmax 28 --linf 30.6 --k 0.1 --format csv"), _STOCK
    ),
    "prior": Opening(
        ("mtool prior --tmax 28 --linf 30.6 --k 0.1", "mtool prior --tmax 32 --male tmax=29 --format ss3"),
        f"{_STOCK} male specimens method",
    ),
    "curve": Opening(
        (
            "mtool curve --tmax 28 --linf 30.6 --k 0.1 --t0 -2.89",
            "mtool curve --tmax 28 --linf 30.6 --k 0.1 --t0 -2.89 --ages 1-20 --format csv",
        ),
        "tmax k linf t0 model ages target_m",
    ),
    "methods": Opening(("mtool methods", "mtool methods hoenig --format csv")),
    "fit": Opening(
        ("mtool fit fish.csv", "mtool fit fish.csv --by-sex --format json"),
        "by_sex length_unit mature_from column",
    ),
    "batch": Opening(
        ("mtool batch data-limited.csv", "mtool batch data-limited.csv -o priors.xlsx"),
        "length_unit column sheet method",
    ),
    "validate": Opening(("mtool validate", "mtool validate --format csv")),
    "report": Opening(
        ("mtool report --tmax 28 -o report.html", "mtool report --tmax 28 --format analysis -o saved.json"),
        f"{_STOCK} name analysis_file",
    ),
    "call": Opening(("mtool call prior keywords.json", "mtool call curve keywords.json -o curve.json")),
    "data install": Opening(
        ("mtool data install fishlife", "mtool data install fishlife --from FishBase.rda")
    ),
    "data list": Opening(("mtool data list", "mtool data list > installed.txt")),
    "ss3 read": Opening(("mtool ss3 read model", "mtool ss3 read model --format json")),
    "ss3 write": Opening(
        (
            "mtool ss3 write model --tmax 30 -o new.ss",
            "mtool ss3 write model --tmax 30 --as at-age -o new.ss",
        ),
        "tmax male fix_m",
    ),
    "ss3 runs": Opening(
        (
            "mtool ss3 runs model --tmax 30 -o states",
            "mtool ss3 runs model --m 0.15 --m 0.2 --m 0.25 -o runs",
        ),
        "tmax male states start_values",
    ),
    "direct update": Opening(
        (
            "mtool direct update --tmax 28 --profile-table profile.csv --update-with profile",
            "mtool direct update --tmax 28 --catch-table ages.csv --known-f 0.1 --update-with catch_curve",
        ),
        "update_with tmax known_f unfished",
    ),
}
# What each direct method needs besides its file.
_NEEDS = {
    "mean_length": " --lc 30 --linf 80 --k 0.2",
    "length_curve": " --linf 80 --k 0.2",
    "length_series": " --lc 30 --linf 80 --k 0.2",
    "tags": " --reporting 0.6",
    "sightings": " --interval 0.5",
    "dead_counts": " --persistence-days 200 --persistence-cv 0.3",
    "catch_at_age": " --catch-ages ages.csv --weight-at-age weights.csv",
}


def direct_opening(method: str) -> Opening:
    """The opening for the command of one direct method."""
    record, command = RECORDS[method], f"mtool direct {method.replace('_', '-')}"
    known_f = " --known-f 0.05" if record.quantity == "z" else ""
    settings = [name.removeprefix("sample_") for name in record.settings[:4]]
    examples = (f"{command} FILE{_NEEDS.get(method, '')}", f"{command} --example --tmax 20{known_f} --update")
    return Opening(examples, " ".join([*settings, "tmax", "known_f", "unfished"]))


def with_help(name: str, opening: Opening | None = None, summary: str = "") -> Callable[[Command], Command]:
    """The outermost decorator of every command. It orders the help, and adds --quiet."""
    examples, common = opening or OPENINGS[name]

    def decorate(function: Command) -> Command:
        parameters = _common_first(inspect.signature(function).parameters, common.split())
        if any("--format" in _flags(parameter) for parameter in parameters):
            parameters.append(_EXCEL)

        def command(quiet: bool, excel: bool = False, **arguments: Any) -> None:
            messages.begin({flag for parameter in parameters for flag in _flags(parameter)}, quiet)
            output.begin(excel)
            function(**arguments)

        command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        command.__name__ = function.__name__
        # A paragraph that starts with \b keeps its line breaks.
        listed = "".join(f"\n  {example}" for example in examples)
        command.__doc__ = f"{summary or inspect.getdoc(function)}\n\n\b\nExamples:{listed}"
        return command

    return decorate


_QUIET = inspect.Parameter(
    "quiet",
    inspect.Parameter.KEYWORD_ONLY,
    default=False,
    annotation=Annotated[bool, typer.Option("--quiet", "-q", help="Hide notes. Warnings are still shown.")],
)


_EXCEL = inspect.Parameter(
    "excel",
    inspect.Parameter.KEYWORD_ONLY,
    default=False,
    annotation=Annotated[
        bool,
        typer.Option(
            "--excel",
            help="Start a CSV file with a byte-order mark, which Excel needs to show accents correctly.",
            rich_help_panel="Other options",
        ),
    ],
)


def _common_first(parameters: Any, common: list[str]) -> list[inspect.Parameter]:
    """The options that have no panel of their own stand first in the help, under "Options"."""
    common_options, unpanelled, in_panels = {}, [], []
    for parameter in parameters.values():
        parameter = parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        kind, info = get_args(parameter.annotation)
        if parameter.name in common:
            info = copy(info)
            info.rich_help_panel = None
            common_options[parameter.name] = parameter.replace(annotation=Annotated[kind, info])
        elif info.rich_help_panel:
            in_panels.append(parameter)
        else:
            unpanelled.append(parameter)
    first = [common_options[name] for name in common if name in common_options]
    return [*first, *unpanelled, _QUIET, *in_panels]


def _flags(parameter: inspect.Parameter) -> list[str]:
    """Inside `Annotated`, typer keeps an option's first flag in `default`."""
    _, info = get_args(parameter.annotation)
    declared = info.default if isinstance(info.default, str) else "--" + parameter.name.replace("_", "-")
    return declared.split("/")
