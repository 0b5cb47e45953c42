"""Opening a database, and bringing its tables up to date."""

import secrets
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from alembic.util import CommandError
from sqlalchemy import URL, Connection, Engine, create_engine, event, func, make_url, select
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.orm import Session

from tutor.classroom.storage.models import Base, Setting
from tutor.classroom.storage.values import guard_values
from tutor.errors import SetupError
from tutor.resources import resource_folder

_SQLITE_WAIT_SECONDS = 30
_CONNECT_SECONDS = 10
_SCHEMA_LOCK = 20_748_311
# An error's text goes into the log, so it must not quote an answer.
_SETTINGS: dict[str, Any] = {"hide_parameters": True, "max_overflow": 20}


def open_database(location: str) -> Engine:
    """Open a database, and create or migrate it as needed. `location` is a URL, or the path of a SQLite file."""
    with _explaining_failure(location):
        url = _url_of(location)
        engine = _engine_for(url)
        if engine.dialect.name == "sqlite":
            _create_file(Path(url.database or ""))
            event.listen(engine, "connect", _configure_sqlite)
        migrate(engine)
    return engine


def open_unchanged(location: str) -> Engine:
    """Open a database that exists already, without migrating it or changing its settings."""
    with _explaining_failure(location):
        url = _url_of(location)
        if url.get_backend_name() == "sqlite" and not Path(url.database or "").is_file():
            raise SetupError(f"There is no database at {url.database}.")
        engine = _engine_for(url)
        stored_revision(engine)
    return engine


@contextmanager
def _explaining_failure(location: str) -> Iterator[None]:
    try:
        yield
    except SetupError:
        raise
    except ModuleNotFoundError as error:
        raise SetupError(
            f"The database driver {error.name} is missing. For PostgreSQL, install the extra `postgres`."
        ) from None
    except (ArgumentError, ValueError):
        raise SetupError("The database address cannot be read. Give a file, or postgresql://user@host/name.") from None
    except (DBAPIError, OSError) as error:
        cause = str(error.orig if isinstance(error, DBAPIError) else error.strerror).strip().splitlines()[0]
        shown = _url_of(location).set(query={})  # A query may hold a password.
        raise SetupError(f"The database {shown} cannot be opened: {cause}.") from None
    except CommandError as error:
        raise SetupError(f"The database was made by a newer ztutor, or by another program ({error}).") from None


def _url_of(location: str) -> URL:
    url = make_url(location) if "://" in location else URL.create("sqlite", database=location)
    if url.get_backend_name() == "sqlite":
        return url.set(database=str(Path(url.database or "").expanduser().resolve()))
    if url.drivername in ("postgres", "postgresql"):
        url = url.set(drivername="postgresql+psycopg")
    return url.set(query={"connect_timeout": str(_CONNECT_SECONDS), **url.query})


def _engine_for(url: URL) -> Engine:
    if url.get_backend_name() == "sqlite":
        engine = create_engine(url, connect_args={"timeout": _SQLITE_WAIT_SECONDS}, **_SETTINGS)
    else:
        engine = create_engine(url, pool_pre_ping=True, **_SETTINGS)
    guard_values(engine)
    return engine


def _create_file(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists():  # It holds password hashes and keys. SQLite gives its journal the same mode.
        path.touch(0o600)


def _configure_sqlite(connection: Any, _record: object) -> None:
    # FULL, because a submission that was acknowledged must survive a power cut.
    for pragma in ("synchronous=FULL", "foreign_keys=ON"):
        connection.execute(f"PRAGMA {pragma}")
    # The setting stays with the file. If another process is just making it, SQLite does not wait.
    with suppress(sqlite3.OperationalError):
        connection.execute("PRAGMA journal_mode=WAL")


def lock_schema(connection: Connection) -> None:
    """Lock the schema until the transaction ends, so that nodes which start together migrate one after another."""
    if connection.dialect.name == "sqlite":
        # Python's driver leaves schema changes outside a transaction unless one is opened by hand.
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        connection.execute(select(func.pg_advisory_xact_lock(_SCHEMA_LOCK)))


def _alembic_config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(resource_folder("migrations")).replace("%", "%%"))
    return config


def known_revisions() -> list[str]:
    """The migrations of this release, the newest first."""
    return [script.revision for script in ScriptDirectory.from_config(_alembic_config()).walk_revisions()]


def stored_revision(engine: Engine) -> str | None:
    """The last migration that the database has had."""
    with engine.connect() as connection:
        return MigrationContext.configure(connection).get_current_revision()


def migrate(engine: Engine) -> None:
    config = _alembic_config()
    with engine.begin() as connection:
        lock_schema(connection)
        config.attributes["connection"] = connection
        command.upgrade(config, "head")


def insert_into(engine: Engine | Connection, table: type[Base]) -> Any:
    """An INSERT that can be told what to do on a conflict."""
    return (sqlite if engine.dialect.name == "sqlite" else postgresql).insert(table)


def kept_setting(session: Session, name: str, make: Callable[[], str]) -> str:
    """A stored setting. It is made on first use, by whichever node comes first."""
    if session.get(Setting, name) is None:
        session.execute(
            insert_into(session.get_bind(), Setting).values(name=name, value=make()).on_conflict_do_nothing()
        )
        session.commit()
    return session.get_one(Setting, name).value


def secret_key(engine: Engine) -> str:
    """The key that signs cookies. It is kept in the database, so that sessions outlive a restart."""
    with Session(engine) as session:
        return kept_setting(session, "secret_key", lambda: secrets.token_hex(32))
