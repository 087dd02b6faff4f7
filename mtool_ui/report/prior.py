"""The report's sections on the result, the prior and the estimates behind it."""

from collections.abc import Iterator
from typing import Any

from mtool_core.analysis.fitted_m import fitted_values
from mtool_core.analysis.results import Result, by_sex
from mtool_core.exports import tables
from mtool_core.sources.animals import ANIMALS
from mtool_ui.figures.estimates import estimates_figure
from mtool_ui.figures.priors import density_figure
from mtool_ui.figures.ss3 import fitted_m_figure
from mtool_ui.report.citations import estimator_credits, in_the_prior, with_a_value
from mtool_ui.report.parts import Figure, Section, Table, sex_heading, titled
from mtool_ui.report.text import formula
from mtool_ui.wording import rows
from mtool_ui.wording.ss3 import fitted_rows, on_the_fitted_m

_DENSITY_HEIGHT = 270  # pixels
_ESTIMATE_COLUMNS = "Annual mortality is the share that dies in a year without fishing, 1 − exp(−M)."


def result_section(results: list[Result]) -> Section:
    """The figures of each sex's prior and posterior, and the prior as an equation."""
    summary = []
    for result in results:
        prior_rows = [rows.prior(result.prior)] if result.direct else []
        summary += [row | {"Sex": result.sex} for row in prior_rows + rows.beside_its_lognormal(result.final)]
    subject = "prior and the posterior" if any(result.direct for result in results) else "prior"
    caption = f"The {subject} for M. The 95% interval runs from 2.5% to 97.5%. Log SD is the standard deviation of ln M."
    return "Result", [Table(summary, caption), *map(formula, results)]


def weights_section(results: list[Result]) -> Section:
    """The density of the prior, the estimates that have weight in it, and those that only check it."""
    basis = " ".join(by_sex(results, lambda result: [result.prior.basis]))
    weights = [_weight_row(result, row) for result in results for row in tables.weights(result)]
    checks = [rows.source(check) | {"Sex": result.sex} for result in results for check in result.prior.checks]
    return "The prior and its weights", [
        basis,
        *_density_figures(results),
        Table(weights, "The estimates of M that make up the prior, and each one's share of the weight."),
        Table(checks, "Estimates of M that have no weight, and are only compared with the prior."),
        estimator_credits(in_the_prior(results)),
    ]


def _density_figures(results: list[Result]) -> list[Figure]:
    """The sexes share a chart if each prior is a single formula, and so has no components to show."""
    first, last = results[0], results[-1]
    if last is not first and all(result.prior.formula for result in results):
        chart = density_figure(first.prior, {"Males": last.prior}, "Females")
        caption = (
            "The priors for M of females and males. The bar marks the females' median, mean and 95% interval."
        )
        return [Figure(chart.update_layout(height=_DENSITY_HEIGHT), caption)]
    figures = []
    for result in results:
        chart = density_figure(result.prior, None, sex_heading(result) if result.sex else "")
        caption = f"{result.prefix}The prior for M. The bar marks its median, mean and 95% interval."
        if len(chart.data) > 2:  # more than the prior and its bar
            caption += " The other lines are the estimates from which it was made."
        figures.append(Figure(chart.update_layout(height=_DENSITY_HEIGHT), caption))
    return figures


def _weight_row(result: Result, row: dict[str, Any]) -> dict[str, Any]:
    return {
        "Component": row["name"],
        "Sex": result.sex,
        "M (1/yr)": row.get("m"),
        "Log SD": row.get("sd_log"),
        "Share": f"{row['weight']:.1%}",
        "Reason": row["reason"],
    }


def estimates_in_the_prior(results: list[Result]) -> Iterator[Section]:
    """A chart of the estimates that have weight, if there are several."""
    component_ids = {component.id for result in results for component in result.prior.components}
    used = component_ids & with_a_value(results)
    if len(used) > 1:
        caption = (
            "Each estimate of M in the prior, with its 95% interval. "
            "The vertical line is the prior's median, and the band is its 95% interval."
        )
        if len(results) > 1:
            caption += " Circles and solid lines are for females. Diamonds and dotted lines are for males."
        yield "Estimates in the prior", [Figure(estimates_figure(results, used), caption)]


def fitted_m_section(results: list[Result]) -> Iterator[Section]:
    """The M that an assessment model estimated, against the prior."""
    values = fitted_values(results)
    if values:
        caption = "The prior for M, and below it the fitted M. A bar is the fitted M ± 1.96 SD, where the SD is known."
        yield (
            "The fitted M and the prior",
            [
                on_the_fitted_m(results[0].analysis.assessment.fitted_m_source),
                Table(fitted_rows(values), "The M that the assessment model estimated, beside the prior."),
                Figure(fitted_m_figure(values).update_layout(height=_DENSITY_HEIGHT), caption),
            ],
        )


def states_section(results: list[Result]) -> Section:
    """M at the percentiles that the user chose for a decision table."""
    states = []
    for result in results:
        values = {f"{row['percentile']:g}%": row["m"] for row in tables.states(result)}
        states.append({"Percentile": f"{result.prefix}M (1/yr)"} | values)
    kinds = {result.final.kind for result in results}
    subject = (
        kinds.pop() if len(kinds) == 1 else "posterior, or of the prior for the sex that has no posterior"
    )
    caption = f"Values of M for a decision table, at percentiles of the {subject}."
    return "States of nature", [Table(states, caption)]


def every_estimate(results: list[Result]) -> Iterator[Section]:
    """Every estimate that has a value, and then the credit for those that the prior does not use."""
    for result in results:
        apart = result.estimates.set_apart
        suitable = [rows.estimate(row) for row in result.estimates if row.id not in apart]
        caption = (
            f"{result.prefix}Every estimate of M that the inputs allow, whether or not the prior uses it."
        )
        yield titled("Every estimate", result), [Table(suitable, f"{caption} {_ESTIMATE_COLUMNS}")]
        if apart:
            animals = ANIMALS[result.block.animal()]
            unsuitable = [rows.estimate(row) for row in result.estimates if row.id in apart]
            caption = f"{result.prefix}Estimates of M from formulas that were made for other kinds of animal."
            yield titled(f"Estimates not meant for {animals}", result), [Table(unsuitable, caption)]
    yield "Sources of the other estimates", [estimator_credits(with_a_value(results) - in_the_prior(results))]
