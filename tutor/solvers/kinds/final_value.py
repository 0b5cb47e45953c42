"""The final value of a sequence, from its transform."""

from collections.abc import Mapping
from dataclasses import replace
from typing import cast

from tutor.algebra.points import Point
from tutor.algebra.polynomial import Polynomial
from tutor.algebra.rational import RationalFunction
from tutor.algebra.scalar import ONE
from tutor.notation.build import INFINITY, UNITY, equal, multiply, shifted, signal
from tutor.notation.parsing.labels import extract_formula
from tutor.notation.reading.rationals import read_rational
from tutor.notation.tree import Limit
from tutor.solvers import verification
from tutor.solvers.answers import Answer, NumberAnswer
from tutor.solvers.kind import Kind, Part, Problem, Request
from tutor.solvers.methods.inversion.ratio import standard_form
from tutor.solvers.methods.loops.final_value import final_value
from tutor.solvers.methods.loops.verdict import location_by_table
from tutor.solvers.mistakes import catalogue as known
from tutor.solvers.mistakes.catalogue import Mistakes
from tutor.solvers.reading.given import in_z
from tutor.solvers.steps.derivation import Derivation
from tutor.solvers.verification.pole_checks import growth_of


class FinalValue(Problem):
    def __init__(self, request: Request) -> None:
        self.given, self.typed = in_z(extract_formula(request.expr).formula)
        self.function = read_rational(self.typed, "z")
        self.statement = [equal(signal("X", "z"), self.typed)]

    def derive(self, work: Derivation) -> dict[str, Answer]:
        name = work.name_signal("X", "z", self.typed)
        function = standard_form(work, self.function, name, self.typed, "z")
        return {
            "value": final_value(work, function, name, Limit(signal("x", self.given.index), self.given.index, INFINITY))
        }

    def mistakes(self, part: str, answers: Mapping[str, Answer]) -> Mistakes:
        answer, function = cast(NumberAnswer, answers[part]), self.function.reduced()
        mistake, misused = (
            (known.THEOREM_MISUSED, function * RationalFunction.ratio(Polynomial([-1, 1])))
            if answer.value is None
            else (known.FINAL_FACTOR, function)
        )
        misused = misused.reduced()
        yield mistake, replace(answer, value=misused.numerator(ONE) / misused.denominator(ONE), infinite=0)

    def verify(self, answers: Mapping[str, Answer], point: Point) -> bool:
        """Jury's table tests the condition without finding a pole."""
        answer = cast(NumberAnswer, answers["value"])
        rest = (self.function * RationalFunction.ratio(Polynomial([-1, 1]))).reduced()
        settles = location_by_table(rest.denominator, point).verdict == "stable"
        limit = Limit(multiply(shifted("z", -1), self.typed), "z", UNITY)
        if answer.value is not None:
            return settles and verification.is_limit(answer.written, limit, point)
        is_left_open = not answer.infinite and (self.function.parameters or not self.function.is_real)
        return not settles and bool(is_left_open or answer.infinite == growth_of(self.function, point))


KIND = Kind(
    name="final-value",
    title="The final value",
    summary="Where a sequence settles, if it does, straight from its transform.",
    order=38,
    parts=(Part("value", "Final value", "Write a number, or none if the sequence does not settle."),),
    options=(),
    read=FinalValue,
)
