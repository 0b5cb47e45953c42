"""Practice: issue a variant, take answers to it, give hints, open its solution."""

import hashlib
import secrets
from collections.abc import Set

from sqlalchemy import select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session, selectinload

from tutor import workers
from tutor.bank.drawing import draw
from tutor.bank.exercise import Exercise
from tutor.bank.fingerprints import fingerprints
from tutor.bank.loading import read_exercise
from tutor.bank.variant import Variant
from tutor.bank.worksheet import Copy
from tutor.classroom.grading.verdicts import grade_waiting
from tutor.classroom.storage.models import Attempt, IssuedVariant, new_token, now
from tutor.errors import RefusedError
from tutor.teaching.hints import hints_for
from tutor.teaching.marking import WORKING, series_of, working_question

_MOST_REDRAWS = 12


def _draw_unlike(name: str, source: str, avoid: Set[str]) -> tuple[Variant, set[str]]:
    for _ in range(_MOST_REDRAWS):
        variant = draw(read_exercise(name, source), secrets.token_hex(8))
        own = {mark for task in variant.tasks for mark in fingerprints(task.solution)}
        if not own & avoid:
            break
    return variant, own


def drawn(exercise: Exercise, learner: str, avoid: Set[str], must_avoid: bool = True) -> IssuedVariant:
    """A random variant, unlike the problems with these fingerprints."""
    variant, own = workers.run(_draw_unlike, exercise.id, exercise.source, avoid)
    if must_avoid and own & avoid:
        raise RefusedError("This exercise is too like one in your open assignment.")
    return IssuedVariant(learner=learner, exercise_id=exercise.id, content=variant.to_dict(), fingerprints=sorted(own))


def issue(
    session: Session, learner: str, exercise: Exercise, reason: str | None = None, avoid: Set[str] = frozenset()
) -> IssuedVariant:
    issued = drawn(exercise, learner, avoid)
    issued.reason = reason
    session.add(issued)
    session.commit()
    return issued


def from_sheet(session: Session, learner: str, copy: Copy, avoid: Set[str]) -> list[IssuedVariant]:
    """A printed version's own variants, issued once."""
    found = []
    for number, variant in enumerate(copy.variants, 1):
        token = hashlib.sha256(f"{learner} {copy.code} {number}".encode()).hexdigest()[:24]
        own = {mark for task in variant.tasks for mark in fingerprints(task.solution)}
        if not own & avoid:
            values = {"exercise_id": variant.exercise, "content": variant.to_dict(), "fingerprints": sorted(own)}
            found.append(find_issued(session, learner, token) or IssuedVariant(token=token, learner=learner, **values))
    session.add_all(found)
    session.commit()
    return found


def find_issued(session: Session, learner: str, token: str) -> IssuedVariant | None:
    return session.scalar(select(IssuedVariant).filter_by(token=token, learner=learner))


def fingerprints_met(session: Session, learner: str, exercise: str) -> set[str]:
    query = select(IssuedVariant.fingerprints).filter_by(learner=learner, exercise_id=exercise)
    return {mark for marks in session.scalars(query) for mark in marks}


def recent(session: Session, learner: str, count: int) -> list[IssuedVariant]:
    """The latest first."""
    latest = select(IssuedVariant).filter_by(learner=learner).order_by(IssuedVariant.id.desc()).limit(count)
    return list(session.scalars(latest.options(selectinload(IssuedVariant.attempts))))


def storable(text: str) -> str:
    """PostgreSQL cannot store a NUL. Either character is unreadable to the grammar, at the same place."""
    return text.replace("\0", "\ufffd").encode(errors="replace").decode()


def submit(session: Session, issued: IssuedVariant, key: str, answer: str, nonce: str | None = None) -> None:
    """The answer is committed before it is graded, so that no failure of the checker can lose it."""
    if key != WORKING or working_question(issued.variant) is None:
        series_of(issued.variant, key)
    session.add(attempt := Attempt.arriving(issued, key, storable(answer), nonce or new_token()))
    fingerprint = attempt.fingerprint
    try:
        session.commit()
    except IntegrityError:
        session.rollback()
        # No fault if the same form was sent twice.
        if session.scalar(select(Attempt.id).filter_by(issued_id=issued.id, fingerprint=fingerprint)) is None:
            raise
    session.expire(issued, ["attempts"])
    grade_waiting(session, issued)


def take_hint(session: Session, issued: IssuedVariant, key: str, shown: int, ideas_only: bool = False) -> None:
    """`shown` is how many the student has seen, so that a double click takes one."""
    taken = issued.hints.get(key, 0)
    if shown == taken < len(hints_for(issued.variant.question(key), ideas_only)):
        issued.hints = {**issued.hints, key: taken + 1}
        session.commit()


def open_solution(session: Session, issued: IssuedVariant) -> None:
    issued.solution_opened_at = issued.solution_opened_at or now()
    session.commit()
