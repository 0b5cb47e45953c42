"""Which job processes are alive, on any node. Each keeps a row among the counters from expiring."""

import time

from sqlalchemy import Engine, delete, func, select

from tutor.classroom.storage.database import insert_into
from tutor.classroom.storage.models import Counter

BEAT_SECONDS = 10
SILENT_SECONDS = 30
"""After so long without a beat, a process counts as dead."""
_PREFIX = "worker "


def beat(engine: Engine, name: str) -> None:
    expires = time.time() + SILENT_SECONDS
    row = insert_into(engine, Counter).values(key=_PREFIX + name, count=1, expires=expires)
    with engine.begin() as connection:
        connection.execute(row.on_conflict_do_update(index_elements=[Counter.key], set_={"expires": expires}))


def sign_off(engine: Engine, name: str) -> None:
    with engine.begin() as connection:
        connection.execute(delete(Counter).filter_by(key=_PREFIX + name))


def count_alive(engine: Engine) -> int:
    query = select(func.count()).where(Counter.key.startswith(_PREFIX), Counter.expires >= time.time())
    with engine.connect() as connection:
        return connection.scalar(query) or 0
