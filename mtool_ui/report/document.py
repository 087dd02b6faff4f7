"""Putting the report together from its sections."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import partial
from pathlib import Path
from typing import TypeAlias

import numpy as np
import plotly.graph_objects as go
from jinja2 import Environment
from markupsafe import Markup
from plotly.offline import get_plotlyjs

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
    schedules, _ = _schedules(results)
    return _bibtex(references(results, schedules.values()))


def _bibtex(works: list[Reference]) -> str:
    return "".join(work.bibtex + "\n\n" for work in works)


def report(results: list[Result], left_out: Iterable[str] = (), full: bool = False) -> str:
    """`left_out` holds warnings on typed values that were refused.

    With `full` it also has the estimators that the prior does not use, and M at every age.
    """
    analysis, (schedules, no_curves) = results[0].analysis, _schedules(results)
    by_year, on_years = _by_year(results) if schedules and varies(analysis.curve) else ([], [])
    summary = [row | {"Sex": result.sex} for result in results for row in _summary(result)]

    def said(result: Result) -> list[Notice]:
        on_unused = result.estimates.warnings if full else []
        return result.final.warnings + on_unused + (curve_warnings(result) if schedules else [])

    messages = ranked([*left_out, *by_sex(results, said), *no_curves, *on_years])
    sections: list[Section] = [
        ("Result", [summary, *map(formula, results)]),
        ("Methods", [methods_text(results)]),
        ("Warnings", [*warnings_among(messages)]),
        ("Inputs", [_taxon(results[0]), _inputs(results)]),
        *_specimens(results, {one.core for one in messages}),
        *_priors(results),
        *_posteriors(results),
        ("States of nature", [_states(results)]),
        *_curves(results, schedules, full),
        *by_year,
        *(_every_estimate(results) if full else ()),
        ("Notes", [" ".join(one for one in messages if one.level == "note")]),
    ]
    works = references(results, schedules.values(), unused=full)
    template = Path(__file__).with_suffix(".html").read_text(encoding="utf-8")
    return (
        Environment(autoescape=True)
        .from_string(template)
        .render(
            analysis=analysis,
            version=__version__,
            date=date.today().isoformat(),
            plotly=Markup(get_plotlyjs()),
            sections=[
                (title, [_html(part) for part in parts if part]) for title, parts in sections if any(parts)
            ],
            full=full,
            references=works,
            bibtex=_bibtex(works),
            saved=save_analysis(analysis),
        )
    )


def _summary(result: Result) -> Rows:
    last = rows.beside_its_lognormal(result.final)
    return [rows.prior(result.prior), *last] if result.direct else last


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
    try:
        return {r.sex: r.schedule for r in results}, []
    except InputError as error:
        was_asked_for = results[0].analysis.curve != CurveChoices()
        return {}, [f"M at age is left out. {error.text}"] if was_asked_for else []


def _taxon(result: Result) -> str:
    taxon = result.analysis.taxon
    said = [f"{label}: {text}." for name, label in TAXONOMY.items() if (text := getattr(taxon, name))]
    if animal := result.block.animal():
        said.append(f"Kind of animal: {ANIMALS[animal]}{'' if result.analysis.animal else ', by its name'}.")
    return " ".join(said)


def _inputs(results: list[Result]) -> Rows:
    """A row per input, and a column per sex."""
    found: dict[str, dict[str, str]] = {}
    sources: dict[str, dict[Result, str]] = {}
    for result in results:
        column = _column(result)
        for row in tables.inputs(result):
            item = INPUTS.get(row["input"], USER_M)
            name = (
                item.label if row["input"] in INPUTS else f"{item.meaning} {row['input'][5:]} ({item.unit})"
            )
            found.setdefault(name, {})[column] = row["value"]
            if row["source"]:
                sources.setdefault(name, {})[result] = row["source"]
    columns = [_column(result) for result in results]
    return [
        {"Input": name}
        | {column: values.get(column, "") for column in columns}
        | {"Source": " ".join(by_sex(results, partial(_source, sources.get(name, {}))))}
        for name, values in found.items()
    ]


def _column(result: Result) -> str:
    return f"{result.sex.capitalize()}s" if result.sex else "Value"


def _source(sources: dict[Result, str], result: Result) -> list[str]:
    return [sources[result]] if result in sources else []


def _specimens(results: list[Result], already_said: set[str]) -> Iterator[Section]:
    if fits := results[0].analysis.specimens.fits:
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


def _priors(results: list[Result]) -> Iterator[Section]:
    """The sexes share a chart unless each has components to show."""
    first, last = results[0], results[-1]
    are_simple = all(result.prior.formula for result in results)
    if are_simple and last is not first:
        charts = [density_figure(first.prior, {"Males": last.prior}, "Females")]
    else:
        charts = [density_figure(r.prior, None, _column(r) if r.sex else "") for r in results]
    weights = [
        {"Component": row["name"], "Sex": result.sex, "M (1/yr)": row.get("m"), "Log SD": row.get("sd_log")}
        | {"Share": f"{row['weight']:.1%}", "Reason": row["reason"]}
        for result in results
        for row in tables.weights(result)
    ]
    checks = [rows.source(check) | {"Sex": result.sex} for result in results for check in result.prior.checks]
    basis = " ".join(by_sex(results, lambda result: [result.prior.basis]))
    yield (
        "The prior and its weights",
        [basis, *(one.update_layout(height=270) for one in charts), weights, checks],
    )
    used = {part.id for r in results for part in r.prior.components} & {
        e.id for r in results for e in r.estimates
    }
    if len(used) > 1:
        yield "Estimates in the prior", [estimates_figure(results, used)]


def _every_estimate(results: list[Result]) -> Iterator[Section]:
    for result in results:
        apart = result.estimates.set_apart
        yield (
            _titled("Every estimate", result),
            [[rows.estimate(r) for r in result.estimates if r.id not in apart]],
        )
        if apart:
            title = _titled(f"Estimates not meant for {ANIMALS[result.block.animal()]}", result)
            yield title, [[rows.estimate(row) for row in result.estimates if row.id in apart]]


def _posteriors(results: list[Result]) -> Iterator[Section]:
    for result in (result for result in results if result.direct):
        parts: list[Part] = [
            updating_figure(result.prior, result.direct, result.final),
            rows.updating(result),
        ]
        for found in result.direct:
            parts += [f"{METHODS[found.method]}. {RECORDS[found.method].assumptions}"]
            fit = result.fit(found.method)
            parts += [
                [rate.row() for rate in fit.estimates],
                rows.group_rows(fit),
                method_figure(found.method, fit),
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
    some = [] if full else [_some_classes(result) for result in results]
    yield title, [text, curves_figure(schedules).update_layout(height=280), *some]
    for result in results if full else ():
        yield _titled(f"{title} in numbers", result), [rows.curve(result.schedule)]


def _some_classes(result: Result) -> Rows:
    """One row of M, at classes that lie closer where the fish are small."""
    schedule = result.schedule
    count = len(schedule.x)
    places = (
        range(count) if count <= MOST_CLASSES else np.unique(np.geomspace(1, count, MOST_CLASSES).round()) - 1
    )
    values = {f"{schedule.x[int(at)]:.4g}": float(schedule.m[int(at)]) for at in places}
    return [{AXES[schedule.axis]: f"{result.prefix}M (1/yr)"} | values]


def _by_year(results: list[Result]) -> tuple[list[Section], list[str]]:
    try:
        matrices = {result.sex: matrix_of(result) for result in results}
    except InputError as error:
        return [], [f"M by year is left out. {error.text}"]
    highest = max(matrix.highest for matrix in matrices.values())
    charts: list[Section] = [
        (_titled("M by year and age", r), [year_by_age_figure(matrices[r.sex], highest)]) for r in results
    ]
    return charts, [*by_sex(results, lambda result: matrices[result.sex].warnings)]
