"""Work that no request should have to wait for."""

from datetime import timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from tutor import workers
from tutor.classroom.assignments import coursework
from tutor.classroom.grading.verdicts import grade_waiting
from tutor.classroom.storage.models import Assignment, Attempt, IssuedVariant, Item, Role, Seat, now
from tutor.errors import TutorError

_BATCH = 25
ABANDONED_AFTER = timedelta(seconds=30)


def issue_ahead(session: Session) -> bool:
    """Draw some of the variants that students will ask for. Returns whether there may be more."""
    issued = select(IssuedVariant.id).where(IssuedVariant.item_id == Item.id, IssuedVariant.seat_id == Seat.id)
    wanted = (
        select(Item, Seat)
        .select_from(Item)
        .join(Assignment)
        .join(Seat, Seat.course_id == Assignment.course_id)
        .where(Seat.role == Role.STUDENT, Assignment.due_at > now(), ~issued.exists())
    )
    done = 0
    for item, seat in session.execute(wanted.order_by(Assignment.opens_at).limit(_BATCH)).all():
        try:
            with workers.inline():
                coursework.issue(session, item, seat)
            done += 1
        except TutorError:  # It is drawn, or refused with its cause, when the student opens it.
            session.rollback()
    return done > 0


def grade_abandoned(session: Session, older_than: timedelta = ABANDONED_AFTER) -> None:
    """Answers that a node saved just before it died."""
    query = select(Attempt.issued_id).where(Attempt.verdict.is_(None), Attempt.submitted_at <= now() - older_than)
    for number in session.scalars(query.distinct()).all():
        with workers.inline():
            grade_waiting(session, session.get_one(IssuedVariant, number))
