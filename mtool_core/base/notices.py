"""A warning as a record, so that code decides by its kind and field and never by its wording."""

from collections.abc import Iterable
from typing import Literal

Kind = Literal[
    "impossible",  # a value that was refused
    "unknown",  # a field, or a part of one, that has no meaning here
    "unusual",  # an input that is possible but unlikely
    "at_odds",  # inputs that are unlikely together
    "range",  # an input beyond the data behind a method
    "conflict",  # sources of M that disagree
    "misfit",  # a lognormal describes the distribution badly
    "unused",  # an input or a choice that has no effect
    "weak",  # the result rests on less than it seems to
    "tmax",  # a maximum age from a sample that is only a lower bound, or is suspect
    "rough",  # a prior from a name or a largest length
    "placed",  # where a name puts a stock among its relatives
    "taxon",  # trouble with a name
    "animal",  # a method for another kind of animal
    "filled",  # an input that was derived, borrowed or assumed
    "young",  # M explodes at the youngest age
    "curve",  # anything else about M at age
    "reading",  # how a table was read
    "fit",  # a direct method's fit to its data
    "posterior",  # the distribution already holds the stock's data
    "format",  # what an exported file can and cannot hold
    "saved",  # how saved work differs from new work
]


class Notice(str):
    """A warning. It is its own text, so a list of them is a list of strings.

    `field` names the input or choice that it is about, and is empty if there is no single one.
    """

    kind: Kind
    field: str

    def __new__(cls, kind: Kind, field: str, text: str) -> "Notice":
        notice = super().__new__(cls, text)
        notice.kind, notice.field = kind, field
        return notice

    def __reduce__(self) -> tuple[type, tuple[str, str, str]]:
        return Notice, (self.kind, self.field, self.text)

    @property
    def text(self) -> str:
        return str(self)

    def after(self, prefix: str) -> "Notice":
        """The same warning, with `prefix` before its text."""
        return Notice(self.kind, self.field, prefix + self)


def is_kind(text: str, kind: Kind) -> bool:
    """A caller's own plain text has no kind."""
    return isinstance(text, Notice) and text.kind == kind


def noticed(kind: Kind, field: str, texts: Iterable[str]) -> list[Notice]:
    return [Notice(kind, field, text) for text in texts]
