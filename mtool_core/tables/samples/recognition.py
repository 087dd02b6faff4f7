"""Saying what a table seems to be, when it is not what it was taken for."""

from collections.abc import Sequence

from mtool_core.base.errors import join, titled
from mtool_core.tables.columns.headers import OF_A_STOCK, label_key
from mtool_core.tables.columns.headers import read_header as read_stock_header
from mtool_core.tables.samples import kinds
from mtool_core.tables.samples.layouts import class_columns
from mtool_core.tables.samples.roles import read_header

# The columns that tell each kind. Those of the first tier are the more particular.
_TIERS = (
    {
        kinds.TAGS: {"year", "released"},
        kinds.EFFORT: {"effort", "z"},
        kinds.PROFILE: {"m", "nll"},
        kinds.SERIES: {"year", "mean_length"},
        kinds.OWN_CURVE: {"age", "m"},
        kinds.KIN: {"comparisons", "half_siblings"},
        kinds.TELEMETRY: {"start", "end", "fate"},
        kinds.DEAD_AND_LIVE: {"live", "dead"},
    },
    {kinds.SPECIMENS: {"age", "length"}},
    {kinds.AGES: {"age"}, kinds.LENGTHS: {"length"}},
)
_PAGES = {kinds.OWN_CURVE: "M at age", kinds.SPECIMENS: "From fish"}
_TELL_NOTHING = {kinds.TAGS: ("n",), kinds.SERIES: ("length",)}  # spellings that other kinds share


def where_it_belongs(headers: Sequence[str], besides: kinds.TableKind | None = None) -> str:
    """Return advice on where a table with these headers belongs, or an empty text if they do not tell.

    `besides` is the kind that the table was taken for. None stands for a table of stocks.
    """
    headers = headers[:300]
    if besides and any(read_stock_header(header).role in OF_A_STOCK for header in headers):
        return "It seems to be a table of stocks. Use the “Many stocks” page of the app, or the command “mtool batch”."
    likely = likely_kinds(headers, besides)
    if not likely:
        return ""
    page = _PAGES.get(likely[0], "Direct estimates")
    what, places = join(kind.what for kind in likely), join((titled(kind.place) for kind in likely), "or")
    return f"It seems to hold {what}. Use the “{page}” page of the app, or the command {places}."


def likely_kinds(headers: Sequence[str], besides: kinds.TableKind | None = None) -> list[kinds.TableKind]:
    """Return the most particular kinds of table, other than `besides`, whose columns are among these headers."""
    for tier in _TIERS:
        likely = [kind for kind, roles in tier.items() if kind is not besides and _has(headers, kind, roles)]
        if likely:
            return likely
    return []


def _has(headers: Sequence[str], kind: kinds.TableKind, roles: set[str]) -> bool:
    telling = [header for header in headers if label_key(header) not in _TELL_NOTHING.get(kind, ())]
    has_ages_across = kind is kinds.AGES and bool(class_columns(headers, kind))
    return has_ages_across or roles <= {read_header(header, kind).role for header in telling}
