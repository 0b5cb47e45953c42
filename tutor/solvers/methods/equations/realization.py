"""From a transfer function to the difference equation that a computer would run."""

from flint import fmpq

from tutor.algebra.balls import Numeric
from tutor.algebra.equation import DifferenceEquation
from tutor.algebra.points import Point
from tutor.algebra.rational import RationalFunction
from tutor.notation.build import compare, multiply, power, signal
from tutor.notation.evaluation import Scope, evaluate
from tutor.notation.printing.plain import to_text
from tutor.notation.sentence import say
from tutor.notation.tree import Name, Quotient
from tutor.notation.writing.rationals import with_enough_digits
from tutor.solvers.answers import EquationAnswer
from tutor.solvers.steps import Rule
from tutor.solvers.steps.derivation import Derivation
from tutor.solvers.steps.illustrations import DelayDiagram, Figure
from tutor.solvers.verification import all_agree, sample_of, whole_index

CROSS_MULTIPLY = Rule("cross-multiply", "Cross-multiply", "The transfer function is output over input: clear it.")
DIFFERENCE_EQUATION = Rule(
    "difference-equation", "Difference equation", "Each factor z^(-1) is a delay of one sample; solve for the output."
)

_MOST_GAINS = 12


def realize(work: Derivation, function: RationalFunction, name: str, output: str, source: str) -> EquationAnswer:
    writer, order = work.writer, function.denominator.degree
    work.name_signal(output, writer.index, lambda scope, k: sample_of(function, k, scope.point))
    work.name_signal(source, writer.index, lambda _, k: _impulse(k))
    top = work.name_signal(output.upper(), "z", function)
    bottom = work.name_signal(source.upper(), "z", lambda _scope, _z: fmpq(1))
    left, right = (writer.polynomial(p, shift=-order) for p in (function.denominator, function.numerator))
    sentence = say(
        "Write {ratio}, output over input, and cross-multiply.",
        ratio=compare(signal(name, "z"), "=", Quotient(top, bottom)),
    )
    work.step(CROSS_MULTIPLY, sentence, compare(multiply(left, top), "=", multiply(right, bottom)))

    equation = DifferenceEquation.realizing(function, output, source)
    written = writer.recursion(equation, output)
    lines = [written]
    in_decimals = writer.rounded().recursion(equation, output)
    if writer.decimal and to_text(in_decimals, board=True) != to_text(written, board=True):
        lines.append(in_decimals)
    sentence = say(
        "Each factor {delay} is a delay of one sample. Solve for the present output.", delay=power(Name("z"), -1)
    )
    if function.excess < 0:
        sentence += say("It needs a future input, so this system is not causal and cannot run in real time.")
    work.step(DIFFERENCE_EQUATION, sentence, *lines, figure=delay_diagram(work, function, output, source))
    return EquationAnswer(None, written, function, output, source, writer.index)


def delay_diagram(work: Derivation, function: RationalFunction, output: str, source: str) -> Figure | None:
    """None for a system that needs the future, or whose gains would not fit."""
    order, writer = function.denominator.degree, work.writer.rounded() if work.writer.decimal else work.writer
    if (
        function.excess < 0
        or function.is_zero
        or len(function.numerator.terms + function.denominator.terms) > _MOST_GAINS
    ):
        return None

    def drawing() -> DelayDiagram:
        top, bottom = function.numerator, function.denominator
        forward = {order - n: with_enough_digits(writer.scalar(c), top.coefficients) for n, c in top.terms}
        feedback = {order - n: with_enough_digits(writer.scalar(-c), bottom.coefficients) for n, c in bottom.terms[:-1]}
        return DelayDiagram(signal(source, writer.index), signal(output, writer.index), forward, feedback)

    return (
        Figure("delay-diagram", "The difference equation as delays, gains and a sum.", drawing)
        if function.size < 30
        else None
    )


def equation_holds(answer: EquationAnswer, point: Point) -> bool:
    """Whether the equation, as written, is satisfied by the impulse response that long division gives."""
    function = answer.transfer
    indices = range(min(0, function.excess), function.denominator.degree + 3)
    response = dict(zip(indices, function.samples(indices, point), strict=True))
    signals = {answer.source: _impulse, answer.output: lambda k: response.get(whole_index(k), fmpq(0))}
    scope = Scope(point, signals=signals)
    left, right = (
        [evaluate(side, scope.with_value(answer.index, k)) for k in indices] for side in answer.written.children
    )
    return all_agree(left, right)


def _impulse(index: Numeric) -> Numeric:
    return fmpq(int(index == 0))
