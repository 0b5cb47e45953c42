"""Which known mistake, if any, leads to a typed answer."""

from collections.abc import Iterator
from contextlib import suppress

from tutor.algebra.deadline import time_limit
from tutor.checking.registry import type_of
from tutor.checking.rounding.closeness import FAR, Closeness, Level
from tutor.checking.typed import Typed
from tutor.errors import LimitError, ProblemError, UndecidedError, UnsupportedError
from tutor.solvers.answers import Answer
from tutor.solvers.mistakes.catalogue import Misconception
from tutor.solvers.solution import Solution

# The answer has been judged by now. Finding out why must not turn that into a time-out.
_SECONDS = 1


def closeness_to(typed: Typed, answer: Answer) -> Closeness:
    """For trying a mistake, or another reading: whatever cannot be compared is far off."""
    try:
        return type_of(answer).compare(typed) or FAR
    except (ProblemError, LimitError, UnsupportedError, ZeroDivisionError):
        return FAR


def mistakes_near(solution: Solution, part: str, typed: Typed) -> Iterator[tuple[Misconception, Closeness]]:
    """The known mistakes that the typed answer may be, the likelier ones first."""
    for mistake, wrong in solution.mistakes(part):
        found = closeness_to(typed, wrong)
        if found.level <= Level.COARSE:
            yield mistake, found


def diagnose(solution: Solution, part: str, typed: Typed) -> Misconception | None:
    """The first mistake that gives this answer, or else the first that gives it with too few digits."""
    coarse = []
    with suppress(UndecidedError), time_limit(_SECONDS):
        for mistake, found in mistakes_near(solution, part, typed):
            if found.level <= Level.ROUNDED:
                return mistake
            coarse.append(mistake)
    return next(iter(coarse), None)


def rivals(solution: Solution, part: str, typed: Typed, to_key: Closeness) -> list[tuple[Misconception, Closeness]]:
    """For an answer near the key: the mistakes that give it too, the nearest first."""
    found = []
    with suppress(UndecidedError), time_limit(_SECONDS):
        for mistake, own in mistakes_near(solution, part, typed):
            # A slip may make no difference in this problem.
            is_key = abs(own.distance - to_key.distance) < 1e-12
            if own.level <= Level.ROUNDED and not is_key:
                found.append((mistake, own))
    return sorted(found, key=lambda pair: pair[1].distance)
