"""Keeping a node's processes running. The supervisor does nothing else, so there is little that could kill it."""

import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from multiprocessing.process import BaseProcess

from tutor.errors import SetupError

_LOOK_SECONDS = 0.2
_STOP_SECONDS = 25
"""Longer than the web server gives its running requests."""
_STEADY_SECONDS = 10
"""A process that dies younger than this is started again after a pause, which doubles each time."""
_LONGEST_PAUSE_SECONDS = 10
_STOP_SIGNALS = {signal.SIGTERM, signal.SIGINT}

_log = logging.getLogger(__name__)


@dataclass
class Child:
    """A function that is kept running in a forked process. SIGTERM must end it."""

    role: str
    run: Callable[[], None]
    is_essential: bool = False
    """If it keeps dying young, the supervisor gives up, so that the node fails where all can see it."""
    process: BaseProcess | None = None
    starts_at: float = 0
    pause: float = 0


def require_fork() -> None:
    if not hasattr(os, "fork"):
        raise SetupError("The server and the job worker run on Linux and macOS. On Windows, use WSL.")


def supervise(children: Sequence[Child], on_death: Callable[[str], None] = lambda role: None) -> None:
    """Run the children and restart any that ends, until SIGTERM or Ctrl+C. They also stop if this process is killed."""
    received: list[int] = []
    for number in _STOP_SIGNALS:
        signal.signal(number, lambda number, _: received.append(number))
    try:
        while not received:
            for child in children:
                _look_after(child, on_death)
            time.sleep(_LOOK_SECONDS)
    finally:
        _stop([child.process for child in children if child.process])


def _look_after(child: Child, on_death: Callable[[str], None]) -> None:
    if child.process and not child.process.is_alive():
        _log.error("The %s process ended with code %s, and is being restarted", child.role, child.process.exitcode)
        on_death(child.role)
        child.process.close()
        child.process = None
        _put_off(child)
    if child.process is None and time.monotonic() >= child.starts_at:
        _start(child)


def _put_off(child: Child) -> None:
    if time.monotonic() - child.starts_at > _STEADY_SECONDS:
        child.pause = 0
    else:
        child.pause = min(2 * child.pause or _LOOK_SECONDS, _LONGEST_PAUSE_SECONDS)
    if child.is_essential and child.pause == _LONGEST_PAUSE_SECONDS:
        raise SetupError(f"The {child.role} process keeps ending as it starts. The log above says why.")
    child.starts_at = time.monotonic() + child.pause


def _start(child: Child) -> None:
    process = multiprocessing.get_context("fork").Process(target=_run, args=[child, os.getpid()], name=child.role)
    child.starts_at = time.monotonic()
    # Until the child has dropped the supervisor's handlers, which would swallow the signal.
    signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
    try:
        process.start()
        child.process = process
    except OSError:
        _log.exception("A process cannot be started")
        _put_off(child)
    finally:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)


def _run(child: Child, supervisor: int) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The thread keeps the signals blocked, so that they wake the main one.
    threading.Thread(target=_stop_with, args=[supervisor], daemon=True).start()
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
    child.run()


def _stop_with(supervisor: int) -> None:
    while os.getppid() == supervisor:
        time.sleep(_LOOK_SECONDS)
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(_STOP_SECONDS)
    os.kill(os.getpid(), signal.SIGKILL)


def _stop(processes: Sequence[BaseProcess]) -> None:
    deadline = time.monotonic() + _STOP_SECONDS
    for process in processes:
        process.terminate()
    while any(process.is_alive() for process in processes) and time.monotonic() < deadline:
        time.sleep(_LOOK_SECONDS / 4)
    for process in processes:
        process.kill()
        process.join()
