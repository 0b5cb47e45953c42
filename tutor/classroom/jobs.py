"""The queue of long work, and the process that works it off."""

import logging
import os
from collections.abc import Callable
from datetime import timedelta

from huey import Huey, PostgresHuey, RedisHuey, SqliteHuey, crontab
from sqlalchemy import Engine
from sqlalchemy.orm import Session

from tutor.classroom import lti, upkeep
from tutor.classroom.accounts.accounts import digest
from tutor.classroom.paper import printing
from tutor.classroom.storage.database import lock_schema, secret_key
from tutor.errors import SetupError

QUEUE_VARIABLE = "TUTOR_QUEUE"

_log = logging.getLogger(__name__)


def _huey_for(engine: Engine) -> Huey:
    """Beside the data, unless a Redis is named."""
    if url := os.environ.get(QUEUE_VARIABLE):
        try:
            # Installations that share a Redis must not take each other's tasks.
            return RedisHuey(f"ztutor{digest(secret_key(engine))[:12]}", results=False, url=url)
        except Exception as error:
            raise SetupError(f"{QUEUE_VARIABLE} must be a redis:// URL, and needs the extra `redis`.") from error
    if engine.dialect.name == "sqlite":
        return SqliteHuey("ztutor", results=False, filename=f"{engine.url.database}-queue", timeout=30)
    with engine.begin() as connection:
        lock_schema(connection)  # Huey creates its tables.
        return PostgresHuey(
            "ztutor", results=False, dsn=engine.url.set(drivername="postgresql").render_as_string(False)
        )


class Jobs:
    def __init__(self, engine: Engine) -> None:
        self.engine, self.huey = engine, _huey_for(engine)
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
            if upkeep.issue_ahead(session):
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
            upkeep.grade_abandoned(session, min(idle_for, upkeep.ABANDONED_AFTER))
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
