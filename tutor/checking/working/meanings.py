"""What a name can stand for, and the ways to make that from a formula, a function or a sequence."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpq

from tutor.algebra import balls
from tutor.algebra.balls import Numeric
from tutor.algebra.points import Point
from tutor.algebra.polynomial import Polynomial
from tutor.algebra.rational import RationalFunction
from tutor.algebra.scalar import Scalar
from tutor.errors import UnsupportedError
from tutor.notation.evaluation import Scope, evaluate
from tutor.notation.tree import (
    Node,
)

Lookup = Callable[[Scope, Numeric], Numeric]

_FARTHEST_SAMPLE = 500
ANY_SIZE = fmpq(7919, 3001)
"""Of the impulse that stands for an input which the problem leaves open. What holds for it holds for any input."""


@dataclass(frozen=True, eq=False)
class Meaning:
    """What a name stands for. A constant ignores the argument."""

    at: Lookup
    formula: Node | None = None
    """In the signal's own variable, without other signals."""
    variables: frozenset[str] = frozenset()
    """Those that it depends on besides its argument."""
    roundings: tuple["Rounding", ...] = ()
    is_series: bool = False
    """It is summed term by term, so it has a value only far from the origin."""
    rests_on: frozenset[tuple[str, str]] = frozenset()
    """The student's names by which it is defined."""


@dataclass(frozen=True)
class Rounding:
    """How far a number may be from the true one: if honestly rounded, and at the very most."""

    id: str
    room: float
    widest: float


def whole_number(value: Numeric) -> int:
    """Raises ZeroDivisionError for any other number, since a sequence has no value there."""
    exact = value if isinstance(value, fmpq) else balls.as_rational(value.real, 1)
    if exact is None or exact.q != 1:
        raise ZeroDivisionError
    return int(exact.p)


def sampled(samples: Callable[[range, Point], list[Numeric]]) -> Lookup:
    """For a sequence that is worked out sample by sample, and so cannot be asked for a distant one."""

    def at(scope: Scope, argument: Numeric) -> Numeric:
        k = near_index(argument)
        return samples(range(k, k + 1), scope.point)[0]

    return at


def near_index(value: Numeric) -> int:
    k = whole_number(value)
    if abs(k) > _FARTHEST_SAMPLE:
        raise UnsupportedError("This sample lies too far out to be worked out.")
    return k


def constant_meaning(value: Callable[[Scope], Numeric]) -> Meaning:
    return Meaning(lambda scope, _: value(scope))


def function_meaning(function: RationalFunction | Polynomial) -> Meaning:
    return Meaning(lambda scope, z: function.at(z, scope.point))


def formula_meaning(formula: Node, variable: str) -> Meaning:
    def at(scope: Scope, argument: Numeric) -> Numeric:
        return evaluate(formula, scope.with_value(variable, argument))

    return Meaning(at, formula)


def of_near_index(lookup: Lookup) -> Lookup:
    return lambda scope, k: lookup(scope, fmpq(near_index(k)))


def part_of(number: Meaning, function: str) -> Meaning:
    return Meaning(lambda scope, argument: balls.apply(function, number.at(scope, argument)))


def responses(function: RationalFunction) -> tuple[Meaning, Meaning]:
    """The transform and the samples of a system's response to the open input."""
    response = function * Scalar.of(ANY_SIZE)
    return function_meaning(response), Meaning(sampled(response.samples))
