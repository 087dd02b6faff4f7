"""Putting the report together from its sections."""

from collections.abc import Iterable
from datetime import date
from functools import partial
from pathlib import Path

from jinja2 import Environment
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from mtool_core.analysis.results import Result, by_sex
from mtool_core.analysis.saved import save_analysis
from mtool_core.base.notices import Notice, ranked, warnings_among
from mtool_core.base.references import Reference
from mtool_core.base.version import __version__
from mtool_core.exports.curves import curve_warnings
from mtool_core.schedules.over_time import varies
from mtool_ui.report import curves, own_data, prior
from mtool_ui.report.citations import credits_for_skipped_curves, references
from mtool_ui.report.curves import MOST_CLASSES as MOST_CLASSES  # mtool 0.2.0 had these three here
from mtool_ui.report.inputs import inputs_section
from mtool_ui.report.parts import Part as Part
from mtool_ui.report.parts import Section as Section
from mtool_ui.report.parts import sections_as_html
from mtool_ui.report.text import methods_text


def report(results: list[Result], left_out: Iterable[str] = (), full: bool = False) -> str:
    """The whole report, as one HTML page that needs no other file.

    `left_out` holds warnings on typed values that were refused. With `full`, the report also has the
    estimators that the prior does not use, and M at every age.
    """
    analysis = results[0].analysis
    sections, works = _contents(results, left_out, full)
    source = Path(__file__).with_suffix(".html").read_text(encoding="utf-8")
    template = Environment(autoescape=True).from_string(source)
    return template.render(
        analysis=analysis,
        version=__version__,
        date=date.today().isoformat(),
        plotly=Markup(get_plotlyjs()),
        sections=sections_as_html(sections),
        full=full,
        references=works,
        bibtex=_bibtex(works),
        saved=save_analysis(analysis),
    )


def bibtex(results: list[Result], full: bool = True) -> str:
    """The references of `report(results, full=full)`, as BibTeX."""
    _, works = _contents(results, (), full)
    return _bibtex(works)


def _bibtex(works: list[Reference]) -> str:
    return "".join(work.bibtex + "\n\n" for work in works)


def _contents(
    results: list[Result], left_out: Iterable[str], full: bool
) -> tuple[list[Section], list[Reference]]:
    """The sections in their order, and the works that they cite."""
    schedules, curve_problems = curves.schedules_of(results)
    year_sections: list[Section] = []
    year_messages: list[str] = []
    if schedules and varies(results[0].analysis.curve):
        year_sections, year_messages = curves.by_year(results)
    result_messages = by_sex(results, partial(_messages, full=full, has_curves=bool(schedules)))
    own_messages = [*result_messages, *curve_problems, *year_messages]
    further_credits = credits_for_skipped_curves(schedules.values(), own_messages)
    messages = ranked([*left_out, *own_messages])
    notes = [message for message in messages if message.level == "note"]

    sections: list[Section] = [
        prior.result_section(results),
        ("Methods", [methods_text(results)]),
        ("Warnings", [*warnings_among(messages)]),
        inputs_section(results),
        *own_data.specimen_sections(results, {message.core for message in messages}),
        prior.weights_section(results),
        *prior.estimates_in_the_prior(results),
        *own_data.posterior_sections(results),
        *prior.fitted_m_section(results),
        prior.states_section(results),
        *curves.curve_sections(results, schedules, full),
        *year_sections,
    ]
    if full:
        sections += prior.every_estimate(results)
    sections.append(("Notes", [" ".join([*notes, *further_credits])]))
    return sections, references(results, schedules.values(), full, [*own_messages, *further_credits])


def _messages(result: Result, full: bool, has_curves: bool) -> list[Notice]:
    messages = list(result.final.warnings)
    if full:
        messages += result.estimates.warnings
    if has_curves:
        messages += curve_warnings(result)
    return messages
