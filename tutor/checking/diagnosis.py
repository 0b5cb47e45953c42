"""Which known mistake, if any, leads to a typed answer."""

from contextlib import suppress

from tutor.algebra.deadline import time_limit
from tutor.checking.registry import type_of
from tutor.checking.rounding.closeness import FAR, Closeness
from tutor.checking.rounding.levels import Level
from tutor.checking.typed import Typed
from tutor.errors import LimitError, ProblemError, UndecidedError, UnsupportedError
from tutor.solvers.answers import Answer
from tutor.solvers.mistakes.catalogue import Misconception
from tutor.solvers.solution import Solution

# The answer has been judged by now. Finding out why must not turn that into a time-out.
_SECONDS = 1


def closeness_to(typed: Typed, answer: Answer, worst: Level = Level.COARSE) -> Closeness:
    """For trying a mistake, or another reading: whatever cannot be compared is far off."""
    try:
        return type_of(answer).compare(typed, worst) or FAR
    except (ProblemError, LimitError, UnsupportedError, ZeroDivisionError):
        return FAR


def diagnose(solution: Solution, part: str, typed: Typed) -> Misconception | None:
    """The first mistake that gives this answer, or else the first that gives it with too few digits."""
    with suppress(UndecidedError), time_limit(_SECONDS):
        for worst in (Level.ROUNDED, Level.COARSE) if typed.has_decimals else (Level.ROUNDED,):
            for mistake, wrong in solution.mistakes(part):
                if closeness_to(typed, wrong, worst).level <= worst:
                    return mistake
    return None


def rivals(solution: Solution, part: str, typed: Typed, to_key: Closeness) -> list[tuple[Misconception, Closeness]]:
    """For an answer near the key: the mistakes that give it too, the nearest first."""
    found = []
    with suppress(UndecidedError), time_limit(_SECONDS):
        for mistake, wrong in solution.mistakes(part):
            own = closeness_to(typed, wrong, Level.ROUNDED)
            # A slip may make no difference in this problem.
            is_key = abs(own.distance - to_key.distance) < 1e-12
            if own.level <= Level.ROUNDED and not is_key:
                found.append((mistake, own))
    return sorted(found, key=lambda pair: pair[1].distance)
