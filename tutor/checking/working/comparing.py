"""Whether the two sides of a relation agree at trial values, exactly or as far as their rounding allows."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from enum import IntEnum

from flint import acb, arb, fmpq

from tutor.algebra import balls
from tutor.algebra.balls import Numeric
from tutor.checking.working.meanings import (
    Rounding,
)
from tutor.checking.working.operations import NUDGE, roundings_in
from tutor.errors import UnsupportedError
from tutor.notation.build import INFINITY, negate
from tutor.notation.evaluation import Scope, evaluate
from tutor.notation.tree import Node, Number

# Limits and derivatives are approximated, to some thirty digits.
_RELATIVE, _ABSOLUTE = arb(10) ** -20, arb(10) ** -30
_STEP = fmpq(1, 2**40)
_AS_INFINITE = 1e25
_CARRIED = 4
_NEAR_ONE = 0.05
_SECOND_ORDER = 1.1
_ILL_CONDITIONED = 0.3
_TRIALS_THAT_COUNT = 3


class Fit(IntEnum):
    EXACT = 0
    ROUNDED = 1
    DOUBTFUL = 2
    """Coarser rounding than is asked for would explain the difference."""
    NONE = 3

    @property
    def holds(self) -> bool:
        return self <= Fit.ROUNDED


def rounding_of(number: Number, share: float, after_rounding: bool) -> Rounding:
    """`share` is the room for carried rounding. `after_rounding` says that an earlier line had some."""
    size = float(number.value)
    if number.digits is None:
        written = str(number.value)
        half = 10.0 ** (len(written) - max(3, len(written.rstrip("0"))) if len(written) > 3 else 0) / 2
        return Rounding(written, half, half)
    _, digits, exponent = Decimal(number.digits).as_tuple()
    places = -int(exponent)
    unit = 10.0**-places
    # Near 1 it is the distance from 1 that tells how a system behaves.
    carried = share * (abs(size - 1) if abs(size - 1) < _NEAR_ONE else size)
    widest = share * size * (_CARRIED if after_rounding else 1)
    if len(digits) >= 3 or places >= 4:
        room = max(unit, unit / 2 + carried)
        return Rounding(number.digits, room, max(room, unit / 2 + widest))
    is_coarse = len(digits) == 2 or places >= 2
    room = share * size if size == 1 else carried
    return Rounding(number.digits, room, max(widest, unit / 2) if is_coarse else widest)


def is_same(first: Numeric, second: Numeric) -> bool:
    if isinstance(first, fmpq) and isinstance(second, fmpq):
        return first == second
    left, right = balls.ball(first), balls.ball(second)
    gap = abs(left - right)
    if not gap.is_finite() or gap.rad() > 1e-15 * (1 + abs(left).mid()):
        raise ZeroDivisionError
    return not gap > _RELATIVE * abs(left) + _ABSOLUTE


def nudged(scope: Scope, rounding: Rounding) -> tuple[Scope, float]:
    """A scope with one number moved a little, and the factor that makes a slope of the change that follows."""
    return scope.with_value(NUDGE + rounding.id, _STEP), float(1 / _STEP)


def equality_fit(left: Node, right: Node, scopes: Sequence[Scope]) -> Fit:
    """The worst fit over the trials. Raises UnsupportedError if the sides have a value at none of them."""
    roundings, fits = roundings_in(left, right), list[Fit]()
    for scope in scopes:
        try:
            may_skip = len(fits) >= _TRIALS_THAT_COUNT and "z" in left.names | right.names
            fits.append(_fit_at(left, right, scope, roundings, may_skip))
        except ZeroDivisionError:
            continue
        if fits[-1] is Fit.NONE:
            break
    if not fits:
        raise UnsupportedError("It has no value that could be tested.")
    return max(fits)


def _fit_at(left: Node, right: Node, scope: Scope, roundings: Iterable[Rounding], may_skip: bool) -> Fit:
    for infinite, other in ((left, right), (right, left)):
        if infinite in (INFINITY, negate(INFINITY)):
            return Fit.EXACT if real_value(other, scope) * real_value(infinite, scope) > _AS_INFINITE**2 else Fit.NONE
    values = [evaluate(side, scope) for side in (left, right)]
    if is_same(*values):
        return Fit.EXACT
    difference = balls.ball(values[0] - values[1])
    gap, room, widest = abs(difference), arb(0), arb(0)
    for rounding in roundings:
        moved, scale = nudged(scope, rounding)
        slope = abs(evaluate(left, moved) - evaluate(right, moved) - difference) * scale * _SECOND_ORDER
        room, widest = room + slope * rounding.room, widest + slope * rounding.widest
        if gap <= room:
            return Fit.ROUNDED
    # Next to a rounded pole, slopes say nothing of how far a value can move.
    if may_skip and any(room > _ILL_CONDITIONED * abs(balls.ball(value)) > 0 for value in values):
        return Fit.ROUNDED
    return Fit.DOUBTFUL if gap <= widest else Fit.NONE


def real_value(node: Node, scope: Scope) -> arb:
    if node in (INFINITY, negate(INFINITY)):
        return arb(_AS_INFINITE if node == INFINITY else -_AS_INFINITE)
    value: acb = balls.ball(evaluate(node, scope))
    if not is_same(value, acb(value.real)):
        raise UnsupportedError("It compares numbers that are not real.")
    return value.real


def is_ordered(left: Node, operator: str, right: Node, scope: Scope) -> bool:
    """Whether an inequality holds, or would with other rounding."""
    if operator == "!=":
        return equality_fit(left, right, [scope]) is not Fit.EXACT
    first, second = real_value(left, scope), real_value(right, scope)
    if is_same(acb(first), acb(second)):
        return "=" in operator
    return (first < second) == ("<" in operator) or equality_fit(left, right, [scope]) is Fit.ROUNDED
