"""A message as a record, so that code decides by its level, kind and field, and never by its wording.

| Level   | Use it when                                                       |
| ------- | ----------------------------------------------------------------- |
| error   | There is no result, or a value was refused                        |
| warning | This result may be materially wrong, and the user can act on that |
| note    | It records what was read, converted or assumed                    |

A caveat that holds for every run of a method is no message. It belongs with the method's assumptions.
"""

from collections.abc import Iterable
from typing import Any, Literal, get_args

from mtool_core.base.remedies import Remedy

Level = Literal["error", "warning", "note"]
# From the most serious to the least. Messages of one level are shown in this order.
MessageKind = Literal[
    "impossible",  # a value that was refused
    "unknown",  # a field, or a part of one, that has no meaning here
    "tmax",  # a maximum age from a sample that is only a lower bound, or is suspect
    "reading",  # how a table was read
    "unusual",  # an input that is possible but unlikely
    "weak",  # the result rests on less than it seems to
    "animal",  # a method for another kind of animal
    "conflict",  # sources of M that disagree
    "at_odds",  # inputs that are unlikely together
    "young",  # M is far too high at the youngest age
    "fit",  # a fit to the stock's own data
    "unused",  # an input or a choice that has no effect
    "rough",  # a prior from a name or a largest length
    "range",  # an input beyond the data behind a method
    "taxon",  # trouble with a name
    "format",  # what an exported file can and cannot hold
    "misfit",  # a lognormal describes the distribution badly
    "curve",  # anything else about M at age
    "filled",  # an input that was derived, borrowed or assumed
    "posterior",  # the distribution already holds the stock's data
    "placed",  # where a name puts a stock among its relatives
    "saved",  # how saved work differs from new work
]
_RANK = {name: at for at, name in enumerate((*get_args(Level), *get_args(MessageKind)))}


class Notice(str):
    """A message. It is its own text, so a list of them is a list of strings.

    `Notice(...)` makes a warning, and `Notice.note(...)` a note.

    Attributes
    ----------
    level
        error, warning or note.
    kind
        What it is about: one of `Kind`.
    field
        The input or choice that it is about. Empty if there is no single one.
    remedies
        The options that settle it. The text does not name them.
    core
        The text without any prefix, such as "Males: ", by which a repeat is known.
    """

    level: Level
    kind: MessageKind
    field: str
    remedies: tuple[Remedy, ...]
    core: str

    def __new__(
        cls, kind: MessageKind, field: str, text: str, *remedies: Remedy, level: Level = "warning"
    ) -> "Notice":
        notice = super().__new__(cls, text)
        notice.level, notice.kind, notice.field, notice.remedies = level, kind, field, remedies
        notice.core = text.core if isinstance(text, Notice) else text
        return notice

    @classmethod
    def note(cls, kind: MessageKind, field: str, text: str, *remedies: Remedy) -> "Notice":
        """A message that only records what was done."""
        return cls(kind, field, text, *remedies, level="note")

    def __reduce__(self) -> tuple[type, tuple[str, str, str], dict[str, Any]]:
        return Notice, (self.kind, self.field, self.text), dict(vars(self))

    @property
    def text(self) -> str:
        return str(self)

    def after(self, prefix: str) -> "Notice":
        """The same message, with `prefix` before its text."""
        notice = Notice(self.kind, self.field, prefix + self, *self.remedies, level=self.level)
        notice.core = self.core
        return notice

    def at_level(self, level: Level) -> "Notice":
        """The same message, where it matters more or less than usual."""
        return Notice(self.kind, self.field, self, *self.remedies, level=level)

    def to_dict(self) -> dict[str, Any]:
        record = {"level": self.level, "kind": self.kind, "field": self.field, "text": self.text}
        return record | {"remedies": [remedy.to_dict() for remedy in self.remedies]}


def is_kind(text: str, kind: MessageKind) -> bool:
    """A caller's own plain text has no kind."""
    return isinstance(text, Notice) and text.kind == kind


def noticed(kind: MessageKind, field: str, texts: Iterable[str], level: Level = "note") -> list[Notice]:
    """Plain texts as messages of this level. A text that is already a message keeps its own."""
    return [text if isinstance(text, Notice) else Notice(kind, field, text, level=level) for text in texts]


def ranked(messages: Iterable[str]) -> list[Notice]:
    """Each message once, the most serious first. A plain text counts as a warning."""
    unique = dict.fromkeys(noticed("unusual", "", messages, "warning"))
    return sorted(unique, key=lambda message: (_RANK[message.level], _RANK[message.kind]))


def warnings_among(messages: Iterable[str]) -> list[Notice]:
    """Without the notes, and ranked."""
    return [message for message in ranked(messages) if message.level != "note"]


def message_lists(messages: Iterable[str]) -> dict[str, list[Any]]:
    """For JSON: every message as text under `warnings`, and as a record under `messages`."""
    in_order = ranked(messages)
    return {"warnings": in_order, "messages": [message.to_dict() for message in in_order]}
