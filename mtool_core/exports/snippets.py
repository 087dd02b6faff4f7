"""A prior in the terms of Casal2, JABBA-Select, openMSE, LBSPR, R, Stan and JAGS."""

import math

from mtool_core.analysis.results import Result
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.exports.text import numbers, prior_document, suffix
from mtool_core.schedules.fish import typical_life

_CASAL2 = "@estimate M{s}\nparameter FILL_IN_THE_ADDRESS_OF_M\nlower_bound {low}\nupper_bound {high}\n"
_LOG = "The numbers are the mean and SD of ln M."
# Format: a comment on the numbers, and the text for each sex.
TEMPLATES = {
    "casal2": ("mu is the mean of M, not of ln M.", _CASAL2 + "type lognormal\nmu {mean}\ncv {cv}"),
    "casal2-log": (_LOG, _CASAL2 + "type normal_log\nmu {mu}\nsigma {sd}"),
    "jabba": ("M is the mean, not the median; CV.M is its CV.", "M{s} = {mean}\nCV.M{s} = {cv}"),
    "r": (_LOG, "prior_M{s} <- function(M, log = FALSE) dlnorm(M, {mu}, {sd}, log = log)"),
    "stan": (_LOG, "M{s} ~ lognormal({mu}, {sd});"),
    "jags": (
        "The numbers are the mean and precision (1/variance) of ln M.",
        "M{s} ~ dlnorm({mu}, {precision})",
    ),
}


def lognormal(kind: str, results: list[Result], warnings: list[Notice]) -> str:
    note, template = TEMPLATES[kind]
    mark = "//" if kind == "stan" else "#"
    lines = [f"{mark} {note}"]
    if kind == "jabba":
        sexes = " It takes one M for both sexes, so choose one." if len(results) > 1 else ""
        text = (
            "JABBA-Select uses this mean and CV in a gamma prior, not a lognormal. "
            f"Very low and very high M therefore get other probabilities than in mtool.{sexes}"
        )
        warnings.append(Notice.note("format", "", text))
        lines.append(f"# {text}")
    for result in results:
        mu, sd = result.final.mu_log, result.final.sd_log
        values = {"mu": mu, "sd": sd, "mean": math.exp(mu + sd**2 / 2), "cv": math.sqrt(math.expm1(sd**2))}
        values |= {"precision": sd**-2, "low": math.exp(mu - 5 * sd), "high": math.exp(mu + 5 * sd)}
        lines.append(template.format(s=suffix(result), **{name: numbers(v) for name, v in values.items()}))
    return prior_document(results, lines, mark, as_lognormal=True)


def openmse(results: list[Result], warnings: list[Notice]) -> str:
    lines = ["# Draws of M, one per simulation. OM@M is a uniform range, not a prior."]
    for result in results:
        draws, s = result.draws(), suffix(result)
        rows = (numbers(*draws[at : at + 10]).replace(" ", ", ") for at in range(0, len(draws), 10))
        lines += [f"M{s} <- c(", ",\n".join(rows), ")", f"OM{s}@cpars$M <- rep_len(M{s}, OM{s}@nsim)"]
    return prior_document(results, lines)


def lbspr(results: list[Result], warnings: list[Notice]) -> str:
    lines = ["# M/K: the median of M over the median k."]
    for result in results:
        if not math.isfinite(ratio := result.final.median / typical_life(result.block).get("k", math.nan)):
            raise InputError("M/K needs k.")
        lines.append(f"pars{suffix(result)}@MK <- {numbers(ratio)}")
    return prior_document(results, lines)
