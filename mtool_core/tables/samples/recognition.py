"""Saying what a table seems to be, when it is not what it was taken for."""

from collections.abc import Sequence

from mtool_core.base.errors import join
from mtool_core.inputs.life_history import INPUTS
from mtool_core.tables.columns import headers as h
from mtool_core.tables.samples import kinds
from mtool_core.tables.samples.matrices import class_columns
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
    },
    {kinds.SPECIMENS: {"age", "length"}},
    {kinds.AGES: {"age"}, kinds.LENGTHS: {"length"}},
)
_PAGES = {kinds.OWN_CURVE: "M at age", kinds.SPECIMENS: "From fish"}
_TELL_NOTHING = {kinds.TAGS: ("n",), kinds.SERIES: ("length",)}  # spellings that other kinds share


def where_it_belongs(headers: Sequence[str], besides: kinds.TableKind | None = None) -> str:
    """A sentence, or nothing if the headers do not tell."""
    headers = headers[:300]
    traits = {h.read_header(header).role for header in headers} & INPUTS.keys() - set(h.OF_ONE_FISH)
    if besides and traits:
        return (
            "It seems to be a table of stocks, which belongs on the Many stocks page of the app, or "
            "in the command mtool batch."
        )
    if not (found := likely_kinds(headers, besides)):
        return ""
    page = _PAGES.get(found[0], "Direct estimates")
    what, places = join(kind.what for kind in found), join((kind.place for kind in found), "or")
    return f"It seems to hold {what}. Use the {page} page of the app, or the command {places}."


def likely_kinds(headers: Sequence[str], besides: kinds.TableKind | None = None) -> list[kinds.TableKind]:
    """The most particular kinds whose columns it has."""
    for tier in _TIERS:
        if found := [
            kind for kind, roles in tier.items() if kind is not besides and _has(headers, kind, roles)
        ]:
            return found
    return []


def _has(headers: Sequence[str], kind: kinds.TableKind, roles: set[str]) -> bool:
    telling = [header for header in headers if h.label_key(header) not in _TELL_NOTHING.get(kind, ())]
    across = kind is kinds.AGES and bool(class_columns(headers, kind))
    return across or roles <= {read_header(header, kind).role for header in telling}
