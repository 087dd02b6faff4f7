"""Putting the report together from its sections."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import plotly.graph_objects as go
from jinja2 import Environment
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from mtool_core.analysis.record import Analysis
from mtool_core.analysis.results import Result, by_sex
from mtool_core.analysis.saved import save_analysis
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice, ranked, warnings_among
from mtool_core.base.references import Reference
from mtool_core.base.version import __version__
from mtool_core.direct.choices import METHODS
from mtool_core.direct.methods import RECORDS
from mtool_core.exports import tables
from mtool_core.exports.curves import curve_warnings, matrix_of
from mtool_core.exports.tables import Rows
from mtool_core.inputs.life_history import INPUTS, TAXONOMY, USER_M
from mtool_core.schedules.choices import CurveChoices
from mtool_core.schedules.curves import Schedule
from mtool_core.schedules.over_time import varies
from mtool_core.sources.animals import ANIMALS
from mtool_ui.figures.curves import AXES, curves_figure, year_by_age_figure
from mtool_ui.figures.direct import further_figures, method_figure, updating_figure
from mtool_ui.figures.estimates import estimates_figure
from mtool_ui.figures.priors import density_figure
from mtool_ui.figures.specimens import specimen_figures
from mtool_ui.report.text import curve_sentence, formula, methods_text, references
from mtool_ui.wording import rows, specimens
from mtool_ui.wording.html_table import html_table

MOST_CLASSES = 11  # of age or length, across a page
Part: TypeAlias = str | Rows | go.Figure  # a paragraph, a table or a chart
Section = tuple[str, list[Part]]


def bibtex(results: list[Result]) -> str:
    """The works that the full report cites, as BibTeX."""
    schedules, _ = _schedules(results)
    return _bibtex(references(results, schedules.values()))


def _bibtex(works: list[Reference]) -> str:
    return "".join(work.bibtex + "\n\n" for work in works)


def report(results: list[Result], left_out: Iterable[str] = (), full: bool = False) -> str:
    """The whole report, as one HTML page that needs no other file.

    `left_out` holds warnings on typed values that were refused. With `full`, the report also has the
    estimators that the prior does not use, and M at every age.
    """
    analysis = results[0].analysis
    schedules, curve_problems = _schedules(results)
    year_sections: list[Section] = []
    year_messages: list[str] = []
    if schedules and varies(analysis.curve):
        year_sections, year_messages = _by_year(results)
    summary = [row | {"Sex": result.sex} for result in results for row in _summary(result)]
    result_messages = by_sex(results, partial(_messages, full=full, has_curves=bool(schedules)))
    messages = ranked([*left_out, *result_messages, *curve_problems, *year_messages])

    sections: list[Section] = [
        ("Result", [summary, *map(formula, results)]),
        ("Methods", [methods_text(results)]),
        ("Warnings", [*warnings_among(messages)]),
        ("Inputs", [_taxon(results[0]), _inputs(results)]),
        *_specimens(results, {message.core for message in messages}),
        _prior_and_weights(results),
        *_estimates_in_the_prior(results),
        *_posteriors(results),
        ("States of nature", [_states(results)]),
        *_curves(results, schedules, full),
        *year_sections,
    ]
    if full:
        sections += _every_estimate(results)
    sections.append(("Notes", [" ".join(message for message in messages if message.level == "note")]))
    return _page(analysis, sections, references(results, schedules.values(), unused=full), full)


def _messages(result: Result, full: bool, has_curves: bool) -> list[Notice]:
    messages = list(result.final.warnings)
    if full:
        messages += result.estimates.warnings
    if has_curves:
        messages += curve_warnings(result)
    return messages


def _page(analysis: Analysis, sections: list[Section], works: list[Reference], full: bool) -> str:
    """Fill in document.html. Empty parts and empty sections are left out."""
    html_sections = []
    for title, parts in sections:
        if any(parts):
            html_sections.append((title, [_html(part) for part in parts if part]))
    source = Path(__file__).with_suffix(".html").read_text(encoding="utf-8")
    template = Environment(autoescape=True).from_string(source)
    return template.render(
        analysis=analysis,
        version=__version__,
        date=date.today().isoformat(),
        plotly=Markup(get_plotlyjs()),
        sections=html_sections,
        full=full,
        references=works,
        bibtex=_bibtex(works),
        saved=save_analysis(analysis),
    )


def _summary(result: Result) -> Rows:
    final_rows = rows.beside_its_lognormal(result.final)
    return [rows.prior(result.prior), *final_rows] if result.direct else final_rows


def _html(part: Part) -> Markup:
    if isinstance(part, str):
        return Markup("<p>{}</p>").format(part)
    if isinstance(part, list):
        return Markup(html_table(part))
    chart = part.update_layout(template="plotly_white", width=680).to_html(
        full_html=False, include_plotlyjs=False, config={"displayModeBar": False}
    )
    return Markup(f"<figure>{chart}</figure>")


def _titled(title: str, result: Result) -> str:
    return f"{title}: {result.sex}s" if result.sex else title


def _schedules(results: list[Result]) -> tuple[dict[str, Schedule], list[str]]:
    """The curves of each sex or, if there are none and the user chose any, the reason."""
    try:
        return {result.sex: result.schedule for result in results}, []
    except InputError as error:
        was_asked_for = results[0].analysis.curve != CurveChoices()
        return {}, [f"M at age is left out. {error.text}"] if was_asked_for else []


def _taxon(result: Result) -> str:
    sentences = []
    for rank, label in TAXONOMY.items():
        name = getattr(result.analysis.taxon, rank)
        if name:
            sentences.append(f"{label}: {name}.")
    animal = result.block.animal()
    if animal:
        origin = "" if result.analysis.animal else ", by its name"
        sentences.append(f"Kind of animal: {ANIMALS[animal]}{origin}.")
    return " ".join(sentences)


def _inputs(results: list[Result]) -> Rows:
    """A row per input, and a column per sex."""
    values: dict[str, dict[str, str]] = {}  # by the input's label, and then by column
    sources: dict[str, dict[Result, str]] = {}
    for result in results:
        for row in tables.inputs(result):
            label = _input_label(row["input"])
            values.setdefault(label, {})[_column(result)] = row["value"]
            if row["source"]:
                sources.setdefault(label, {})[result] = row["source"]

    columns = [_column(result) for result in results]
    table = []
    for label, by_column in values.items():
        cells = {column: by_column.get(column, "") for column in columns}
        source = " ".join(by_sex(results, partial(_source, sources.get(label, {}))))
        table.append({"Input": label} | cells | {"Source": source})
    return table


def _input_label(name: str) -> str:
    if name in INPUTS:
        return INPUTS[name].label
    number = name[len("user_") :]  # any other row is one of the user's own values of M
    return f"{USER_M.meaning} {number} ({USER_M.unit})"


def _column(result: Result) -> str:
    return f"{result.sex.capitalize()}s" if result.sex else "Value"


def _source(sources: dict[Result, str], result: Result) -> list[str]:
    return [sources[result]] if result in sources else []


def _specimens(results: list[Result], already_said: set[str]) -> Iterator[Section]:
    fits = results[0].analysis.specimens.fits
    if fits:
        parts: list[Part] = [
            f"Fitted to {fits.source or 'a table of fish'}. The points in the charts are class means.",
            *by_sex(results, specimens.replaced),
            specimens.value_rows(fits.groups),
            *(message for message in fits.warnings if message.core not in already_said),
            specimens.tmax_rows(fits.groups),
            *specimen_figures(fits).values(),
            specimens.sex_ratio(fits, results),
        ]
        yield "Fits to specimens", parts


def _prior_and_weights(results: list[Result]) -> Section:
    charts = [chart.update_layout(height=270) for chart in _density_charts(results)]
    weights = [_weight_row(result, row) for result in results for row in tables.weights(result)]
    checks = [rows.source(check) | {"Sex": result.sex} for result in results for check in result.prior.checks]
    basis = " ".join(by_sex(results, lambda result: [result.prior.basis]))
    return "The prior and its weights", [basis, *charts, weights, checks]


def _density_charts(results: list[Result]) -> list[go.Figure]:
    """The sexes share a chart if each prior is a single formula, and so has no components to show."""
    first, last = results[0], results[-1]
    if last is not first and all(result.prior.formula for result in results):
        return [density_figure(first.prior, {"Males": last.prior}, "Females")]
    return [density_figure(result.prior, None, _column(result) if result.sex else "") for result in results]


def _weight_row(result: Result, row: dict[str, Any]) -> dict[str, Any]:
    return {
        "Component": row["name"],
        "Sex": result.sex,
        "M (1/yr)": row.get("m"),
        "Log SD": row.get("sd_log"),
        "Share": f"{row['weight']:.1%}",
        "Reason": row["reason"],
    }


def _estimates_in_the_prior(results: list[Result]) -> Iterator[Section]:
    component_ids = {component.id for result in results for component in result.prior.components}
    estimate_ids = {row.id for result in results for row in result.estimates}
    used = component_ids & estimate_ids
    if len(used) > 1:
        yield "Estimates in the prior", [estimates_figure(results, used)]


def _every_estimate(results: list[Result]) -> Iterator[Section]:
    for result in results:
        apart = result.estimates.set_apart
        suitable = [rows.estimate(row) for row in result.estimates if row.id not in apart]
        yield _titled("Every estimate", result), [suitable]
        if apart:
            title = _titled(f"Estimates not meant for {ANIMALS[result.block.animal()]}", result)
            yield title, [[rows.estimate(row) for row in result.estimates if row.id in apart]]


def _posteriors(results: list[Result]) -> Iterator[Section]:
    for result in results:
        if not result.direct:
            continue
        parts: list[Part] = [
            updating_figure(result.prior, result.direct, result.final),
            rows.updating(result),
        ]
        for estimate in result.direct:
            parts += [f"{METHODS[estimate.method]}. {RECORDS[estimate.method].assumptions}"]
            fit = result.fit(estimate.method)
            parts += [
                [rate.row() for rate in fit.estimates],
                rows.group_rows(fit),
                method_figure(estimate.method, fit),
                *further_figures(fit).values(),
                *rows.fit_details(fit),
            ]
        yield _titled("Direct estimates and the posterior", result), parts


def _states(results: list[Result]) -> Rows:
    return [
        {"Percentile": f"{result.prefix}M (1/yr)"}
        | {f"{row['percentile']:g}%": row["m"] for row in tables.states(result)}
        for result in results
    ]


def _curves(results: list[Result], schedules: dict[str, Schedule], full: bool) -> Iterator[Section]:
    if not schedules:
        return
    title = f"M at {results[0].schedule.axis}"
    text = " ".join(by_sex(results, lambda result: [curve_sentence(result.schedule)]))
    chart = curves_figure(schedules).update_layout(height=280)
    if full:
        yield title, [text, chart]
        for result in results:
            yield _titled(f"{title} in numbers", result), [rows.curve(result.schedule)]
    else:
        yield title, [text, chart, *map(_some_classes, results)]


def _some_classes(result: Result) -> Rows:
    """One row of M, at classes that lie closer where the fish are small."""
    schedule = result.schedule
    count = len(schedule.x)
    if count <= MOST_CLASSES:
        classes = np.arange(count)
    else:
        classes = np.unique(np.geomspace(1, count, MOST_CLASSES).round()).astype(int) - 1
    values = {f"{schedule.x[index]:.4g}": float(schedule.m[index]) for index in classes}
    return [{AXES[schedule.axis]: f"{result.prefix}M (1/yr)"} | values]


def _by_year(results: list[Result]) -> tuple[list[Section], list[str]]:
    """A section for each sex on M by year and age, and the messages that go with them."""
    try:
        matrices = {result.sex: matrix_of(result) for result in results}
    except InputError as error:
        return [], [f"M by year is left out. {error.text}"]
    highest = max(matrix.highest for matrix in matrices.values())
    sections: list[Section] = []
    for result in results:
        chart = year_by_age_figure(matrices[result.sex], highest)
        sections.append((_titled("M by year and age", result), [chart]))
    return sections, [*by_sex(results, lambda result: matrices[result.sex].warnings)]
