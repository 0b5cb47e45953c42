"""What the processes of a job worker do: some take tasks from the queue, and one sweeps for work that was left."""

import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from datetime import timedelta

from sqlalchemy import Engine
from sqlalchemy.exc import SQLAlchemyError

from tutor import workers
from tutor.classroom.jobs import Jobs
from tutor.classroom.paper.printing import STALLED_AFTER
from tutor.classroom.storage import heartbeats

SWEEP_SECONDS = 60
LONGEST_TASK_SECONDS = 600
"""A process that is stuck for so long is ended by the system, and its supervisor starts another."""
_IDLE_SECONDS = 0.25
_RETRY_SECONDS = 2

_log = logging.getLogger(__name__)


def take_tasks(jobs: Jobs, name: str) -> None:
    """Work the queue off until SIGTERM, which lets the task in hand finish. `name` is unique on all nodes."""
    os.nice(10)  # Students' requests come first.
    stops: list[int] = []
    signal.signal(signal.SIGTERM, lambda number, _: stops.append(number))
    heart = _Heart(jobs, name)
    try:
        while not stops:
            signal.alarm(LONGEST_TASK_SECONDS)
            _take_task(jobs, heart)
    finally:
        heart.stop()


def sweep(jobs: Jobs) -> None:
    """Recover all unfinished work now, and then each minute what has stalled.

    It keeps its priority, because an answer that is graded too slowly would be undecided.
    """
    workers.set_pool_size(1)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    idle_for = timedelta()
    while True:
        signal.alarm(LONGEST_TASK_SECONDS)
        try:
            jobs.recover(idle_for)
        except Exception:
            _log.exception("The sweep for unfinished work failed")
        idle_for = STALLED_AFTER
        time.sleep(SWEEP_SECONDS)


class _Heart:
    """Beats as long as the process can reach the queue, also during a long task."""

    def __init__(self, jobs: Jobs, name: str) -> None:
        self._engine, self._name = jobs.engine, name
        self.reaches_queue = False
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()

    def _run(self) -> None:
        pause = _IDLE_SECONDS
        while not self._stopping.wait(pause):
            if self.reaches_queue:
                pause = heartbeats.BEAT_SECONDS
                self._write(heartbeats.beat)
        self._write(heartbeats.sign_off)

    def _write(self, write: Callable[[Engine, str], None]) -> None:
        try:
            write(self._engine, self._name)
        except SQLAlchemyError:
            _log.exception("The worker's heartbeat cannot be written")


def _take_task(jobs: Jobs, heart: _Heart) -> None:
    try:
        task = jobs.huey.dequeue()
    except Exception:
        _log.exception("The queue cannot be read")
        heart.reaches_queue = False
        time.sleep(_RETRY_SECONDS)
        return
    heart.reaches_queue = True
    if task is not None:
        jobs.huey.execute(task)
        jobs.huey.ack(task)
    elif not jobs.huey.storage.blocking:
        time.sleep(_IDLE_SECONDS)
