"""Run the engine in a process that can be killed, under a memory cap.

The engine watches its own deadline, but it cannot interrupt one long call into a library. This can.
"""

import atexit
import gc
import multiprocessing
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, TypeVar

from pebble import ProcessExpired, ProcessPool

from tutor.errors import TutorError, UndecidedError

KILL_SECONDS = 12
"""Above the engine's own deadlines for solving and checking together."""
MEMORY_BYTES = 2**30
_PROCESSES = 2

Result = TypeVar("Result")

_pools: dict[int, ProcessPool] = {}
_lock = threading.Lock()
_is_inline = ContextVar("inline", default=False)


def collect_less_often() -> None:
    """A solution is thousands of small objects, and each full collection would also walk all of sympy."""
    gc.freeze()
    gc.set_threshold(20_000)


def _prepare() -> None:
    collect_less_often()
    # Windows has no such limit, and macOS refuses it.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))


def _pool() -> ProcessPool:
    """One for each process, since a pool does not survive the server's fork."""
    with _lock:
        if os.getpid() not in _pools:
            context: Any = multiprocessing.get_context("forkserver" if os.name == "posix" else "spawn")
            context.set_forkserver_preload(["tutor.render.warm"])
            _pools[os.getpid()] = pool = ProcessPool(_PROCESSES, initializer=_prepare, context=context)
            atexit.register(pool.stop)
        return _pools[os.getpid()]


@contextmanager
def inline() -> Iterator[None]:
    """For our own input, in a process that is about to fork and so must not start a pool."""
    token = _is_inline.set(True)
    try:
        yield
    finally:
        _is_inline.reset(token)


def run(function: Callable[..., Result], *arguments: object, seconds: float | None = None) -> Result:
    """Raises `UndecidedError` if the worker had to be stopped: after `seconds`, which is `KILL_SECONDS` by default."""
    if _is_inline.get():
        return function(*arguments)
    try:
        result: Result = _pool().schedule(function, list(arguments), timeout=seconds or KILL_SECONDS).result()
    except TimeoutError:
        raise UndecidedError("The calculation is too large to finish in the time allowed.") from None
    except (ProcessExpired, MemoryError):
        raise UndecidedError("The calculation needs more memory than is allowed.") from None
    return result


def serve(request: dict[str, Any], checking: bool) -> dict[str, Any]:
    """A solution or a verdict. An answer whose worker was stopped is undecided, never wrong."""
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
