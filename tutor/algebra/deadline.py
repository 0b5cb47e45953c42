"""Time limits that long calculations look at as they go."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from tutor.errors import UndecidedError

_NEVER = float("inf")
_OUT_OF_TIME = "The calculation is too large to finish in the time allowed."

_end: ContextVar[float] = ContextVar("deadline", default=_NEVER)
_processor_end: ContextVar[float] = ContextVar("processor deadline", default=_NEVER)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Limit the time on the clock."""
    token = _end.set(min(_end.get(), time.monotonic() + seconds))
    try:
        yield
    finally:
        _end.reset(token)


@contextmanager
def processor_limit(seconds: float) -> Iterator[None]:
    """Limit this thread's CPU time, which a busy machine does not use up."""
    token = _processor_end.set(min(_processor_end.get(), time.thread_time() + seconds))
    try:
        yield
    finally:
        _processor_end.reset(token)


def checkpoint() -> None:
    """Raise `UndecidedError` if a limit has passed."""
    if time.monotonic() > _end.get():
        raise UndecidedError(_OUT_OF_TIME)
    processor_end = _processor_end.get()
    if processor_end != _NEVER and time.thread_time() > processor_end:
        raise UndecidedError(_OUT_OF_TIME)
