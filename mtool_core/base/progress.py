"""Telling a caller how far some slow work has come, without passing a callback through every layer."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_LISTENER: ContextVar[Callable[[float], object] | None] = ContextVar("listener", default=None)


@contextmanager
def watching(listener: Callable[[float], object]) -> Iterator[None]:
    """`listener` is called with the fraction done."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def report_progress(done: float) -> None:
    if listener := _LISTENER.get():
        listener(min(done, 1))
