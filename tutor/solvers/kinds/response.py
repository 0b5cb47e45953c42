"""The response of a system at rest to an input."""

from collections.abc import Mapping
from typing import cast

from tutor.algebra import pairs
from tutor.algebra.balls import Numeric
from tutor.algebra.points import Point
from tutor.notation.build import equal, signal
from tutor.notation.parsing.labels import extract_formula
from tutor.notation.reading.rationals import read_rational
from tutor.notation.sentence import say
from tutor.solvers import verification
from tutor.solvers.answers import Answer, FunctionAnswer, SequenceAnswer
from tutor.solvers.kind import Kind, Meaning, Option, Part, Problem, Request
from tutor.solvers.methods.equations.inputs import Input, convolved, invert_product
from tutor.solvers.methods.inversion.ratio import standard_form
from tutor.solvers.methods.inversion.results import show_check
from tutor.solvers.methods.transforms.forward import transform_aside
from tutor.solvers.mistakes.catalogue import Mistakes
from tutor.solvers.mistakes.inversion import from_transform
from tutor.solvers.mistakes.responses import input_slips, product_slip, shown_in
from tutor.solvers.reading.given import in_z
from tutor.solvers.steps.derivation import Derivation


class Response(Problem):
    def __init__(self, request: Request) -> None:
        self.given, self.typed = in_z(extract_formula(request.expr).formula)
        self.input = Input(self.given, request.need("input", "The input (a sequence, or impulse, step or ramp)"), "x")
        self.function = read_rational(self.typed, "z")
        self.first = min(0, self.function.excess)
        self.statement = [equal(signal("G", "z"), self.typed), self.input.statement]

    def _convolved(self, stop: int, point: Point) -> list[Numeric]:
        """The output from its first index on, as the sum over the impulse response."""
        impulse_response = self.function.samples(range(self.first, stop), point)
        return convolved(impulse_response, self.input.samples(range(stop - self.first), point))

    def derive(self, work: Derivation) -> dict[str, Answer]:
        system = work.name_signal("G", "z", self.typed)
        work.name_signal(
            "y", self.given.index, lambda scope, k: self._convolved(verification.only(k).stop, scope.point)[-1]
        )
        function = standard_form(work, self.function, system, self.typed, "z")
        source = work.name_signal("X", "z", pairs.transform(self.input.sequence))
        transform = work.stage(
            "input", lambda: transform_aside(work, self.input.sequence, source, say("Transform the input."))
        )
        answers = invert_product(work, {system: function, source: transform}, "y")
        sentence = say("Convolving the input with the impulse response gives these values, and so does the formula.")
        output = cast(FunctionAnswer, answers["transform"]).function
        show_check(work, sentence, "y", output, min(0, output.excess))
        return answers

    def mistakes(self, part: str, answers: Mapping[str, Answer]) -> Mistakes:
        right, source = cast(FunctionAnswer, answers["transform"]).function, self.input.sequence
        yield from shown_in(answers[part], right, input_slips(right, pairs.transform(source)))
        impulse_response = from_transform(cast(SequenceAnswer, answers["sequence"]), self.function).sequence
        yield from shown_in(answers[part], right, product_slip(impulse_response, source))

    def verify(self, answers: Mapping[str, Answer], point: Point) -> bool:
        answer, transform = cast(SequenceAnswer, answers["sequence"]), cast(FunctionAnswer, answers["transform"])
        indices = verification.deciding_indices(
            answer.first or 0, answer.sequence + self.input.sequence, transform.function * self.function
        )
        wanted = self._convolved(indices.stop, point)[indices.start - self.first :]
        return (
            answer.first == min(0, transform.function.excess)
            and verification.is_formula_of(self.typed, self.function, "z", point)
            and verification.all_agree(wanted, transform.function.samples(indices, point))
            and verification.all_agree(wanted, verification.values_of(answer.written, answer.index, indices, point))
        )


KIND = Kind(
    name="response",
    title="Responses",
    summary="The output of a system for an impulse, a step or any other input.",
    order=54,
    parts=(
        Part(
            "sequence",
            "Response",
            "Write one formula in k, with u(k-1) for a step and delta(k) for an impulse.",
            Meaning.SEQUENCE,
        ),
        Part("transform", "Transform of the response", "Any equivalent form in z counts.", Meaning.FUNCTION),
    ),
    options=(Option("input", "A sequence such as 0.5^k or [1, 2]; or impulse, step or ramp."),),
    read=Response,
)
