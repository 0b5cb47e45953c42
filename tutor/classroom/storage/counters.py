"""Rate-limit counts in the database, so that they hold across nodes without a Redis."""

import time
from typing import cast

from limits.storage import Storage, storage_from_string
from sqlalchemy import Engine, delete, select
from sqlalchemy.exc import SQLAlchemyError

from tutor.classroom.storage.database import insert_into
from tutor.classroom.storage.models import Counter, digest
from tutor.errors import SetupError
from tutor.settings import RATE_LIMIT_VARIABLE

_REDIS_WAIT_SECONDS = 1


def open_counters(engine: Engine, redis_url: str | None) -> Storage:
    """Open the counts in the Redis if one is named, and otherwise in the database."""
    return redis_counters(redis_url) if redis_url else DatabaseCounters(engine)


def redis_counters(url: str) -> Storage:
    try:
        store = storage_from_string(url, socket_timeout=_REDIS_WAIT_SECONDS, socket_connect_timeout=_REDIS_WAIT_SECONDS)
    except Exception as error:
        raise SetupError(f"{RATE_LIMIT_VARIABLE} must be a redis:// URL, and needs the extra `redis`.") from error
    return cast(Storage, store)


class DatabaseCounters(Storage):
    """Counts that expire. Keys are stored as digests, so they may be secret and of any length."""

    def __init__(self, engine: Engine) -> None:
        super().__init__()
        self._engine = engine

    @property
    def base_exceptions(self) -> type[Exception]:
        return SQLAlchemyError

    def incr(self, key: str, expiry: int, amount: int = 1) -> int:
        insert = insert_into(self._engine, Counter)
        added = insert.values(key=digest(key), count=amount, expires=time.time() + expiry).on_conflict_do_update(
            index_elements=[Counter.key], set_={"count": Counter.count + amount}
        )
        with self._engine.begin() as connection:
            connection.execute(delete(Counter).where(Counter.expires < time.time()))
            return int(connection.scalar(added.returning(Counter.count)))

    def _current(self, key: str) -> tuple[int, float]:
        query = select(Counter.count, Counter.expires).where(Counter.key == digest(key), Counter.expires >= time.time())
        with self._engine.connect() as connection:
            count, expires = connection.execute(query).first() or (0, time.time())
        return count, expires

    def get(self, key: str) -> int:
        return self._current(key)[0]

    def get_expiry(self, key: str) -> float:
        return self._current(key)[1]

    def check(self) -> bool:
        return self.get("") == 0

    def reset(self) -> int:
        with self._engine.begin() as connection:
            return connection.execute(delete(Counter)).rowcount

    def clear(self, key: str) -> None:
        with self._engine.begin() as connection:
            connection.execute(delete(Counter).filter_by(key=digest(key)))
