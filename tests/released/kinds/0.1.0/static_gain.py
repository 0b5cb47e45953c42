"""The gain of a system at z = 1."""

from collections.abc import Mapping

from tutor.algebra.points import Point
from tutor.algebra.scalar import ONE
from tutor.errors import ProblemError
from tutor.notation.build import UNITY, divide, equal, signal
from tutor.notation.framing import unframe
from tutor.notation.reading.rationals import read_rational
from tutor.notation.sentence import say
from tutor.notation.tree import Limit, Name, Signal
from tutor.solvers import verification
from tutor.solvers.answers import Answer, NumberAnswer
from tutor.solvers.derivation import Derivation
from tutor.solvers.given import in_z
from tutor.solvers.kind import Kind, Part, Problem, Request
from tutor.solvers.steps import Rule

AT_ONE = Rule("static-gain", "Static gain", "A constant is the signal with z = 1, so put that into G(z).")


class StaticGain(Problem):
    def __init__(self, request: Request) -> None:
        self.given, self.typed = in_z(unframe(request.expr).formula)
        self.function = read_rational(self.typed, "z").reduced()
        self.statement = [equal(signal("G", "z"), self.typed)]

    def derive(self, work: Derivation) -> dict[str, Answer]:
        top, bottom = self.function.numerator(ONE), self.function.denominator(ONE)
        if bottom.is_zero:
            raise ProblemError("G(z) has a pole at 1, so it has no static gain.")
        work.name_signal("G", "z", self.function)
        label, write = Signal("G", UNITY), work.writer.scalar
        line = equal(label, divide(write(top), write(bottom)), write(top / bottom))
        work.step(AT_ONE, say("Put 1 for {z} above and below the bar.", z=Name("z")), line)
        return {"gain": NumberAnswer(label, write(top / bottom), top / bottom)}

    def verify(self, answers: Mapping[str, Answer], point: Point) -> bool:
        return verification.is_limit(answers["gain"].written, Limit(self.typed, "z", UNITY), point)


KIND = Kind(
    name="static-gain",
    title="The static gain",
    summary="What a system multiplies a constant input by.",
    order=57,
    parts=(Part("gain", "Static gain", "Write a number."),),
    options=(),
    read=StaticGain,
)
