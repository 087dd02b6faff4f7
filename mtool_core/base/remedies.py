"""What a user can do about a message, as data. Each interface shows a remedy in its own way."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple


class Remedy(NamedTuple):
    """An option, with its value, that would settle the problem in a message.

    A `Notice` and an `InputError` list theirs in `.remedies`. Python shows a remedy as a keyword, the command line
    as a flag, and the app as a button. To apply one in Python, repeat the call with that keyword.

    Attributes
    ----------
    action
        What it does, in words that can follow "To", such as "hold t0 at 0".
    option
        The option's keyword in Python, such as "fix_t0".
    value
        The value to give to the option. It is None if only the user knows the value.
    key
        For an option that is a mapping, such as `columns`, the entry that gets the value. Otherwise it is empty.

    Examples
    --------
    >>> remedy = Remedy("hold t0 at 0", "fix_t0", 0)
    >>> remedy.as_keyword, remedy.is_complete
    ('fix_t0=0', True)

    An option that is a mapping has a key:

    >>> print(Remedy('ignore "amax"', "columns", "ignore", key="amax").as_keyword)
    columns={'amax': 'ignore'}

    A remedy without a value needs one from the user:

    >>> remedy = Remedy("give tmax from another source", "tmax")
    >>> remedy.as_keyword, remedy.is_complete
    ('tmax=...', False)
    """

    action: str
    option: str
    value: str | float | bool | None = None
    key: str = ""

    @property
    def as_keyword(self) -> str:
        """The remedy as a keyword argument in Python. Three dots stand for a value that the user must choose."""
        value = "..." if self.value is None else repr(self.value)
        if self.entry:
            return f"{self.option}={{{self.entry!r}: {value}}}"
        return f"{self.option}={value}"

    @property
    def entry(self) -> str:
        """The key, or the placeholder HEADER if the option needs a column that the user must name."""
        if self.key:
            return self.key
        return "HEADER" if self.option in ("columns", "where") else ""

    @property
    def is_complete(self) -> bool:
        """Whether the remedy can be applied without asking the user for a value or a column."""
        return self.value is not None and self.entry == self.key

    def to_dict(self) -> dict[str, Any]:
        """Return the action, option, value and key by name, as they stand in mtool's JSON."""
        return self._asdict()


def with_remedies(
    text: str, remedies: Iterable[Remedy], spelling: Callable[[Remedy], str] | None = None
) -> str:
    """Return the text, followed by a sentence for each remedy.

    `spelling` writes the option of a remedy. Without it, the option is written as a Python keyword.
    """
    sentences = [text]
    for remedy in remedies:
        option = spelling(remedy) if spelling else _in_python(remedy)
        if remedy.entry != remedy.key:
            option += f", where {remedy.entry} is the name of the column"
        sentences.append(f"To {remedy.action}, use {option}.")
    return " ".join(sentences)


def _in_python(remedy: Remedy) -> str:
    if remedy.value is None and not remedy.entry:
        return f"the keyword {remedy.option}"  # `tmax=...` would run into the full stop
    return remedy.as_keyword


def read_as(label: str, role: str, meaning: str = "") -> Remedy:
    """Return the remedy that reads the column `label` as `role`, which may have a unit, as in `weight:kg`."""
    return Remedy(f'read "{label}" as {meaning or role}', "columns", role, label)


def ignore_column(label: str, action: str = "") -> Remedy:
    """Return the remedy that leaves out the column with the header `label`."""
    return Remedy(action or f'ignore "{label}"', "columns", "ignore", label)


def only_rows(label: str, value: str | None = None) -> Remedy:
    """Return the remedy that reads only the rows with one value in the column with the header `label`."""
    if value:
        action = f'read only the rows where "{label}" is "{value}"'
    else:
        action = f'read only one group of "{label}"'
    return Remedy(action, "where", value, label)
