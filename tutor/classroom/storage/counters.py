"""Rate-limit counts in the database, so that they hold across nodes without a Redis."""

import time
from typing import Any, ClassVar

from limits.storage import Storage
from sqlalchemy import Engine, delete, select
from sqlalchemy.exc import SQLAlchemyError

from tutor.classroom.storage.database import insert_into
from tutor.classroom.storage.models import Counter, digest


class DatabaseCounters(Storage):
    """Keys are stored as digests, since a password is sometimes typed into the login field."""

    STORAGE_SCHEME: ClassVar[list[str]] = ["ztutor-database"]  # type: ignore[misc]

    def __init__(self, uri: str, engine: Engine, **options: Any) -> None:
        super().__init__(uri, **options)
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
