"""Slips that show in a number: in a unit, in an angle, or at the calculator."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from flint import arb

from tutor.algebra import functions
from tutor.algebra.points import ANY_POINT, Point
from tutor.algebra.scalar import PI, Scalar
from tutor.solvers.answers import Answer, NumberAnswer
from tutor.solvers.mistakes import catalogue as known
from tutor.solvers.mistakes.catalogue import Misconception, Mistakes

WrongValues = Iterable[tuple[Misconception, Scalar]]

TURN = PI * 2
DEGREE = PI / 180
# No calculator shows more.
_LARGEST = arb(10) ** 99
# A slip that moves a value by less cannot be told from rounding, and would cast doubt on right answers.
_CHANCE = 0.01
_TRIALS = (ANY_POINT, Point(1), Point(2), Point(3))


def in_numbers(value: Scalar) -> Scalar:
    """A wrong value is never shown, so it need not be exact, and a ball is quicker to work with."""
    return Scalar.approximate(value.ball()) if value.is_constant else value


def as_numbers(answer: Answer, wrong: WrongValues) -> Mistakes:
    """Without those that come to the right answer by chance, as dropping T does for T = 1."""
    if not isinstance(answer, NumberAnswer) or answer.value is None:
        return
    for mistake, value in wrong:
        size = abs(value.ball())
        is_shown = size < _LARGEST and not 0 < size < 1 / _LARGEST
        # Near z = 1, and in warping, a small difference is the very point.
        share = 0 if answer.in_z_plane or mistake is known.WARP_DIRECTION else _CHANCE
        if is_shown and not _is_near(answer, answer.value, value, share):
            yield mistake, replace(answer, value=value)


def _is_near(answer: NumberAnswer, right: Scalar, value: Scalar, share: float) -> bool:
    for point in _TRIALS if right.parameters or value.parameters else _TRIALS[:1]:
        wanted, got = right.ball(point), value.ball(point)
        gaps = [abs(got - wanted)]
        if answer.is_angle:
            gaps = [abs(((got - wanted) / 2).sin()) * 2]
        elif answer.or_conjugate:
            gaps.append(abs(got - wanted.conjugate()))
        size = min(abs(wanted), arb.pi(), key=arb.mid) if answer.is_angle else abs(wanted)
        if all(gap > size * share for gap in gaps):
            return False
    return True


def phase_slips(phase: Scalar) -> Iterator[tuple[Misconception, Scalar]]:
    yield known.PHASE_SIGN, -phase
    # Of a real number, half a turn more is a lost sign and no matter of quadrants.
    if (phase / PI).integer is None:
        yield known.PHASE_QUADRANT, phase + PI
    if not phase.is_constant:
        yield known.PHASE_QUADRANT, functions.apply("atan", functions.apply("tan", phase))
