"""Making a backup, and putting one back."""

from pathlib import Path

import click

from tutor.cli.options import database_option, existing_database
from tutor.cli.streams import INPUT_FILE, OUTPUT_FILE


@click.command()
@click.argument("file", type=OUTPUT_FILE)
@database_option
def backup(file: Path, database: str) -> None:
    """Copy the database into one file. The server may be running."""
    from tutor.classroom.storage.backup import back_up
    from tutor.classroom.storage.database import open_database

    back_up(open_database(existing_database(database)), file)
    click.echo(f"Wrote {file}")


@click.command()
@click.argument("file", type=INPUT_FILE)
@database_option
@click.option("--replace", is_flag=True, help="Overwrite what the database holds.")
def restore(file: Path, database: str, replace: bool) -> None:
    """Put a backup into a database. The server may be running."""
    from tutor.classroom.storage import backup as backups
    from tutor.classroom.storage.database import open_database

    backups.restore(open_database(database), file, replace)
    click.echo(f"Restored {file}")
