"""The option that names the database."""

from collections.abc import Callable
from pathlib import Path

import click

from tutor.errors import SetupError

DEFAULT_DATABASE = "ztutor-data/tutor.sqlite3"


def _database_option(default: str, variable: str | None) -> Callable[[Callable[..., None]], Callable[..., None]]:
    return click.option(
        "--database",
        default=default,
        envvar=variable,
        show_default=True,
        show_envvar=bool(variable),
        help="A SQLite file, or a database URL.",
    )


database_option = _database_option(DEFAULT_DATABASE, "TUTOR_DATABASE")
demo_database_option = _database_option("ztutor-data/demo.sqlite3", None)


def existing_database(database: str) -> str:
    """Refuse a SQLite file that is not there, since opening it would create it."""
    if "://" not in database and not Path(database).expanduser().is_file():
        raise SetupError(f"There is no database at {database}. Name it with --database.")
    return database
