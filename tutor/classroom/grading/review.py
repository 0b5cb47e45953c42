"""What staff do to grades. An answer is never changed, and every change to its mark is recorded."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from tutor.bank.listings import Status
from tutor.classroom import form_fields
from tutor.classroom.courses.courses import record
from tutor.classroom.grading.scores import parts_of, scores
from tutor.classroom.grading.verdicts import verdict_for
from tutor.classroom.storage.models import Assignment, Attempt, Item, Override, Seat, now
from tutor.errors import TutorError

_LONGEST_REASON = 1000


def _where(item: Item, key: str) -> str:
    return f"“{item.assignment.title}”, “{item.exercise.title}”, {key}"


def resolve(session: Session, actor: Seat, attempt: Attempt, ruling: str) -> None:
    item = attempt.issued.item
    if item is None or ruling not in (Status.CORRECT, Status.INCORRECT):
        raise TutorError("An answer is ruled correct or incorrect.")
    if not attempt.verdict or attempt.verdict["status"] != Status.UNDECIDED:
        raise TutorError("Only an undecided answer can be ruled on. Override the points instead.")
    attempt.ruling = ruling
    record(session, actor, f"Ruled an undecided answer {ruling} in {_where(item, attempt.part)}.", attempt.issued.seat)
    session.commit()


def override(session: Session, actor: Seat, item: Item, seat: Seat, key: str, points: str, reason: str) -> None:
    """With no points, an earlier override is lifted."""
    possible = next((own for part, own in parts_of(item) if part.key == key), None)
    if not possible:
        raise TutorError("That part has no points to give.")
    reason = form_fields.line(reason, "The reason", _LONGEST_REASON)
    own = session.scalar(select(Override).filter_by(item_id=item.id, seat_id=seat.id, part=key))
    if points.strip():
        given = form_fields.number(points, "The points", 0, max(possible, round(possible, 2)))
        session.add(own := own or Override(item_id=item.id, seat_id=seat.id, part=key))
        own.share, own.reason, own.set_at = min(1, given / possible), reason, now()
        record(session, actor, f"Set {given:g} points in {_where(item, key)}: {reason}", seat)
    elif own is not None:
        session.delete(own)
        record(session, actor, f"Lifted the override in {_where(item, key)}: {reason}", seat)
    session.commit()


@dataclass(frozen=True)
class Change:
    seat: Seat
    before: float
    after: float
    answers: list[str]
    """Those whose verdict changes, each with the old and the new one."""


def _outcome(verdict: dict[str, Any] | None) -> str:
    if verdict is None:
        return "waiting"
    if verdict["follows"]:
        parts = verdict.get("rests_on")
        return f"follows from {', '.join(parts)}" if parts else "follows"
    share = f" ({verdict['score']:.0%})" if 0 < verdict["score"] < 1 else ""
    return f"{verdict['status']}{share}"


def regrade(
    session: Session, actor: Seat, assignment: Assignment, tolerance: float | None, apply: bool
) -> list[Change]:
    """Check every answer again. One that cannot be decided this time keeps its verdict."""
    students = actor.course.students
    before = scores(session, assignment, students, with_variants=True)
    notes: dict[int, list[str]] = {seat.id: [] for seat in students}
    # Nothing is written until all is checked, so that the database is not locked meanwhile.
    with session.no_autoflush:
        assignment.tolerance = tolerance
        for score in before:
            for item in score.items:
                for attempt in item.issued.attempts if item.issued else ():
                    verdict = verdict_for(attempt)
                    old, new = _outcome(attempt.verdict), _outcome(verdict)
                    if old != new and new != Status.UNDECIDED:
                        notes[score.seat.id].append(f"{item.item.exercise.title}, {attempt.part}: {old} → {new}")
                        attempt.verdict = verdict
        pairs = zip(before, scores(session, assignment, students), strict=True)
        changes = [Change(a.seat, a.earned, b.earned, notes[a.seat.id]) for a, b in pairs if notes[a.seat.id]]
    if not apply:
        session.rollback()
        return changes
    within = "each exercise's own tolerance" if tolerance is None else f"a tolerance of {tolerance * 100:g} %"
    record(session, actor, f"Regraded “{assignment.title}” with {within}. Students affected: {len(changes)}.")
    for change in changes:
        summary = f"from {change.before:g} to {change.after:g} points ({'; '.join(change.answers)})"
        record(session, actor, f"Regraded “{assignment.title}” {summary}.", change.seat)
    session.commit()
    return changes
