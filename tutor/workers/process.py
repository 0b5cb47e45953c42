"""One engine process. It has a pipe of its own and shares no lock, so its death harms no other."""

import gc
import multiprocessing
import os
import pickle
import signal
import threading
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

MEMORY_BYTES = 2**30
_START_SECONDS = 60
_ORPHAN_SECONDS = 2
"""How long past its deadline a call goes on if the parent is no longer there to kill it."""
_CRASH_SIGNALS = ("SIGABRT", "SIGSEGV", "SIGBUS", "SIGFPE", "SIGILL")

# Starting a process also reads the exit codes of all the others, and each code can be read only once.
_bookkeeping = threading.Lock()


class DiedError(Exception):
    """The process ended without an answer. `is_crash` says that it broke by itself, and was not killed."""

    def __init__(self, is_crash: bool = False) -> None:
        super().__init__()
        self.is_crash = is_crash


class EngineProcess:
    def __init__(self) -> None:
        """Start the process, and wait until it can take a call. Raises `DiedError` if it cannot."""
        context: Any = multiprocessing.get_context("forkserver" if os.name == "posix" else "spawn")
        context.set_forkserver_preload(["tutor.render.warm"])
        try:
            self._pipe, far_end = context.Pipe()
            self._process = context.Process(target=_answer_calls, args=[far_end], daemon=True)
            with far_end, _bookkeeping:
                self._process.start()
            self._receive(_START_SECONDS)
        except (OSError, EOFError) as error:
            raise DiedError from error

    @property
    def is_alive(self) -> bool:
        """Whether the idle process can take a call. It counts as dead once the fork server that made it is."""
        with _bookkeeping:
            return bool(self._process.is_alive()) and not self._pipe.closed and not self._pipe.poll()

    def call(self, request: bytes, seconds: float) -> bytes:
        """Send a pickled call, and return its pickled outcome. Raises `TimeoutError` or `DiedError`."""
        try:
            self._pipe.send((request, seconds))
            return self._receive(seconds)
        except TimeoutError:
            raise
        except (OSError, EOFError):
            self.close()
            raise DiedError(self._has_crashed()) from None

    def close(self) -> None:
        """Let the idle process end."""
        self._pipe.close()

    def _receive(self, seconds: float) -> bytes:
        if self._pipe.poll(seconds):
            reply: bytes = self._pipe.recv_bytes()
            return reply
        # Not `Process.kill`, which does nothing once the fork server is dead.
        with suppress(ProcessLookupError):
            os.kill(self._process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        self.close()
        raise TimeoutError

    def _has_crashed(self) -> bool:
        with _bookkeeping:
            self._process.join(1)
            code = self._process.exitcode
        crash_codes = [-getattr(signal, name) for name in _CRASH_SIGNALS if hasattr(signal, name)]
        return code in (1, *crash_codes)


def collect_less_often() -> None:
    """Tune the garbage collector: a solution is thousands of small objects, and each full pass walks all of sympy."""
    gc.freeze()
    gc.set_threshold(20_000)


def _cap_memory() -> None:
    # Windows has no such limit, and macOS refuses it.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))


def _end_in(seconds: float) -> None:
    """Have the system end this process, even inside a library. Zero calls that off."""
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_REAL, seconds)


def _outcome(request: bytes) -> bytes:
    """Make the call. Returns its result and its error as a pickled pair."""
    try:
        function, arguments = pickle.loads(request)
        return pickle.dumps((function(*arguments), None))
    except Exception as error:
        error.add_note("".join(traceback.format_tb(error.__traceback__)))
        return pickle.dumps((None, error))


def _answer_calls(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent to act on.
    collect_less_often()
    _cap_memory()
    with suppress(EOFError, OSError):  # The parent has closed the pipe, or died.
        pipe.send_bytes(b"ready")
        while True:
            request, seconds = pipe.recv()
            _end_in(seconds + _ORPHAN_SECONDS)
            reply = _outcome(request)
            _end_in(0)
            pipe.send_bytes(reply)
