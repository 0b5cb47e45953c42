"""Opening an account whose password is lost."""

import click

from tutor.cli.options import database_option, existing_database
from tutor.errors import TutorError


@click.command("reset-access")
@click.argument("login")
@database_option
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
