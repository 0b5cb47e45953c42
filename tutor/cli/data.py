"""Class lists, backups and lost passwords."""

import json
from pathlib import Path

import click

from tutor.cli.service import DEFAULT_DATABASE, database_option
from tutor.cli.streams import INPUT_FILE, OUTPUT_FILE, errors_as_json, read_file
from tutor.errors import SetupError, TutorError

database_option_for_data = database_option(DEFAULT_DATABASE, "TUTOR_DATABASE")


def existing_database(database: str) -> str:
    if "://" not in database and not Path(database).expanduser().is_file():
        raise SetupError(f"There is no database at {database}. Name it with --database.")
    return database


@click.group()
def roster() -> None:
    """Read class lists."""


@roster.command()
@click.argument("file", type=INPUT_FILE)
@click.option("--columns", help="What each column holds, such as last,first,,email. Also: name, login, student_id.")
@click.option("--skip", type=click.IntRange(0), default=1, show_default=True, help="With --columns, the header rows.")
@click.option("--json", "as_json", is_flag=True, help="Print the students as JSON.")
def preview(file: Path, columns: str | None, skip: int, as_json: bool) -> None:
    """Show the students in a class list, as an import would read them."""
    from tutor.classroom.courses.rosters import FIELDS, read_roster
    from tutor.spreadsheets.reading import LARGEST_FILE_BYTES, read_table

    names = None if columns is None else [name.strip() for name in columns.split(",")]
    if not set(names or ()) <= {"", *FIELDS}:
        raise click.UsageError(f"A column holds one of: {', '.join(FIELDS)}; or nothing.")
    with errors_as_json(as_json):
        rows, warnings = read_table(read_file(file, LARGEST_FILE_BYTES))
        found = read_roster(rows, names, skip)
    found.warnings[:0] = warnings
    if as_json:
        click.echo(json.dumps(found.to_dict()))
        return
    for student in found.to_dict()["students"]:
        click.echo("\t".join(value or "-" for value in student.values()))
    for warning in found.warnings:
        click.echo(f"Warning: {warning}", err=True)


@click.command()
@click.argument("file", type=OUTPUT_FILE)
@database_option_for_data
def backup(file: Path, database: str) -> None:
    """Copy the database into one file. The server may be running."""
    from tutor.classroom.storage.backup import back_up
    from tutor.classroom.storage.database import open_database

    back_up(open_database(existing_database(database)), file)
    click.echo(f"Wrote {file}")


@click.command()
@click.argument("file", type=INPUT_FILE)
@database_option_for_data
@click.option("--replace", is_flag=True, help="Overwrite what the database holds.")
def restore(file: Path, database: str, replace: bool) -> None:
    """Put a backup into a database. The server may be running."""
    from tutor.classroom.storage import backup as backups
    from tutor.classroom.storage.database import open_database

    backups.restore(open_database(database), file, replace)
    click.echo(f"Restored {file}")


@click.command("reset-access")
@click.argument("login")
@database_option_for_data
def reset_access(login: str, database: str) -> None:
    """Print a one-time code for a new password."""
    from sqlalchemy.orm import Session

    from tutor.classroom.accounts import accounts, joining
    from tutor.classroom.storage.database import open_database

    with Session(open_database(existing_database(database))) as session:
        user = accounts.find_user(session, login)
        if user is None:
            raise TutorError("There is no account with that login.")
        code = joining.new_code(session, user=user)
        session.commit()
    click.echo(f"Enter this code on the sign-in page: {code}")
