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
    """One export format.

    Attributes
    ----------
    label
        Its name for users.
    file_name
        The default name of its file.
    write
        The function that returns the file's content. It takes the results, and a list to which it adds its messages.
    needs_spread
        Whether the file reduces the prior to a centre and an SD, so that the SD must be above 0.
    lognormal
        Whether the file holds the lognormal with the prior's mean and SD of ln M, and not the exact prior.
    """

    label: str
    file_name: str
    write: Callable[[list[Result], list[Notice]], str | bytes]
    needs_spread: bool = False
    lognormal: bool = False


def _snippet(kind: str, label: str, file_name: str) -> Target:
    return Target(label, file_name, partial(snippets.lognormal, kind), needs_spread=True, lognormal=True)


_ALL_TABLES = {
    "rds": Target("R object of all tables", "m.rds", tables.rds),
    "xlsx": Target("Workbook of all tables", "m.xlsx", tables.workbook),
}
TARGETS: dict[What, dict[str, Target]] = {
    "prior": {
        "ss3": Target("Stock Synthesis: lognormal", "m.ss", ss3.lognormal, needs_spread=True, lognormal=True),
        "ss3-normal": Target("Stock Synthesis: normal", "m.ss", ss3.normal, needs_spread=True),
        "ss3-offset": Target(
            "Stock Synthesis: males as an offset", "m.ss", ss3.offset, needs_spread=True, lognormal=True
        ),
        "casal2": _snippet("casal2", "Casal2: lognormal", "m-casal2.csl2"),
        "casal2-log": _snippet("casal2-log", "Casal2: normal on the log scale", "m-casal2-log.csl2"),
        "jabba": _snippet("jabba", "JABBA-Select", "m-jabba.R"),
        "openmse": Target("openMSE", "m-openmse.R", snippets.openmse),
        "lbspr": Target("LBSPR", "m-lbspr.R", snippets.lbspr),
        "r": _snippet("r", "R", "m-r.R"),
        "stan": _snippet("stan", "Stan", "m-stan.stan"),
        "jags": _snippet("jags", "JAGS", "m-jags.jags"),
        "states": Target("States of nature", "m-states.csv", partial(tables.csv, "states")),
        "profile": Target("Likelihood profile grid", "m-profile.csv", partial(tables.csv, "profile")),
        **_ALL_TABLES,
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
        **_ALL_TABLES,
    },
}


def export(format: str, results: list[Result], what: What) -> tuple[str | bytes, list[Notice]]:
    """Return the content of an exported file, and the messages that go with it, the most serious first.

    Parameters
    ----------
    format
        One of the keys of `TARGETS[what]`, such as "ss3".
    results
        One result, or the females' and the males', as `analyse` returns them.
    what
        "prior" for the distribution of M, or "curve" for M at age.

    Examples
    --------
    >>> import mtool_core as mt
    >>> content, messages = export("stan", mt.analyse(tmax=30), "prior")
    >>> print(content.splitlines()[-1])  # ln(5.4/30) = −1.7148
    M ~ lognormal(-1.7148, 0.31);
    """
    target = TARGETS[what].get(format)
    if target is None:
        raise InputError(
            f"There is no format {quote(format)} for a {what}. Exports: {', '.join(TARGETS[what])}."
        )
    warnings = []
    if target.needs_spread:
        for result in results:
            require_spread(result)
        warnings = by_sex(results, lambda result: result.final.warnings)
    elif what == "prior":
        # These formats use the exact prior, so it does not matter whether a lognormal fits it.
        warnings = by_sex(results, lambda result: result.final.cautions)
    content = target.write(results, warnings)
    return content, ranked(warnings)
