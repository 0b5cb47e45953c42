"""Opening the job queue."""

import os

from huey import Huey, PostgresHuey, RedisHuey, SqliteHuey
from sqlalchemy import Engine

from tutor.classroom.storage.database import lock_schema, secret_key
from tutor.classroom.storage.models import digest
from tutor.errors import SetupError

QUEUE_VARIABLE = "TUTOR_QUEUE"


def open_queue(engine: Engine) -> Huey:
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
