"""The report's sections on the stock's own data: fits to specimens, and direct estimates."""

from collections.abc import Iterator

from mtool_core.analysis.results import Result, by_sex
from mtool_core.direct.fit import Fit
from mtool_core.direct.in_use import described_as
from mtool_core.direct.records import RECORDS
from mtool_ui.figures.direct import further_figures, method_figure, updating_figure
from mtool_ui.figures.specimens import specimen_figures
from mtool_ui.report.citations import method_with_sources
from mtool_ui.report.parts import Figure, Part, Section, Table, titled
from mtool_ui.wording import rows, specimens

_SPECIMEN_CHARTS = {
    "growth": "Length at age",
    "maturity_length": "The share of mature fish at length",
    "maturity_age": "The share of mature fish at age",
    "weight": "Weight at length",
    "sex_ratio": "The share of females at age",
}
_PROFILE = "The likelihood profile of M. The lower a line is, the better that M fits the data."
# The main chart of each direct method.
_METHOD_CHARTS = {
    "catch_curve": "Catch at age (points), and the decline that each estimator fits (lines).",
    "cohorts": "Catch at age relative to its cohort (points), and the fitted decline.",
    "mean_length": "The number of fish at each length (points), and the number expected at the estimated Z.",
    "length_curve": "The number of fish against the age that their length implies (points), and the fitted decline.",
    "length_series": "Mean length in each year (points), and the fitted mean length.",
    "tags": "Observed against expected returns of tags. In a perfect fit, all the points lie on the line.",
    "telemetry": "The data from the transmitters (points), and what the fitted model expects (line).",
    "sightings": "The share of the fish that were seen at each time after their first sighting (points), and the fitted share.",
    "dead_counts": "The dead against the live animals in each sample (points). The slope of the line gives M.",
    "close_kin": "Half-sibling pairs by the years between their births (points), and the fitted numbers.",
    "effort": "Total mortality Z against effort (points), and the fitted line. M is its value at zero effort.",
    "catch_at_age": _PROFILE,
    "profile": _PROFILE,
}
# By their titles in `Fit.charts`.
_FURTHER_CHARTS = {
    "Index": "The index of abundance in each year (points), and the fitted index.",
    "Catch": "The catch in each year (points), and the fitted catch.",
    "Fishing mortality": "The estimated fishing mortality F of fully selected fish in each year.",
    "Ages of the catch": "The share of each age in the catch over all years (points), and the fitted share.",
    "Ages of the index": "The share of each age in the index over all years (points), and the fitted share.",
    "Residuals": "Residuals in each year, in standard deviations. A trend is a sign of a poor fit.",
}
# By their names in `Fit.tables`.
_DETAIL_TABLES = {
    "statistics": "Further results of the fit.",
    "ages": "The ages to which each estimator was fitted.",
    "residuals": "Observed and expected returns of tags, by year of release and year of return.",
    "checks": "The tag model that was used, and other models of the same returns. A lower AIC means a better model.",
    "models": "Models with different numbers of changes in Z. A lower AIC means a better model.",
    "change_years": "The estimated years in which Z changed, with their standard errors (SE).",
    "starts": "M if the stock was fished, or unfished, before the first year. A lower objective is a better fit.",
    "sources": "The M that each source of data fits best.",
    "profile": "The rise in the negative log-likelihood at each M, in total and for each source of data.",
}


def specimen_sections(results: list[Result], already_said: set[str]) -> Iterator[Section]:
    """The fits to a table of fish, if there are any. `already_said` holds the messages that stand elsewhere."""
    fits = results[0].analysis.specimens.fits
    if not fits:
        return
    parts: list[Part] = [
        f"Fitted to {fits.source or 'a table of fish'}.",
        *by_sex(results, specimens.replaced),
        Table(
            specimens.value_rows(fits.groups),
            "The fitted life-history values, with their standard errors (SE) and the number of fish in each fit.",
        ),
        *(message for message in fits.warnings if message.core not in already_said),
        Table(
            specimens.tmax_rows(fits.groups),
            "The maximum age (tmax) by each rule, and the M that 5.4/tmax then gives.",
        ),
    ]
    for topic, chart in specimen_figures(fits).items():
        subject = _SPECIMEN_CHARTS[topic]
        parts.append(
            Figure(chart, f"{subject}. Each point is the mean of a class, and each line is a fitted curve.")
        )
    parts.append(specimens.sex_ratio(fits, results))
    yield "Fits to specimens", parts


def posterior_sections(results: list[Result]) -> Iterator[Section]:
    """For each sex whose prior is updated: the update, and then the fit of each direct method."""
    for result in results:
        if not result.direct:
            continue
        parts: list[Part] = [
            Figure(
                updating_figure(result.prior, result.direct, result.final),
                f"{result.prefix}The prior, the likelihood of the stock's own data, and the posterior that "
                "combines them. Each curve is scaled to a peak of 1.",
            ),
            Table(
                rows.updating(result),
                f"{result.prefix}The prior, and each direct estimate of M that updates it. "
                "The interval of a direct estimate includes both its sampling error and its model error.",
            ),
        ]
        for estimate in result.direct:
            parts += _method_parts(
                described_as(estimate.method, result.analysis.direct), result.fit(estimate.method), result.sex
            )
        yield titled("Direct estimates and the posterior", result), parts


def _method_parts(method: str, fit: Fit, sex: str) -> list[Part]:
    record = RECORDS[method]
    start = f"{record.name}, {sex}s." if sex else f"{record.name}."
    parts: list[Part] = [
        f"{method_with_sources(method)}. {record.assumptions}",
        Table(
            [rate.row() for rate in fit.estimates],
            f"{start} The estimated rates, with standard errors (SE) and 95% intervals that leave out model error.",
        ),
        Table(rows.group_rows(fit), f"{start} The estimate from each group of the data."),
        Figure(method_figure(method, fit), f"{start} {_METHOD_CHARTS.get(method, 'The data and the fit.')}"),
    ]
    for title, chart in further_figures(fit).items():
        parts.append(Figure(chart, f"{start} {_FURTHER_CHARTS.get(title, f'{title}.')}"))

    # `fit_details` gives the statistics first, and then each table that has rows.
    names = [name for name, content in {"statistics": fit.statistics, **fit.tables}.items() if content]
    for name, table in zip(names, rows.fit_details(fit), strict=True):
        parts.append(Table(table, f"{start} {_DETAIL_TABLES.get(name, _DETAIL_TABLES['statistics'])}"))
    return parts
