"""Slips that show in a number: in a unit, in an angle, or at the calculator."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from flint import arb

from tutor.algebra import balls, functions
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
_TRIALS = (ANY_POINT, Point(1), Point(2), Point(3))


def in_numbers(value: Scalar) -> Scalar:
    """A wrong value is never shown, so it need not be exact, and a ball is quicker to work with."""
    return Scalar.approximate(value.ball()) if value.is_constant else value


def as_numbers(answer: Answer, wrong: WrongValues) -> Mistakes:
    """Without those that come to the right answer, as dropping T does for T = 1."""
    if not isinstance(answer, NumberAnswer) or answer.value is None:
        return
    for mistake, value in wrong:
        size = abs(value.ball())
        is_shown = size < _LARGEST and not 0 < size < 1 / _LARGEST
        if is_shown and not _is_right(answer, answer.value, value):
            yield mistake, replace(answer, value=value)


def _is_right(answer: NumberAnswer, right: Scalar, value: Scalar) -> bool:
    if answer.is_angle:
        trials = _TRIALS if right.parameters or value.parameters else _TRIALS[:1]
        return all(balls.vanishes((value.ball(point) - right.ball(point)).cos() - 1) for point in trials)
    return value == right or (answer.or_conjugate and value == right.conjugate())


def phase_slips(phase: Scalar) -> Iterator[tuple[Misconception, Scalar]]:
    yield known.PHASE_SIGN, -phase
    # Of a real number, half a turn more is a lost sign and no matter of quadrants.
    if (phase / PI).integer is None:
        yield known.PHASE_QUADRANT, phase + PI
    if not phase.is_constant:
        yield known.PHASE_QUADRANT, functions.apply("atan", functions.apply("tan", phase))
