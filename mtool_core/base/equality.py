"""`==` for results that hold arrays."""

import dataclasses
from typing import Any, TypeVar

import numpy as np

Class = TypeVar("Class", bound=type)


def same(a: Any, b: Any) -> bool:
    """Equal throughout. NaN stands for no value, so it equals itself."""
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        a, b = np.asarray(a), np.asarray(b)
        return np.array_equal(a, b, equal_nan=a.dtype.kind == b.dtype.kind == "f")
    if dataclasses.is_dataclass(a) and type(a) is type(b):
        names = [item.name for item in dataclasses.fields(a) if item.compare]
        return all(same(getattr(a, name), getattr(b, name)) for name in names)
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(same(value, b[key]) for key, value in a.items())
    if isinstance(a, list | tuple) and type(a) is type(b):
        return len(a) == len(b) and all(map(same, a, b))
    return bool(a == b or (a != a and b != b))


def by_value(kind: Class) -> Class:
    """Put it above `@dataclass`, whose own `==` fails on arrays."""

    def equals(self: object, other: object) -> Any:
        return same(self, other) if type(other) is type(self) else NotImplemented

    kind.__eq__ = equals  # type: ignore[method-assign, assignment]
    return kind
