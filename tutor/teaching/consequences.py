"""The function of z on which the parts of a problem rest, and the results on the way from it to a sequence."""

from tutor.algebra.expansion import expand
from tutor.algebra.polynomial import Polynomial
from tutor.algebra.rational import RationalFunction
from tutor.algebra.roots import root_values
from tutor.checking.registry import type_of
from tutor.notation.build import divide, listed, signal
from tutor.notation.tree import Name, Signal
from tutor.notation.writing import Writer
from tutor.solvers import answers
from tutor.solvers.kind import Meaning
from tutor.solvers.solution import Solution


def source_of(solution: Solution) -> tuple[Signal, RationalFunction] | None:
    """The rational function of z on which the other parts rest, with its name."""
    part = solution.part_meaning(Meaning.FUNCTION) or solution.part_meaning(Meaning.SEQUENCE)
    if part is None or solution.problem.is_two_sided:
        return None
    answer, name = solution.parts[part], signal("X", "z")
    if solution.meaning_of(part) is Meaning.FUNCTION:
        if not isinstance(answer.label, Signal) or answer.label.argument != Name("z"):
            return None
        name = answer.label
    function = type_of(answer).function
    return None if function is None else (name, function)


def roots_answer(polynomial: Polynomial, writer: Writer) -> answers.NumbersAnswer:
    values = tuple(root_values(polynomial))
    return answers.NumbersAnswer(None, listed(map(writer.scalar, values)), values)


def expansion_answer(name: Signal, function: RationalFunction, writer: Writer) -> answers.ExpansionAnswer:
    over_z = function.delayed(1).reduced()
    expansion = expand(over_z)
    written = writer.fractions(expansion.polynomial, expansion.fractions(), "z")
    return answers.ExpansionAnswer(divide(name, Name("z")), written, over_z, "z", ())
