"""A message as a record, so that code decides by its level, kind and field, and never by its wording.

| Level   | Use it when                                                       |
| ------- | ----------------------------------------------------------------- |
| error   | There is no result, or a value was refused                        |
| warning | This result may be materially wrong, and the user can act on that |
| note    | It records what was read, converted or assumed                    |

A caveat that holds for every run of a method is not a message. It belongs with the method's assumptions.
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
_RANK = {name: rank for rank, name in enumerate((*get_args(Level), *get_args(MessageKind)))}


class Notice(str):
    """A message about a result. Each item of a result's `.warnings` is one.

    It is a string that holds its own text, so it can be printed, searched and joined like any other string.
    In a program, decide by `level`, `kind` and `field`, because the wording may change between releases.
    `Notice(kind, field, text, *remedies)` makes a warning, and `Notice.note(...)` makes a note.

    Attributes
    ----------
    level
        "error" if a value was refused, "warning" if the result may be materially wrong,
        or "note" for a record of what was read, converted or assumed.
    kind
        What it is about, such as "unusual" or "conflict". `MessageKind` lists and explains all the kinds.
    field
        The input or option that it is about, such as "linf". It is empty if there is no single one.
    text
        The message as a plain string.
    remedies
        A `Remedy` for each option that would settle the problem. The text does not name them.
    core
        The text without any prefix such as "Males: ". A repeated message is recognised by it.

    Examples
    --------
    >>> import mtool_core as mt
    >>> message = mt.estimate(tmax=28, linf=640).warnings[0]
    >>> print(message)
    linf is 640 cm, which few fish reach. Is it in mm?
    >>> message.level, message.kind, message.field
    ('warning', 'unusual', 'linf')
    """

    level: Level
    kind: MessageKind
    field: str
    remedies: tuple[Remedy, ...]
    core: str

    def __new__(
        cls, kind: MessageKind, field: str, text: str, *remedies: Remedy, level: Level = "warning"
    ) -> "Notice":
        """Make a message, which is a warning unless `level` says otherwise."""
        notice = super().__new__(cls, text)
        notice.level = level
        notice.kind = kind
        notice.field = field
        notice.remedies = remedies
        notice.core = text.core if isinstance(text, Notice) else text
        return notice

    @classmethod
    def note(cls, kind: MessageKind, field: str, text: str, *remedies: Remedy) -> "Notice":
        """Return a message of the level "note", which only records what was done."""
        return cls(kind, field, text, *remedies, level="note")

    def __reduce__(self) -> tuple[type, tuple[str, str, str], dict[str, Any]]:
        return Notice, (self.kind, self.field, self.text), dict(vars(self))

    @property
    def text(self) -> str:
        """The message as a plain string, without its remedies."""
        return str(self)

    def after(self, prefix: str) -> "Notice":
        """Return the same message with `prefix` before its text.

        Examples
        --------
        >>> message = Notice("unusual", "k", "Check k.").after("Males: ")
        >>> message.text, message.core
        ('Males: Check k.', 'Check k.')
        """
        notice = Notice(self.kind, self.field, prefix + self, *self.remedies, level=self.level)
        notice.core = self.core
        return notice

    def at_level(self, level: Level) -> "Notice":
        """Return the same message at another level, for a case where it matters more or less than usual."""
        return Notice(self.kind, self.field, self, *self.remedies, level=level)

    def to_dict(self) -> dict[str, Any]:
        """Return the message as it stands under `messages` in mtool's JSON.

        Examples
        --------
        >>> Notice.note("filled", "tm", "tm was derived.").to_dict()
        {'level': 'note', 'kind': 'filled', 'field': 'tm', 'text': 'tm was derived.', 'remedies': []}
        """
        return {
            "level": self.level,
            "kind": self.kind,
            "field": self.field,
            "text": self.text,
            "remedies": [remedy.to_dict() for remedy in self.remedies],
        }


def is_kind(text: str, kind: MessageKind) -> bool:
    """Return whether `text` is a message of this kind. A plain string has no kind."""
    return isinstance(text, Notice) and text.kind == kind


def noticed(kind: MessageKind, field: str, texts: Iterable[str], level: Level = "note") -> list[Notice]:
    """Return plain texts as messages of this kind, field and level. A text that is already a message is kept."""
    return [text if isinstance(text, Notice) else Notice(kind, field, text, level=level) for text in texts]


def ranked(messages: Iterable[str]) -> list[Notice]:
    """Return each message once, the most serious first. A plain text counts as a warning."""
    unique = dict.fromkeys(noticed("unusual", "", messages, "warning"))
    return sorted(unique, key=lambda message: (_RANK[message.level], _RANK[message.kind]))


def warnings_among(messages: Iterable[str]) -> list[Notice]:
    """Return the errors and warnings without the notes, the most serious first."""
    return [message for message in ranked(messages) if message.level != "note"]


def message_lists(messages: Iterable[str]) -> dict[str, list[Any]]:
    """Return every message for JSON: as text under `warnings`, and as a record under `messages`."""
    in_order = ranked(messages)
    return {"warnings": in_order, "messages": [message.to_dict() for message in in_order]}
