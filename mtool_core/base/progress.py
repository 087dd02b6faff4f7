"""Telling a caller how far some slow work has come, without passing a callback through every layer."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_LISTENER: ContextVar[Callable[[float], object] | None] = ContextVar("listener", default=None)


@contextmanager
def watching(listener: Callable[[float], object]) -> Iterator[None]:
    """Inside this `with` block, call `listener` with the fraction done whenever work reports progress."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def report_progress(done: float) -> None:
    """Pass the fraction done, from 0 to 1, to the listener if there is one."""
    listener = _LISTENER.get()
    if listener:
        listener(min(done, 1))
