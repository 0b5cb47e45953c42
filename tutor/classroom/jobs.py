"""The queue of long work, and the process that works it off."""

import logging
from collections.abc import Callable
from datetime import timedelta

from huey import crontab
from sqlalchemy import Engine
from sqlalchemy.orm import Session

from tutor.classroom import lti
from tutor.classroom.assignments import issuing
from tutor.classroom.grading import verdicts
from tutor.classroom.paper import printing
from tutor.classroom.storage.queue import open_queue

_log = logging.getLogger(__name__)


class Jobs:
    def __init__(self, engine: Engine) -> None:
        self.engine, self.huey = engine, open_queue(engine)
        self._print = self.huey.task(name="print")(self._advance_printing)
        self._issue = self.huey.task(name="issue")(self._issue_some)
        self._exchange = self.huey.task(name="exchange")(self._advance_exchange)
        self.huey.periodic_task(crontab(), name="recover")(self._recover_stalled)
        self.huey.storage.close()  # A connection must not cross a fork.

    def print(self, worksheet: int) -> None:
        for lane in range(printing.LANES):
            self._enqueue(self._print, worksheet, lane)

    def issue_ahead(self) -> None:
        self._enqueue(self._issue)

    def exchange(self, link: int) -> None:
        """Read a linked course's class list if that is wanted, and send its grades."""
        self._enqueue(self._exchange, link)

    def _enqueue(self, task: Callable[..., object], *arguments: int) -> None:
        try:
            task(*arguments)
        except Exception:  # The work is in the database, and the next recovery finds it.
            _log.exception("The queue is not available")

    def _issue_some(self) -> None:
        with Session(self.engine, expire_on_commit=False) as session:
            if issuing.issue_ahead(session):
                self._issue()

    def _advance_printing(self, worksheet: int, lane: int) -> None:
        with Session(self.engine, expire_on_commit=False) as session:
            if printing.advance(session, worksheet, lane):
                self._print(worksheet, lane)

    def _advance_exchange(self, link: int) -> None:
        from tutor.classroom.lti import exchange

        with Session(self.engine, expire_on_commit=False) as session:
            if exchange.advance(session, link):
                self._exchange(link)

    def _recover_stalled(self) -> None:
        self.recover(printing.STALLED_AFTER)

    def recover(self, idle_for: timedelta) -> None:
        """A task that was running when its worker died is gone from the queue."""
        with Session(self.engine) as session:
            for worksheet in printing.unfinished(session, idle_for):
                self.print(worksheet)
            verdicts.grade_abandoned(session, min(idle_for, verdicts.ABANDONED_AFTER))
            if not self.huey.pending_count():
                self.issue_ahead()
            if lti.IS_INSTALLED:
                from tutor.classroom.lti import exchange

                for link in exchange.due(session):
                    self.exchange(link)

    def work(self, processes: int) -> None:
        self.recover(timedelta())
        self.huey.storage.close()
        self.engine.dispose()
        self.huey.create_consumer(workers=processes, worker_type="process", max_delay=0.5).run()
