"""Turning saved answers into verdicts."""

from typing import Any

from sqlalchemy.orm import Session

from tutor import workers
from tutor.checking.verdict import Status, Verdict
from tutor.classroom.storage.models import Attempt, IssuedVariant
from tutor.errors import TutorError
from tutor.teaching.marking import mark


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
