"""Mistakes with transfer functions and their equations."""

from collections.abc import Iterator
from dataclasses import replace

from tutor.algebra.polynomial import Polynomial
from tutor.algebra.rational import RationalFunction
from tutor.algebra.scalar import ONE, Scalar
from tutor.solvers.answers import Answer, EquationAnswer, FunctionAnswer
from tutor.solvers.mistakes import catalogue as known
from tutor.solvers.mistakes.catalogue import Misconception, Mistakes

WrongFunctions = Iterator[tuple[Misconception, RationalFunction]]


def as_answers(answer: Answer, wrong: WrongFunctions) -> Mistakes:
    """A wrong transfer function shows in its difference equation too."""
    for mistake, function in wrong:
        if isinstance(answer, EquationAnswer):
            yield mistake, replace(answer, transfer=function)
        elif isinstance(answer, FunctionAnswer):
            yield mistake, replace(answer, function=function)


def realization_slips(function: RationalFunction) -> WrongFunctions:
    """Between a transfer function and its equation, in either direction."""
    top, bottom = function.numerator, function.denominator
    yield known.FEEDBACK_SIGN, RationalFunction.ratio(top, Polynomial.monomial(bottom.degree) * Scalar.of(2) - bottom)
    yield from ((known.INPUT_DELAY, function.delayed(samples)) for samples in {-function.excess, 1, -1} - {0})
    if not function.is_zero:
        yield known.UPSIDE_DOWN, function**-1
        yield known.GAIN_DROPPED, RationalFunction(ONE, function.factors)
