"""From a platform's person to an account, which is found by issuer and subject and by nothing else."""

from collections.abc import Sequence

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from tutor.classroom.courses import courses
from tutor.classroom.lti.claims import Person
from tutor.classroom.storage.database import insert_into
from tutor.classroom.storage.models import (
    IssuedVariant,
    Launch,
    PlatformUser,
    User,
    new_token,
)
from tutor.errors import TutorError

_BATCH = 500


def platform_users(session: Session, issuer: str | None, people: Sequence[Person]) -> dict[str, PlatformUser]:
    subjects = sorted({person.subject for person in people})  # In one order, so that two lists cannot deadlock.
    found: dict[str, PlatformUser] = {}
    for start in range(0, len(subjects), _BATCH):
        batch = subjects[start : start + _BATCH]
        rows = [{"issuer": issuer, "subject": subject} for subject in batch]
        session.execute(insert_into(session.get_bind(), PlatformUser).values(rows).on_conflict_do_nothing())
        query = select(PlatformUser).filter_by(issuer=issuer).where(PlatformUser.subject.in_(batch))
        found |= {known.subject: known for known in session.scalars(query)}
    return found


def account_of(session: Session, issuer: str | None, person: Person) -> User:
    known = platform_users(session, issuer, [person])[person.subject]
    if known.user is None:
        session.add(user := User(login=f"lti-{new_token()[:12]}", name=person.name))
        session.flush()
        if not session.scalar(
            update(PlatformUser).filter_by(id=known.id, user_id=None).values(user_id=user.id).returning(PlatformUser.id)
        ):
            session.delete(user)  # A launch in another tab was first.
        session.refresh(known)
    assert known.user is not None
    if person.last and known.user.password_hash is None:
        known.user.name = person.name
    session.commit()
    return known.user


def is_fresh(session: Session, user: User) -> bool:
    """Made by a launch, and with nothing in it yet."""
    practised = session.scalar(select(IssuedVariant.id).filter_by(learner=user.token).limit(1))
    return not (user.password_hash or user.can_teach or practised or courses.seats_of(session, user))


def join_accounts(session: Session, fresh: User, own: User) -> None:
    """The caller has checked the password of `own`."""
    if not is_fresh(session, fresh):
        raise TutorError("Your account from the platform is in use already, so it cannot be replaced.")
    for table in (PlatformUser, Launch):
        session.execute(update(table).filter_by(user_id=fresh.id).values(user_id=own.id))
    session.execute(delete(User).filter_by(id=fresh.id))
    session.commit()
