"""A prior in the terms of Casal2, JABBA-Select, openMSE, LBSPR, R, Stan and JAGS.

Most of them get the lognormal with the prior's mean and SD of ln M. `TEMPLATES` shows which number goes where, and
`lognormal_terms` gives the equation of each. What a program expects is taken from its source code.
"""

import math

from mtool_core.analysis.results import Result
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.exports.text import numbers, prior_document, suffix
from mtool_core.schedules.fish import typical_life

_DRAWS_PER_LINE = 10
_ON_LOG_SCALE = "The numbers are the mean and SD of ln M."
_CASAL2_BLOCK = "@estimate M{s}\nparameter FILL_IN_THE_ADDRESS_OF_M\nlower_bound {low}\nupper_bound {high}\n"

# For each format: a comment on the numbers, and the text for one sex.
# {s} is "_female", "_male" or nothing. The other names in braces are those of `lognormal_terms`.
TEMPLATES = {
    "casal2": (
        "mu is the mean of M, not of ln M.",
        _CASAL2_BLOCK + "type lognormal\nmu {mean}\ncv {cv}",
    ),
    "casal2-log": (
        _ON_LOG_SCALE,
        _CASAL2_BLOCK + "type normal_log\nmu {mu_log}\nsigma {sd_log}",
    ),
    "jabba": (
        "M is the mean, not the median; CV.M is its CV.",
        "M{s} = {mean}\nCV.M{s} = {cv}",
    ),
    "r": (
        _ON_LOG_SCALE,
        "prior_M{s} <- function(M, log = FALSE) dlnorm(M, {mu_log}, {sd_log}, log = log)",
    ),
    "stan": (
        _ON_LOG_SCALE,
        "M{s} ~ lognormal({mu_log}, {sd_log});",
    ),
    "jags": (
        "The numbers are the mean and precision (1/variance) of ln M.",
        "M{s} ~ dlnorm({mu_log}, {precision})",
    ),
}


def lognormal_terms(mu_log: float, sd_log: float) -> dict[str, float]:
    """Return the numbers by which programs describe a lognormal, from the mean and SD of ln M.

        mean      = exp(mu_log + sd_log²/2)     the mean of M (1/yr)
        cv        = √(exp(sd_log²) − 1)         the CV of M
        precision = 1/sd_log²                   the precision of ln M
        low, high = exp(mu_log ∓ 5 · sd_log)    bounds on M (1/yr), by mtool's own rule

    The result also holds `mu_log` and `sd_log` themselves.

    Examples
    --------
    >>> terms = lognormal_terms(mu_log=math.log(0.2), sd_log=0.5)
    >>> round(terms["mean"], 4), round(terms["cv"], 4), terms["precision"]
    (0.2266, 0.5329, 4.0)
    """
    return {
        "mu_log": mu_log,
        "sd_log": sd_log,
        "mean": math.exp(mu_log + sd_log**2 / 2),
        "cv": math.sqrt(math.expm1(sd_log**2)),
        "precision": sd_log**-2,
        "low": math.exp(mu_log - 5 * sd_log),
        "high": math.exp(mu_log + 5 * sd_log),
    }


def lognormal(kind: str, results: list[Result], warnings: list[Notice]) -> str:
    """Return each sex's lognormal prior in the format `kind`, which is one of `TEMPLATES`."""
    comment, template = TEMPLATES[kind]
    comment_mark = "//" if kind == "stan" else "#"
    lines = [f"{comment_mark} {comment}"]
    if kind == "jabba":
        text = (
            "JABBA-Select uses this mean and CV in a gamma prior, not a lognormal. "
            "So you can expect its 95% interval to differ from mtool's."
        )
        if len(results) > 1:
            text += (
                " JABBA-Select takes one M for both sexes, but this file has one for each sex. "
                "Copy the values of only one sex into your model."
            )
        warnings.append(Notice.note("format", "", text))
        lines.append(f"# {text}")
    for result in results:
        terms = lognormal_terms(result.final.mu_log, result.final.sd_log)
        terms_as_text = {name: numbers(value) for name, value in terms.items()}
        lines.append(template.format(s=suffix(result), **terms_as_text))
    return prior_document(results, lines, comment_mark, as_lognormal=True)


def openmse(results: list[Result], warnings: list[Notice]) -> str:
    """Return R code that gives openMSE one random draw of M (1/yr) for each simulation, in `cpars$M`.

    The draws come from the prior itself, and not from its lognormal. They are repeated if there are more simulations.
    """
    lines = ["# Draws of M, one per simulation. OM@M is a uniform range, not a prior."]
    for result in results:
        draws = result.draws()
        rows = []
        for start in range(0, len(draws), _DRAWS_PER_LINE):
            rows.append(numbers(*draws[start : start + _DRAWS_PER_LINE]).replace(" ", ", "))
        sex = suffix(result)
        lines += [f"M{sex} <- c(", ",\n".join(rows), ")"]
        lines.append(f"OM{sex}@cpars$M <- rep_len(M{sex}, OM{sex}@nsim)")
    return prior_document(results, lines)


def lbspr(results: list[Result], warnings: list[Notice]) -> str:
    """Return R code that sets LBSPR's ratio M/K, which has no unit.

        MK = median M / median k

    The median of M (1/yr) is the prior's, and that of k (1/yr) is taken over the parameter sets.
    """
    lines = ["# M/K: the median of M over the median k."]
    for result in results:
        m_over_k = result.final.median / typical_life(result.block).get("k", math.nan)
        if not math.isfinite(m_over_k):
            raise InputError("This export is the ratio M/K, so it needs the growth coefficient k. Give k.")
        lines.append(f"pars{suffix(result)}@MK <- {numbers(m_over_k)}")
    return prior_document(results, lines)
