"""What a report is made of: sections of paragraphs, tables and figures, and their HTML."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import plotly.graph_objects as go
from markupsafe import Markup

from mtool_core.analysis.results import Result
from mtool_core.exports.tables import Rows
from mtool_ui.wording.html_table import html_table

_MOST_ROWS_KEPT_TOGETHER = 20  # a longer table may run over the end of a printed page
_CAPTION = Markup("<figcaption><b>{} {}.</b> {}</figcaption>")


class Table(NamedTuple):
    """Rows, and the caption that says what they show. A table without rows is left out of the report."""

    rows: Rows
    caption: str


class Figure(NamedTuple):
    """A chart, and the caption that says what it shows."""

    chart: go.Figure
    caption: str


Part: TypeAlias = str | Table | Figure  # a text is a paragraph
Section = tuple[str, list[Part]]


def titled(title: str, result: Result) -> str:
    """The title of a section that is about one sex."""
    return f"{title}: {result.sex}s" if result.sex else title


def sex_heading(result: Result) -> str:
    """The heading of a sex's column: "Females", "Males", or "Value" if the sexes are not separated."""
    return f"{result.sex.capitalize()}s" if result.sex else "Value"


def sections_as_html(sections: Iterable[Section]) -> list[tuple[str, list[Markup]]]:
    """Number the tables and the figures, each from 1. Empty parts and empty sections are left out."""
    numbers: Counter[str] = Counter()
    html_sections = []
    for title, parts in sections:
        html_parts = []
        for part in parts:
            if isinstance(part, Figure):
                numbers["figure"] += 1
                html_parts.append(_figure_html(part, numbers["figure"]))
            elif isinstance(part, Table):
                if part.rows:
                    numbers["table"] += 1
                    html_parts.append(_table_html(part, numbers["table"]))
            elif part:
                html_parts.append(Markup("<p>{}</p>").format(part))
        if html_parts:
            html_sections.append((title, html_parts))
    return html_sections


def _table_html(table: Table, number: int) -> Markup:
    caption = _CAPTION.format("Table", number, table.caption)
    css_class = "table long" if len(table.rows) > _MOST_ROWS_KEPT_TOGETHER else "table"
    return Markup('<figure class="{}">{}{}</figure>').format(
        css_class, caption, Markup(html_table(table.rows))
    )


def _figure_html(figure: Figure, number: int) -> Markup:
    caption = _CAPTION.format("Figure", number, figure.caption)
    chart = figure.chart.update_layout(template="plotly_white", width=680).to_html(
        full_html=False, include_plotlyjs=False, config={"displayModeBar": False}
    )
    return Markup('<figure class="chart">{}{}</figure>').format(Markup(chart), caption)
