"""A few engine processes. Each has a thread that feeds it calls in order of arrival, and replaces it when it dies."""

import logging
import queue
import threading
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.util import Finalize

from tutor.workers.process import DiedError, EngineProcess

_LOOK_SECONDS = 0.5
"""How often an idle process is looked at, and a failed start is tried again."""
_TRIES = 3
_CRASHES_TO_BLAME_THE_CALL = 2

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Health:
    running: int
    """Processes that are idle or at work."""
    waiting: int
    """Calls that no process has taken yet."""
    deaths: int
    """Processes lost so far, apart from those that were killed for taking too long."""


@dataclass
class _Call:
    request: bytes
    seconds: float
    reply: Future[bytes] = field(default_factory=Future)


class _Keeper:
    """Keeps one process running."""

    def __init__(self, calls: queue.Queue[_Call], stopping: threading.Event) -> None:
        self._calls, self._stopping = calls, stopping
        self.process: EngineProcess | None = None
        self.starting = threading.Lock()
        self.cannot_start = False
        self.deaths = 0

    def look_after_process(self) -> None:
        with suppress(DiedError):
            self._live_process()

    def take_call(self) -> None:
        """Answer the next call, if one comes soon."""
        try:
            call = self._calls.get(timeout=_LOOK_SECONDS)
        except queue.Empty:
            return
        try:
            call.reply.set_result(self._answer(call))
        except Exception as error:
            call.reply.set_exception(error)

    def _answer(self, call: _Call) -> bytes:
        """Make the call, and again in a new process if this one dies. The engine stores nothing, so that is safe."""
        crashes = 0
        for _ in range(_TRIES):
            try:
                return self._live_process().call(call.request, call.seconds)
            except TimeoutError:
                self.process = None
                raise
            except DiedError as death:
                crashes += death.is_crash
                if crashes == _CRASHES_TO_BLAME_THE_CALL:
                    raise
        raise DiedError

    def _live_process(self) -> EngineProcess:
        with self.starting:
            if self._stopping.is_set():
                raise DiedError
            if self.process and not self.process.is_alive:
                _log.error("An engine process died, and is being replaced")
                self.process.close()
                self.process = None
                self.deaths += 1
            if self.process is None:
                self.process = self._start()
            return self.process

    def _start(self) -> EngineProcess:
        try:
            process = EngineProcess()
        except DiedError:
            if not self.cannot_start:
                _log.exception("An engine process cannot be started")
            self.cannot_start = True
            raise
        self.cannot_start = False
        return process


class Pool:
    def __init__(self, size: int) -> None:
        self._calls: queue.Queue[_Call] = queue.Queue()
        self._stopping = threading.Event()
        self._keepers = [_Keeper(self._calls, self._stopping) for _ in range(size)]
        # Unlike `atexit`, this also runs in a forked child, and before multiprocessing ends the engine processes.
        Finalize(None, self._stop_replacing, exitpriority=0)
        for keeper in self._keepers:
            threading.Thread(target=self._run, args=[keeper], name="engine keeper", daemon=True).start()

    def call(self, request: bytes, seconds: float) -> bytes:
        """Wait for a process, which then has `seconds` to reply. Raises `TimeoutError` or `DiedError`."""
        call = _Call(request, seconds)
        self._calls.put(call)
        return call.reply.result()

    def health(self) -> Health:
        running = sum(keeper.process is not None for keeper in self._keepers)
        deaths = sum(keeper.deaths for keeper in self._keepers)
        return Health(running, self._calls.qsize(), deaths)

    @property
    def cannot_start(self) -> bool:
        return all(keeper.cannot_start for keeper in self._keepers)

    def _run(self, keeper: _Keeper) -> None:
        while not self._stopping.is_set():
            keeper.look_after_process()
            # A keeper without a process leaves the calls to the others. If none has one, the calls must fail.
            if keeper.process or self.cannot_start:
                keeper.take_call()
            else:
                self._stopping.wait(_LOOK_SECONDS)

    def _stop_replacing(self) -> None:
        self._stopping.set()
        for keeper in self._keepers:
            with keeper.starting:  # A process that is just starting must be there when the others are ended.
                pass
