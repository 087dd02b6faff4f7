"""`==` for results that hold arrays."""

import dataclasses
from typing import Any, TypeVar

import numpy as np

Class = TypeVar("Class", bound=type)


def same(a: Any, b: Any) -> bool:
    """Return whether two values are equal in every part. NaN stands for no value, so it equals itself."""
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return _same_arrays(np.asarray(a), np.asarray(b))
    if dataclasses.is_dataclass(a) and type(a) is type(b):
        return _same_fields(a, b)
    if isinstance(a, dict) and isinstance(b, dict):
        return _same_entries(a, b)
    if isinstance(a, list | tuple) and type(a) is type(b):
        return len(a) == len(b) and all(map(same, a, b))
    return bool(a == b or (a != a and b != b))  # only NaN differs from itself


def _same_arrays(first: np.ndarray, second: np.ndarray) -> bool:
    both_hold_floats = first.dtype.kind == second.dtype.kind == "f"
    return np.array_equal(first, second, equal_nan=both_hold_floats)


def _same_fields(first: Any, second: Any) -> bool:
    names = [field.name for field in dataclasses.fields(first) if field.compare]
    return all(same(getattr(first, name), getattr(second, name)) for name in names)


def _same_entries(first: dict[Any, Any], second: dict[Any, Any]) -> bool:
    return first.keys() == second.keys() and all(same(value, second[key]) for key, value in first.items())


def by_value(kind: Class) -> Class:
    """Make `==` compare a dataclass with `same`, and return the class.

    Put this decorator above `@dataclass`, whose own `==` fails on arrays.
    """

    def equals(self: object, other: object) -> Any:
        if type(other) is not type(self):
            return NotImplemented
        return same(self, other)

    kind.__eq__ = equals  # type: ignore[method-assign, assignment]
    return kind
