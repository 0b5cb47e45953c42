"""Known mistakes that come too close to the right answer for a problem to be fair."""

from tutor.checking.registry import type_of
from tutor.checking.rounding.pairing import pairings
from tutor.checking.typed import Typed
from tutor.errors import TutorError
from tutor.solvers.solution import Solution


def passing_mistakes(solution: Solution, part: str, tolerance: float) -> tuple[set[str], set[str]]:
    """Those that come within the tolerance, and those that always end in the right answer itself."""
    right = solution.parts[part]
    if not type_of(right).shows_mistakes:
        return set(), set()
    # The right answer is read once and stands in for the student, and each mistake for the solution.
    typed = Typed(right.written, solution.points, tolerance)
    near, same, different = set(), set(), set()
    for mistake, wrong in solution.mistakes(part):
        wrong_type = type_of(wrong)
        try:
            if wrong_type.equals(typed):
                same.add(mistake.id)
                continue
            if any(own.is_within_tolerance() for own in pairings(wrong_type, typed, wrong_type.ways(typed))):
                near.add(mistake.id)
        except (TutorError, ZeroDivisionError):
            pass
        different.add(mistake.id)
    return near, same - different
