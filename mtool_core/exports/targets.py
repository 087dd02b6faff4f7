"""The export formats, for priors and for M at age."""

from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError, quote
from mtool_core.base.notices import Notice, ranked
from mtool_core.exports import matrices, snippets, ss3, tables
from mtool_core.exports.text import require_spread

What = Literal["prior", "curve"]


class Target(NamedTuple):
    label: str
    file_name: str
    write: Callable[[list[Result], list[Notice]], str | bytes]  # it appends its warnings to the list
    needs_spread: bool = False  # it reduces the prior to a centre and an SD
    lognormal: bool = False  # it holds the lognormal with the prior's mean and SD of ln M


def _snippet(kind: str, label: str, extension: str) -> dict[str, Target]:
    return {kind: Target(label, f"m-{kind}.{extension}", partial(snippets.lognormal, kind), True, True)}


_WHOLE = {
    "rds": Target("R object of all tables", "m.rds", tables.rds),
    "xlsx": Target("Workbook of all tables", "m.xlsx", tables.workbook),
}
TARGETS: dict[What, dict[str, Target]] = {
    "prior": {
        "ss3": Target("Stock Synthesis: lognormal", "m.ss", ss3.lognormal, True, True),
        "ss3-normal": Target("Stock Synthesis: normal", "m.ss", ss3.normal, True),
        "ss3-offset": Target("Stock Synthesis: males as an offset", "m.ss", ss3.offset, True, True),
        **_snippet("casal2", "Casal2: lognormal", "csl2"),
        **_snippet("casal2-log", "Casal2: normal on the log scale", "csl2"),
        **_snippet("jabba", "JABBA-Select", "R"),
        "openmse": Target("openMSE", "m-openmse.R", snippets.openmse),
        "lbspr": Target("LBSPR", "m-lbspr.R", snippets.lbspr),
        **_snippet("r", "R", "R"),
        **_snippet("stan", "Stan", "stan"),
        **_snippet("jags", "JAGS", "jags"),
        "states": Target("States of nature", "m-states.csv", partial(tables.csv, "states")),
        "profile": Target("Likelihood profile grid", "m-profile.csv", partial(tables.csv, "profile")),
        **_WHOLE,
    },
    "curve": {
        "ss3": Target("Stock Synthesis: M at age", "m-at-age.ss", ss3.by_age),
        "ss3-lorenzen": Target(
            "Stock Synthesis: its own Lorenzen curve", "m-lorenzen.ss", ss3.lorenzen, lognormal=True
        ),
        "sam": Target("SAM", "nm.dat", matrices.sam),
        "asap": Target("ASAP", "m-asap.dat", matrices.asap),
        "wham": Target("WHAM", "m-wham.dat", matrices.asap),
        "r": Target("R", "m-at-age.R", matrices.r_vector),
        **_WHOLE,
    },
}


def export(format: str, results: list[Result], what: What) -> tuple[str | bytes, list[Notice]]:
    """A file's content, and the warnings that go with it."""
    if (target := TARGETS[what].get(format)) is None:
        raise InputError(
            f"There is no format {quote(format)} for a {what}. Exports: {', '.join(TARGETS[what])}."
        )
    warnings = []
    if target.needs_spread:
        for result in results:
            require_spread(result)
        warnings = by_sex(results, lambda result: result.final.warnings)
    elif what == "prior":
        warnings = by_sex(results, lambda result: result.final.cautions)
    content = target.write(results, warnings)
    return content, ranked(warnings)
