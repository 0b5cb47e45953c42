"""Turning saved answers into verdicts."""

from datetime import timedelta
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from tutor import workers
from tutor.checking.verdict import Status, Verdict
from tutor.classroom.storage.models import Attempt, IssuedVariant, now
from tutor.errors import TutorError
from tutor.teaching.marking import mark

ABANDONED_AFTER = timedelta(seconds=30)


def verdict_for(attempt: Attempt) -> dict[str, Any]:
    issued = attempt.issued
    is_practice = issued.item_id is None
    earlier = [other for other in issued.attempts if other.id < attempt.id and other.is_counted]
    answered = {other.part: other.answer for other in earlier}
    if not is_practice:  # A right answer is the one that counts, even if a wrong one came later from paper.
        answered |= {other.part: other.answer for other in earlier if other.status == "correct"}
    try:
        return workers.run(mark, issued.marked_content, attempt.part, attempt.answer, answered, is_practice)
    except TutorError as error:
        return Verdict(Status.UNDECIDED, f"Your answer is saved, but it could not be checked. {error}").to_dict()


def grade_waiting(session: Session, issued: IssuedVariant) -> None:
    """Also those that were saved just before a server stopped."""
    for attempt in issued.attempts:
        if attempt.verdict is None:
            attempt.verdict = verdict_for(attempt)
            session.commit()


def grade_abandoned(session: Session, older_than: timedelta = ABANDONED_AFTER) -> None:
    """Answers that a node saved just before it died."""
    query = select(Attempt.issued_id).where(Attempt.verdict.is_(None), Attempt.submitted_at <= now() - older_than)
    for number in session.scalars(query.distinct()).all():
        with workers.inline():
            grade_waiting(session, session.get_one(IssuedVariant, number))
