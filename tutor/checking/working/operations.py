"""The values of what only a working holds: named signals, rounded numbers, transforms and infinite sums."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from flint import acb, arb, fmpq

from tutor.algebra import balls
from tutor.algebra.balls import Numeric
from tutor.algebra.deadline import checkpoint
from tutor.algebra.scalar import Scalar
from tutor.checking.working.meanings import Meaning, Rounding, whole_number
from tutor.errors import UnsupportedError
from tutor.notation.build import NOUGHT
from tutor.notation.evaluation import Computed, Scope, evaluate, power_series
from tutor.notation.tree import Limit, Node

_MOST_TERMS = 64
_CONFIRMING_TERMS = 8
_LONGEST_SUM = 500
_LATE_INDEX = 4000
_LOST = 1e-24
NUDGE = "nudge "
"""With the id of a rounded number after it, the name in a scope of how far that number is moved."""


@dataclass(frozen=True, eq=False)
class Inexact(Computed):
    number: Node
    rounding: Rounding

    def value(self, scope: Scope) -> Numeric:
        return evaluate(self.number, scope) + scope.values.get(NUDGE + self.rounding.id, fmpq(0))


@dataclass(frozen=True, eq=False)
class Known(Computed):
    """A name, with the meaning that is being tried for it."""

    meaning: Meaning
    argument: Node
    variable: str = ""

    @cached_property
    def names(self) -> frozenset[str]:
        return self.argument.names | self.meaning.variables

    def value(self, scope: Scope) -> Numeric:
        checkpoint()
        return self.meaning.at(scope, evaluate(self.argument, scope))


def number_node(value: Scalar) -> Node:
    return Known(Meaning(lambda scope, _: value.at(scope.point)), NOUGHT)


def roundings_in(*trees: Node) -> tuple[Rounding, ...]:
    found: dict[Rounding, None] = {}
    for part in (part for tree in trees for part in tree.walk()):
        if isinstance(part, Inexact):
            found[part.rounding] = None
        elif isinstance(part, Known):
            found |= dict.fromkeys(part.meaning.roundings)
    return tuple(found)


@dataclass(frozen=True)
class _PowerSeries:
    """The sum of a(n)/z^n over n ≥ 0. Where a(n) obeys a recurrence, it has a value for every z but its poles."""

    head: list[Numeric]
    top: list[Numeric]
    bottom: list[Numeric] | None

    @staticmethod
    def of(term: Callable[[int], Numeric], settled: int) -> "_PowerSeries":
        """`settled` is an index past every step and impulse. The recurrence is found by Berlekamp and Massey's rule."""
        head = [term(n) for n in range(settled)]
        tail: list[Numeric] = []
        bottom: list[Numeric] = [fmpq(1)]
        earlier, order, gap = bottom, 0, 1
        earlier_miss: Numeric = fmpq(1)
        while len(tail) < 2 * order + _CONFIRMING_TERMS:
            if len(tail) == _MOST_TERMS or any(balls.ball(weight).rad() > _LOST for weight in bottom):
                rest = map(term, range(settled + len(tail), settled + _MOST_TERMS))
                return _PowerSeries(head, [*tail, *rest], None)
            checkpoint()
            tail.append(balls.ball(term(settled + len(tail))))
            miss = _convolved(bottom, tail, len(tail) - 1)
            if not balls.vanishes(miss):
                mended = bottom + [fmpq(0)] * (gap + len(earlier) - len(bottom))
                for place, coefficient in enumerate(earlier, gap):
                    mended[place] = mended[place] - coefficient * miss / earlier_miss
                if 2 * order < len(tail):
                    earlier, earlier_miss, order, gap = bottom, miss, len(tail) - order, 0
                bottom = mended
            gap += 1
        return _PowerSeries(head, [_convolved(bottom, tail, n) for n in range(order)], bottom)

    def at(self, z: Numeric) -> Numeric:
        tail = power_series(self.top, z)
        if self.bottom is not None:
            tail = tail * balls.whole_power(power_series(self.bottom, z), -1)
        elif not all(abs(balls.ball(self.top[-n] / z ** (len(self.top) - n))) < 1e-30 for n in (1, 2)):
            raise ZeroDivisionError
        return power_series(self.head, z) + tail / z ** len(self.head)


def _convolved(weights: list[Numeric], values: list[Numeric], place: int) -> Numeric:
    return sum((weight * values[place - lag] for lag, weight in enumerate(weights[: place + 1])), fmpq(0))


def _setting(scope: Scope, operand: Node, own: str) -> tuple[object, ...]:
    """All that an operand's values depend on, besides its own variable."""
    names = [name for name in scope.values if name != own and (name in operand.names or name.startswith(NUDGE))]
    return (scope.point, *((name, str(scope.values[name])) for name in names))


@dataclass(frozen=True, eq=False)
class Forward(Computed):
    """The z-transform of a sequence."""

    operand: Node
    index: str
    settled: int
    is_two_sided: bool
    _found: dict[object, list[_PowerSeries]] = field(default_factory=dict)

    @cached_property
    def names(self) -> frozenset[str]:
        return self.operand.names - {self.index} | {"z"}

    def value(self, scope: Scope) -> Numeric:
        def sample(k: int) -> Numeric:
            return evaluate(self.operand, scope.with_value(self.index, k))

        setting, z = _setting(scope, self.operand, self.index), scope.values["z"]
        if setting not in self._found:
            halves = [sample, lambda n: sample(-1 - n)] if self.is_two_sided else [sample]
            self._found[setting] = [_PowerSeries.of(half, self.settled) for half in halves]
        right, *left = self._found[setting]
        return sum((half.at(1 / z) * z for half in left), right.at(z))


@dataclass(frozen=True, eq=False)
class Inverse(Computed):
    """The right-sided sequence of a transform: the inversion integral, summed round a circle far outside the poles."""

    operand: Node
    index: str
    settled: int
    radius: int
    _found: dict[object, list[tuple[acb, Numeric]]] = field(default_factory=dict)

    @cached_property
    def names(self) -> frozenset[str]:
        return self.operand.names - {"z"} | {self.index}

    def value(self, scope: Scope) -> Numeric:
        k, count = whole_number(scope.values[self.index]), _MOST_TERMS + self.settled
        if abs(k) > count - _CONFIRMING_TERMS:
            raise UnsupportedError("This sample lies too far out to be found from the transform.")
        setting = _setting(scope, self.operand, "z")
        if setting not in self._found:
            circle = [acb(fmpq(2 * n, count)).exp_pi_i() * 16 * self.radius for n in range(count)]
            self._found[setting] = [(z, evaluate(self.operand, scope.with_value("z", z))) for z in circle]
        terms = [value * z**k for z, value in self._found[setting]]
        aliased = arb(0, 1) * abs(terms[0]) / arb(8) ** count
        return sum(terms, acb(0)) / count + acb(aliased, aliased)


@dataclass(frozen=True, eq=False)
class Summed(Computed):
    """A sum over an index. An infinite one is given its closed form's value, whether it converges there or not."""

    operand: Node
    lower: Node
    upper: Node | None
    index: str
    settled: int

    @cached_property
    def names(self) -> frozenset[str]:
        return (self.operand.names - {self.index}).union(*(end.names for end in self.children[1:]))

    def value(self, scope: Scope) -> Numeric:
        first = whole_number(evaluate(self.lower, scope))

        def term(n: int) -> Numeric:
            checkpoint()
            return evaluate(self.operand, scope.with_value(self.index, first + n))

        if self.upper is None:
            return _PowerSeries.of(term, self.settled).at(fmpq(1))
        count = whole_number(evaluate(self.upper, scope)) - first + 1
        if count > _LONGEST_SUM:
            raise UnsupportedError(f"A sum may have {_LONGEST_SUM} terms at most.")
        return sum(map(term, range(count)), fmpq(0))


@dataclass(frozen=True, eq=False)
class Approached(Computed):
    """A limit, or a formula with a value put in. If it has none there, as (z - 1)X(z) at 1, its limit is meant."""

    operand: Node
    place: Node
    variable: str
    is_limit: bool

    @cached_property
    def names(self) -> frozenset[str]:
        return self.operand.names - {self.variable} | self.place.names

    def value(self, scope: Scope) -> Numeric:
        if not self.is_limit:
            try:
                there = scope.with_value(self.variable, evaluate(self.place, scope))
                return balls.ball(evaluate(self.operand, there))
            except ZeroDivisionError:
                pass
        return balls.ball(evaluate(Limit(self.operand, self.variable, self.place), scope))


@dataclass(frozen=True, eq=False)
class Settled(Computed):
    """The value at which a sequence has come to rest."""

    operand: Node
    index: str

    @cached_property
    def names(self) -> frozenset[str]:
        return self.operand.names - {self.index}

    def value(self, scope: Scope) -> Numeric:
        indices = (_LATE_INDEX - 101, _LATE_INDEX - 1, _LATE_INDEX)
        *earlier, last = (balls.ball(evaluate(self.operand, scope.with_value(self.index, k))) for k in indices)
        if not all(abs(value - last) < 1e-32 for value in earlier):
            raise UnsupportedError("The sequence was not seen to settle.")
        return last
