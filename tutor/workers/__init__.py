"""Run the engine in a process that can be killed, under a memory cap.

The engine watches its own deadline, but it cannot interrupt one long call into a library. This can.
"""

import os
import pickle
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import Any, TypeVar

from tutor.errors import NoEngineError, TutorError, UndecidedError
from tutor.workers.pool import Health, Pool
from tutor.workers.process import MEMORY_BYTES, DiedError, collect_less_often

__all__ = [
    "KILL_SECONDS",
    "MEMORY_BYTES",
    "collect_less_often",
    "health",
    "inline",
    "is_ready",
    "run",
    "serve",
    "set_pool_size",
    "taking_turns",
]

KILL_SECONDS = 12
"""Above the engine's own deadlines for solving and checking together."""
_OUT_OF_MEMORY = "The calculation needs more memory than is allowed."

Result = TypeVar("Result")
Turn = Callable[[], AbstractContextManager[None]]

_pool_size = 2
_pools: dict[int, Pool] = {}
_lock = threading.Lock()
_is_inline = ContextVar("inline", default=False)
_turn: ContextVar[Turn] = ContextVar("turn", default=nullcontext)


def set_pool_size(processes: int) -> None:
    """Choose how many engine processes this process gets. Call it before the first `run`."""
    global _pool_size
    _pool_size = processes


def _pool() -> Pool:
    """This process's pool, started on first use. A pool does not survive a fork."""
    with _lock:
        if os.getpid() not in _pools:
            _pools[os.getpid()] = Pool(_pool_size)
        return _pools[os.getpid()]


def health() -> Health:
    """How this process's pool stands. It starts the pool if need be."""
    return _pool().health()


def is_ready(patience_seconds: float) -> bool:
    """Whether an engine process is running. It waits for one that is just starting."""
    pool = _pool()
    deadline = time.monotonic() + patience_seconds
    while not pool.health().running:
        if pool.cannot_start or time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True


@contextmanager
def inline() -> Iterator[None]:
    """Make `run` call the function in this process, with no kill timer. It is not for what a student typed."""
    token = _is_inline.set(True)
    try:
        yield
    finally:
        _is_inline.reset(token)


@contextmanager
def taking_turns(turn: Turn) -> Iterator[None]:
    """Make each `run` of this thread happen inside `with turn():`, which may hold it back or refuse it."""
    token = _turn.set(turn)
    try:
        yield
    finally:
        _turn.reset(token)


def run(function: Callable[..., Result], *arguments: object, seconds: float | None = None) -> Result:
    """Call the function in an engine process, and again in another if that one dies.

    Raises `UndecidedError` if the call takes too much memory, or more than `seconds`, by default `KILL_SECONDS`.
    Raises `NoEngineError` if no process could finish it, which must never become a verdict.
    """
    if _is_inline.get():
        return function(*arguments)
    request = pickle.dumps((function, arguments))
    with _turn.get()():
        reply = _reply_to(request, seconds or KILL_SECONDS)
    result: Result
    result, error = pickle.loads(reply)
    if isinstance(error, MemoryError):
        raise UndecidedError(_OUT_OF_MEMORY)
    if error is not None:
        raise error
    return result


def _reply_to(request: bytes, seconds: float) -> bytes:
    try:
        return _pool().call(request, seconds)
    except TimeoutError:
        raise UndecidedError("The calculation is too large to finish in the time allowed.") from None
    except DiedError as death:
        if death.is_crash:  # flint aborts when it is refused memory.
            raise UndecidedError(_OUT_OF_MEMORY) from None
        raise NoEngineError("The server cannot calculate just now. Try again in a moment.") from None


def serve(request: dict[str, Any], checking: bool) -> dict[str, Any]:
    """Answer a request with a solution or a verdict. An answer that takes too long is undecided, never wrong."""
    try:
        return run(_serve, request, checking)
    except UndecidedError as error:
        if not checking:
            raise
        return _undecided(error)


def _serve(request: dict[str, Any], checking: bool) -> dict[str, Any]:
    from tutor import api

    return api.serve_check(request) if checking else api.serve_solve(request)


def _undecided(error: TutorError) -> dict[str, Any]:
    from tutor.checking.verdict import verdict_for_error

    return verdict_for_error(error).to_dict()
