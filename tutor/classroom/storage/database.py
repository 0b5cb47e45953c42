"""Opening a database, and bringing its tables up to date."""

import secrets
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, Connection, Engine, create_engine, event, func, make_url, select
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.orm import Session

from tutor.classroom.storage.models import Base, Setting
from tutor.errors import SetupError
from tutor.resources import resource_folder

_SQLITE_WAIT_SECONDS = 30
_SCHEMA_LOCK = 20_748_311
# An error's text goes into the log, so it must not quote an answer.
_SETTINGS: dict[str, Any] = {"hide_parameters": True, "max_overflow": 20}


def open_database(location: str) -> Engine:
    """`location` is a SQLAlchemy URL, or the path of a SQLite file. It is created and migrated as needed."""
    try:
        url = make_url(location) if "://" in location else URL.create("sqlite", database=location)
        engine = _connect(url)
        migrate(engine)
    except ModuleNotFoundError as error:
        raise SetupError(
            f"The database driver {error.name} is missing. For PostgreSQL, install the extra `postgres`."
        ) from None
    except (ArgumentError, ValueError):
        raise SetupError("The database address cannot be read. Give a file, or postgresql://user@host/name.") from None
    except (DBAPIError, OSError) as error:
        cause = str(error.orig if isinstance(error, DBAPIError) else error.strerror).strip().splitlines()[0]
        raise SetupError(f"The database {url} cannot be opened: {cause}.") from None
    except CommandError as error:
        raise SetupError(f"The database was made by a newer ztutor, or by another program ({error}).") from None
    return engine


def _connect(url: URL) -> Engine:
    if url.get_backend_name() != "sqlite":
        plain = url.drivername in ("postgres", "postgresql")
        return create_engine(
            url.set(drivername="postgresql+psycopg") if plain else url, pool_pre_ping=True, **_SETTINGS
        )
    path = Path(url.database or "").expanduser().resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists():  # It holds password hashes and keys. SQLite gives its journal the same mode.
        path.touch(0o600)
    engine = create_engine(url.set(database=str(path)), connect_args={"timeout": _SQLITE_WAIT_SECONDS}, **_SETTINGS)
    event.listen(engine, "connect", _configure_sqlite)
    return engine


def _configure_sqlite(connection: Any, _record: object) -> None:
    # FULL, because a submission that was acknowledged must survive a power cut.
    for pragma in ("synchronous=FULL", "foreign_keys=ON"):
        connection.execute(f"PRAGMA {pragma}")
    # The setting stays with the file. If another process is just making it, SQLite does not wait.
    with suppress(sqlite3.OperationalError):
        connection.execute("PRAGMA journal_mode=WAL")


def lock_schema(connection: Connection) -> None:
    """Until the transaction ends, so that nodes which start together migrate one after another."""
    if connection.dialect.name == "sqlite":
        # Python's driver leaves schema changes outside a transaction unless one is opened by hand.
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        connection.execute(select(func.pg_advisory_xact_lock(_SCHEMA_LOCK)))


def migrate(engine: Engine) -> None:
    config = Config()
    config.set_main_option("script_location", str(resource_folder("migrations")).replace("%", "%%"))
    with engine.begin() as connection:
        lock_schema(connection)
        config.attributes["connection"] = connection
        command.upgrade(config, "head")


def insert_into(engine: Engine | Connection, table: type[Base]) -> Any:
    """An INSERT that can be told what to do on a conflict."""
    return (sqlite if engine.dialect.name == "sqlite" else postgresql).insert(table)


def kept_setting(session: Session, name: str, make: Callable[[], str]) -> str:
    """Made on first use, by whichever node comes first."""
    if session.get(Setting, name) is None:
        session.execute(
            insert_into(session.get_bind(), Setting).values(name=name, value=make()).on_conflict_do_nothing()
        )
        session.commit()
    return session.get_one(Setting, name).value


def secret_key(engine: Engine) -> str:
    """Kept in the database, so that sessions outlive a restart."""
    with Session(engine) as session:
        return kept_setting(session, "secret_key", lambda: secrets.token_hex(32))
