"""The convolution of two causal sequences."""

from collections.abc import Mapping
from typing import cast

from tutor.algebra import pairs
from tutor.algebra.balls import Numeric
from tutor.algebra.points import Point
from tutor.algebra.sequence import Sequence, Term
from tutor.notation.build import NOUGHT, equal, multiply, signal, subtract, whole
from tutor.notation.parsing.labels import extract_formula
from tutor.notation.sentence import say
from tutor.notation.tree import Name, Node, Series, Signal
from tutor.solvers import verification
from tutor.solvers.answers import Answer, FunctionAnswer, SequenceAnswer
from tutor.solvers.kind import Kind, Meaning, Option, Part, Problem, Request
from tutor.solvers.methods.equations.inputs import Input, convolved, invert_product
from tutor.solvers.methods.inversion.results import sequence_answer, show_check
from tutor.solvers.methods.transforms.forward import transform_aside
from tutor.solvers.mistakes.catalogue import Mistakes
from tutor.solvers.mistakes.responses import product_slip, shown_in
from tutor.solvers.reading.given import Given, variable_of
from tutor.solvers.steps import Rule
from tutor.solvers.steps.derivation import Derivation
from tutor.solvers.steps.illustrations import Cell, Table

CONVOLUTION = Rule("convolution-sum", "The convolution sum", "Each sample of x starts its own scaled copy of h.")

_WIDEST_TABLE = 12


class Convolution(Problem):
    def __init__(self, request: Request) -> None:
        self.given = Given(variable_of(extract_formula(request.expr).formula, "kn") or "k", [])
        self.inputs = {
            "h": Input(self.given, request.expr, "h", "the first sequence"),
            "x": Input(self.given, request.need("input", "The second sequence"), "x"),
        }
        self.statement = [item.statement for item in self.inputs.values()]

    def _summed(self, count: int, point: Point) -> list[Numeric]:
        return convolved(*(item.samples(range(count), point) for item in self.inputs.values()))

    def derive(self, work: Derivation) -> dict[str, Answer]:
        index, dummy = self.given.index, Name(work.free_letter("mil"))
        for name, item in self.inputs.items():
            work.name_signal(name, index, item.sample)
        output = work.name_signal("y", index, lambda scope, k: self._summed(verification.only(k).stop, scope.point)[-1])
        term = multiply(Signal("x", dummy), Signal("h", subtract(Name(index), dummy)))
        definition = equal(output, Series(term, dummy.name, NOUGHT, Name(index)))
        sequences = [item.sequence for item in self.inputs.values()]
        ends = [
            max(s.edges, default=0) if all(term.last is not None for term in s.terms) else _WIDEST_TABLE + 1
            for s in sequences
        ]
        if all(ends) and sum(ends) - 1 <= _WIDEST_TABLE:
            return self._in_a_table(work, definition, *ends)
        work.step(
            CONVOLUTION,
            say("Both sequences are causal, so the sum is finite. It is easier through the transforms."),
            definition,
        )
        factors = {}
        for name, item in self.inputs.items():
            label = work.name_signal(name.upper(), "z", pairs.transform(item.sequence))
            factors[label] = transform_aside(work, item.sequence, label, say("Transform {x}.", x=signal(name, index)))
        answers = invert_product(work, factors, "y")
        sentence = say("The convolution sum gives these values, and so does the formula.")
        show_check(work, sentence, "y", cast(FunctionAnswer, answers["transform"]).function, 0)
        return answers

    def _in_a_table(self, work: Derivation, definition: Node, length: int, other_length: int) -> dict[str, Answer]:
        writer, indices = work.writer, range(length + other_length - 1)
        h, x = (item.sequence for item in self.inputs.values())
        rows: list[list[Cell]] = []
        for start in (start for start in range(other_length) if not x.value(start).is_zero):
            cells = [
                writer.scalar(x.value(start) * h.value(k - start)) if 0 <= k - start < length else None for k in indices
            ]
            rows.append([writer.times(x.value(start), signal("h", writer.index, -start)), *cells])
        function = pairs.transform(h) * pairs.transform(x)
        values = function.exact_samples(indices)
        rows.append([signal("y", writer.index), *map(writer.scalar, values)])
        table = Table.of([Name(writer.index), *map(whole, indices)], rows, [len(rows) - 2])
        work.step(
            CONVOLUTION,
            say("Each sample of {x} starts a scaled copy of {h}. Add the columns.", x=Name("x"), h=Name("h")),
            definition,
            table=table,
        )
        answer = sequence_answer(
            work, Sequence(Term.impulse(k, value) for k, value in zip(indices, values, strict=True)), "y", 0
        )
        sentence = say("Multiplying the two transforms as polynomials gives the same coefficients.")
        show_check(work, sentence, "y", function, 0, len(indices))
        return {
            "sequence": answer,
            "transform": FunctionAnswer(signal("Y", "z"), writer.in_delays(function), function, "z"),
        }

    def mistakes(self, part: str, answers: Mapping[str, Answer]) -> Mistakes:
        right = cast(FunctionAnswer, answers["transform"]).function
        return shown_in(answers[part], right, product_slip(*(item.sequence for item in self.inputs.values())))

    def verify(self, answers: Mapping[str, Answer], point: Point) -> bool:
        answer, transform = cast(SequenceAnswer, answers["sequence"]), cast(FunctionAnswer, answers["transform"])
        everything = sum((item.sequence for item in self.inputs.values()), answer.sequence)
        indices = verification.deciding_indices(0, everything, transform.function)
        wanted = self._summed(indices.stop, point)
        return (
            answer.first == 0
            and verification.all_agree(wanted, transform.function.samples(indices, point))
            and verification.all_agree(wanted, verification.values_of(answer.written, answer.index, indices, point))
        )


KIND = Kind(
    name="convolution",
    title="Convolution",
    summary="Convolve two causal sequences, in a table or through their transforms.",
    order=34,
    parts=(
        Part(
            "sequence",
            "Convolution",
            "Write one formula in k, or a list of samples such as [1, 3, 2].",
            Meaning.SEQUENCE,
        ),
        Part("transform", "Its transform", "Any equivalent form in z counts.", Meaning.FUNCTION),
    ),
    options=(Option("input", "The second sequence: a formula, or a list such as [1, 2]."),),
    read=Convolution,
)
