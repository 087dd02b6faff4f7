"""What a user can do about a message, as data. Each interface shows a remedy in its own way."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple


class Remedy(NamedTuple):
    """One option, with the value that settles a problem.

    Attributes
    ----------
    action
        What it does, in words that can follow "To": `fix t0 at 0`.
    option
        The option's keyword in Python, such as `fix_t0`.
    value
        None if only the user knows the value.
    key
        For an option that is a mapping, such as `columns`, the entry that gets the value.
    """

    action: str
    option: str
    value: str | float | bool | None = None
    key: str = ""

    @property
    def as_keyword(self) -> str:
        """`fix_t0=0`, `columns={'amax': 'ignore'}`, `tmax=...`."""
        value = "..." if self.value is None else repr(self.value)
        return f"{self.option}={{{self.entry!r}: {value}}}" if self.entry else f"{self.option}={value}"

    @property
    def entry(self) -> str:
        """The key, or a placeholder where the user must name the column."""
        return self.key or ("HEADER" if self.option in ("columns", "where") else "")

    @property
    def is_complete(self) -> bool:
        """Whether it can be applied without asking the user for anything."""
        return self.value is not None and self.entry == self.key

    def to_dict(self) -> dict[str, Any]:
        return self._asdict()


def with_remedies(
    text: str, remedies: Iterable[Remedy], spelling: Callable[[Remedy], str] | None = None
) -> str:
    """The text, and a sentence for each remedy. `spelling` writes its option: by default as a Python keyword."""
    sentences = [f"To {one.action}, use {spelling(one) if spelling else one.as_keyword}." for one in remedies]
    return " ".join([text, *sentences])


def read_as(label: str, role: str, meaning: str = "") -> Remedy:
    """Read the column with this header as `role`, which may have a unit, as in `weight:kg`."""
    return Remedy(f'read "{label}" as {meaning or role}', "columns", role, label)


def ignore_column(label: str, action: str = "") -> Remedy:
    """Leave out the column with this header."""
    return Remedy(action or f'ignore "{label}"', "columns", "ignore", label)


def only_rows(label: str, value: str | None = None) -> Remedy:
    """Read only the rows that have one value in the column with this header."""
    action = (
        f'read only the rows where "{label}" is "{value}"' if value else f'read only one group of "{label}"'
    )
    return Remedy(action, "where", value, label)
