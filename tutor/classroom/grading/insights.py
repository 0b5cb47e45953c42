"""Where a class has trouble."""

from collections import Counter
from dataclasses import dataclass
from statistics import mean

from sqlalchemy.orm import Session

from tutor.bank.listings import MISCONCEPTIONS, Misconception
from tutor.classroom.grading.scores import scores
from tutor.classroom.storage.models import Course, Item, Seat

STUCK_AFTER = 2
"""Wrong answers to a part, with no credit for it."""
_SHOWN = 10


@dataclass(frozen=True)
class Insights:
    hardest: list[tuple[Item, float, int]]
    """With the mean share of its points among those who tried it, and their number."""
    misconceptions: list[tuple[Misconception, int]]
    """With the number of students who showed it."""
    stuck: list[tuple[Seat, list[Item]]]


def insights(session: Session, course: Course) -> Insights:
    shares: dict[Item, list[float]] = {}
    mistaken: set[tuple[str, int]] = set()
    stuck: dict[Seat, list[Item]] = {}
    for score in (score for assignment in course.assignments for score in scores(session, assignment, course.students)):
        for item in score.items:
            counted = [attempt for part in item.parts for attempt in part.attempts if attempt.is_counted]
            if counted and item.item.points:
                shares.setdefault(item.item, []).append(item.earned / item.item.points)
            mistaken |= {(a.verdict["misconception"], score.seat.id) for a in counted if a.verdict}
            wrong = [[a.status for a in part.attempts].count("incorrect") for part in item.parts if not part.earned]
            if item.item.points and max(wrong, default=0) >= min(STUCK_AFTER, score.terms.attempt_limit or STUCK_AFTER):
                stuck.setdefault(score.seat, []).append(item.item)
    counts = Counter(name for name, _ in sorted(pair for pair in mistaken if pair[0] in MISCONCEPTIONS))
    return Insights(
        sorted(((item, mean(own), len(own)) for item, own in shares.items()), key=lambda row: row[1])[:_SHOWN],
        [(MISCONCEPTIONS[name], count) for name, count in counts.most_common(_SHOWN)],
        sorted(stuck.items(), key=lambda pair: -len(pair[1])),
    )
