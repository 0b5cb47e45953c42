"""Accounts: passwords, the first administrator, and API tokens."""

import secrets
from functools import cache

from sqlalchemy import bindparam, delete, select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session, joinedload
from werkzeug.security import check_password_hash, generate_password_hash

from tutor.classroom import form_fields
from tutor.classroom.storage.database import kept_setting
from tutor.classroom.storage.models import ApiToken, Seat, Setting, User, digest, new_token
from tutor.errors import TutorError

SHORTEST_PASSWORD, LONGEST_PASSWORD = 10, 500
DEMO_LOGINS = {"instructor": "demo-instructor", "student": "demo-student"}
_SETUP = "setup_token"
# Every request runs one of these, and building a query takes as long as running it.
_WITH_SEATS = select(User).options(joinedload(User.seats).joinedload(Seat.course))
_BY_SESSION = _WITH_SEATS.where(User.session_key == bindparam("key"))
_BY_API_TOKEN = _WITH_SEATS.join(ApiToken).where(ApiToken.digest == bindparam("key"))


def find_user(session: Session, login: str) -> User | None:
    return session.scalar(select(User).filter_by(login=form_fields.line(login, "The login").lower()))


def checked_user(session: Session, login: str, password: str) -> User:
    found = find_user(session, login)
    if not has_password(found, password) or found is None:
        raise TutorError("The login or the password is wrong.")
    return found


def set_password(session: Session, user: User, password: str) -> None:
    """It also ends the user's sessions and revokes their tokens."""
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise TutorError(f"A password needs {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters.")
    user.password_hash, user.session_key = generate_password_hash(password, "scrypt"), new_token()
    if user.id is not None:
        session.execute(delete(ApiToken).filter_by(user_id=user.id))


def create_user(session: Session, name: str, login: str, password: str) -> User:
    user = User(name=form_fields.line(name, "The name"), login=form_fields.line(login, "The login").lower())
    set_password(session, user, password)
    session.add(user)
    try:
        session.flush()
    except IntegrityError:
        session.rollback()
        raise TutorError("That login is taken. Choose another, or sign in first if it is yours.") from None
    return user


@cache
def _decoy() -> str:
    return generate_password_hash(new_token(), "scrypt")


def has_password(user: User | None, password: str) -> bool:
    """An unknown login takes as long as a known one."""
    stored = user.password_hash if user else None
    return check_password_hash(stored or _decoy(), password[: LONGEST_PASSWORD + 1]) and stored is not None


def setup_token(session: Session) -> str | None:
    """Until there is an administrator. Only the terminal shows it, so a stranger cannot be first."""
    if session.scalar(select(User.id).filter_by(is_admin=True).limit(1)) is not None:
        return None
    return kept_setting(session, _SETUP, new_token)


def is_setup_token(session: Session, token: str) -> bool:
    stored = session.get(Setting, _SETUP)
    return stored is not None and secrets.compare_digest(stored.value, token)


def set_up(session: Session, name: str, login: str, password: str) -> User:
    user = create_user(session, name, login, password)
    user.is_admin = user.can_teach = True
    if session.scalar(delete(Setting).filter_by(name=_SETUP).returning(Setting.name)) is None:
        session.rollback()
        raise TutorError("This server is set up already.")
    session.commit()
    return user


def new_api_token(session: Session, user: User, name: str) -> str:
    secret = f"zt_{secrets.token_urlsafe(32)}"
    session.add(ApiToken(digest=digest(secret), user_id=user.id, name=form_fields.line(name, "The token's name")))
    session.commit()
    return secret


def user_of_api_token(session: Session, secret: str) -> User | None:
    return session.scalars(_BY_API_TOKEN, {"key": digest(secret)}).unique().one_or_none()


def user_of_session(session: Session, key: str) -> User | None:
    return session.scalars(_BY_SESSION, {"key": key}).unique().one_or_none()


def api_tokens(session: Session, user: User) -> list[ApiToken]:
    return list(session.scalars(select(ApiToken).filter_by(user_id=user.id).order_by(ApiToken.id)))


def revoke_api_token(session: Session, user: User, number: int) -> None:
    for token in (token for token in api_tokens(session, user) if token.id == number):
        session.delete(token)
    session.commit()
