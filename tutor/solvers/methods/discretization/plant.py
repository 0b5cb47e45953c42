"""A transfer function in s with its sampling period, as read from a request."""

import math

from tutor.algebra.balls import Numeric, midpoint
from tutor.algebra.points import Point
from tutor.algebra.scalar import Scalar
from tutor.errors import LimitError, UnsupportedError
from tutor.notation import limits
from tutor.notation.build import NOUGHT, equal, signal, without_factor
from tutor.notation.evaluation import Scope, evaluate
from tutor.notation.parsing.spelling import Spelling
from tutor.notation.reading.dead_time import read_delayed
from tutor.notation.tree import Name
from tutor.solvers.reading.given import Given


class Continuous:
    def __init__(self, given: Given, formula: Spelling, period: str | None, name: str, gains: str = "") -> None:
        """A factor named in `gains` is left out."""
        typed = given.parse(formula)
        given.forbid(typed, "z", "Give the continuous transfer function, in s.")
        self.period = given.period(period)
        self.name = signal(name, "s")
        self.statement = [equal(self.name, typed), *self.period.statement]
        self.formula = self.period.put_into(typed)
        for gain in (letter for letter in gains if letter in typed.names):
            if (
                not all(f.is_zero for _, f in read_delayed(self.formula.substitute({gain: NOUGHT})))
                or sum(part == Name(gain) for part in typed.walk()) > 1
            ):
                raise UnsupportedError(f"The gain {gain} must enter the loop as a plain factor.")
            self.formula = without_factor(self.formula, gain)
            given.drop(gain)
        self.pieces = read_delayed(self.formula)
        for delay, _ in self.pieces:
            self.split_delay(delay)

    @property
    def is_constant(self) -> bool:
        """Whether it has no parameter."""
        return self.period.value.is_constant and not self.formula.names - {"s"}

    def split_delay(self, delay: Scalar) -> tuple[int, Scalar]:
        """A dead time as so many periods, less an advance that is shorter than one period."""
        ratio = delay / self.period.value
        if not ratio.is_constant:
            raise UnsupportedError("A dead time must be a number of sampling periods: give both, or write it as 2*T.")
        samples = ratio.integer if ratio.integer is not None else math.ceil(midpoint(ratio.ball().real))
        if samples > limits.LONGEST_SHIFT:
            raise LimitError(f"A dead time may be {limits.LONGEST_SHIFT} sampling periods at most.")
        return samples, self.period.value * samples - delay

    def at(self, s: Numeric, point: Point) -> Numeric:
        return evaluate(self.formula, Scope(point, {"s": s}))
