"""Opening the job queue."""

from functools import partial
from typing import Any

from huey import Huey, PostgresHuey, RedisHuey, SqliteHuey
from sqlalchemy import Engine

from tutor.classroom.storage.database import lock_schema, secret_key
from tutor.classroom.storage.models import digest
from tutor.errors import SetupError
from tutor.settings import QUEUE_VARIABLE

_NAME = "ztutor"


def open_queue(engine: Engine, redis_url: str | None) -> Huey:
    """Open the queue in the Redis if one is named, and otherwise beside the data. It is created as needed."""
    if redis_url:
        # Installations that share a Redis must not take each other's tasks.
        return redis_queue(redis_url, _NAME + digest(secret_key(engine))[:12])
    if engine.dialect.name == "sqlite":
        return SqliteHuey(_NAME, results=False, filename=queue_file(engine), timeout=30)
    with engine.begin() as connection:
        lock_schema(connection)  # Huey creates its tables.
        return PostgresHuey(_NAME, results=False, connection=partial(_connect_like, engine))


def redis_queue(url: str, name: str = _NAME) -> Huey:
    try:
        return RedisHuey(name, results=False, url=url)
    except Exception as error:
        raise SetupError(f"{QUEUE_VARIABLE} must be a redis:// URL, and needs the extra `redis`.") from error


def queue_file(engine: Engine) -> str:
    return f"{engine.url.database}-queue"


def _connect_like(engine: Engine) -> Any:
    """Connect with the arguments that SQLAlchemy has read from the URL, since libpq reads URLs by other rules."""
    import psycopg

    arguments, options = engine.dialect.create_connect_args(engine.url)
    return psycopg.connect(*arguments, **options)
