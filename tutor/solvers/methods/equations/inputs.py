"""An input sequence as read from an option, and the response to it."""

from dataclasses import replace

from flint import fmpq

from tutor.algebra.balls import Numeric
from tutor.algebra.points import Point
from tutor.algebra.rational import RationalFunction
from tutor.algebra.sequence import Sequence
from tutor.errors import UnsupportedError
from tutor.notation.build import equal, multiply, signal
from tutor.notation.evaluation import Scope
from tutor.notation.parsing.labels import extract_formula
from tutor.notation.parsing.parser import parse
from tutor.notation.parsing.sample_lists import is_list
from tutor.notation.reading.rationals import within_limits
from tutor.notation.reading.sequences import read_sequence
from tutor.notation.sentence import say
from tutor.notation.tree import STEP, Name, Product, Samples, Signal
from tutor.solvers.answers import Answer, FunctionAnswer
from tutor.solvers.methods.inversion.over_z import invert
from tutor.solvers.methods.inversion.ratio import lowest_terms
from tutor.solvers.methods.inversion.results import sequence_answer
from tutor.solvers.methods.transforms.lists import read_list
from tutor.solvers.reading.given import Given, reading
from tutor.solvers.steps import Rule
from tutor.solvers.steps.derivation import Derivation
from tutor.solvers.verification import only, values_of

PRODUCT = Rule("product", "Multiply the transforms", "A convolution in time is a product of transforms.")

NAMED_INPUTS = {"impulse": "delta(k)", "step": "u(k)", "ramp": "k"}


class Input:
    """A sequence given by a formula in k or n, a list of samples, or a name such as step.

    It is zero before k = 0. With `has_past`, a step or an impulse of its own may start it earlier.
    """

    def __init__(self, given: Given, text: str, name: str, what: str = "the input", has_past: bool = False) -> None:
        self.index = index = given.index
        with reading(what):
            extracted = extract_formula(NAMED_INPUTS.get(text.lower().removeprefix("unit").strip(), text))
            self.is_list = is_list(extracted.formula)
            if self.is_list:
                listing, self.sequence = read_list(given, extracted.formula, 0)
                self.formula = given.writer().sequence(self.sequence)
                self.statement = equal(signal(name, index), Samples(listing.items, index, 0))
                return
            others = {letter: index for letter in "kn" if letter not in given.parameters}
            vocabulary = replace(given.vocabulary, variables=frozenset([index, *others]), signals=frozenset())
            typed = parse(extracted.formula, vocabulary).substitute({letter: Name(index) for letter in others})
            given.forbid(typed, "z", "Give a sequence in k.")
            self.formula = (
                multiply(typed, signal(STEP, index, -extracted.first_index)) if extracted.first_index else typed
            )
            given.admit(self.formula)
            whole = read_sequence(self.formula, index)
            switched = Sequence(term for term in whole.terms if term.first is not None)
            self.sequence = switched + (whole - switched).between(0)
            ends_early = any(term.first is None and term.last is not None and term.last < 0 for term in whole.terms)
            if ends_early or (self.starts_early and not has_past):
                raise UnsupportedError(
                    f"It has samples before {index} = 0. Delay it so that it starts there, or multiply its "
                    "two-sided transform by the system's and use the kind inverse."
                )
        self.statement = equal(signal(name, index), self.formula)

    @property
    def starts_early(self) -> bool:
        return bool(self.sequence.between(None, -1).terms)

    def samples(self, indices: range, point: Point) -> list[Numeric]:
        past = self.sequence.samples(range(indices.start, min(0, indices.stop)), point) if indices.start < 0 else []
        return [*past, *values_of(self.formula, self.index, (k for k in indices if k >= 0), point)]

    def sample(self, scope: Scope, index: Numeric) -> Numeric:
        return self.samples(only(index), scope.point)[0]


def convolved(first: list[Numeric], second: list[Numeric]) -> list[Numeric]:
    return [sum((first[n] * second[k - n] for n in range(k + 1)), fmpq(0)) for k in range(len(first))]


def invert_product(work: Derivation, factors: dict[Signal, RationalFunction], name: str) -> dict[str, Answer]:
    """The output `name` whose transform is the product of two others."""
    first, second = factors.values()
    result = work.name_signal(name.upper(), "z", first * second)

    def multiplied() -> RationalFunction:
        written = Product(tuple(map(work.writer.function, factors.values())))
        line = equal(result, multiply(*factors), written, work.writer.function(first * second))
        work.step(PRODUCT, say("The output is a convolution, so its transform is a product."), line)
        return lowest_terms(work, within_limits(first * second, result), result, "z")

    function = work.stage("transform", multiplied)
    transform = FunctionAnswer(result, work.writer.function(function), function, "z")
    sequence = work.stage("sequence", lambda: invert(work, function, result, name))
    return {"sequence": sequence_answer(work, sequence, name, min(0, function.excess)), "transform": transform}
