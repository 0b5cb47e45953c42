"""Telling a slip from an invented answer, by the numbers that it shares with the key."""

from collections.abc import Sequence

from flint import fmpq

from tutor.algebra import balls
from tutor.algebra.points import Point
from tutor.algebra.rational import RationalFunction
from tutor.checking.rounding.carried import is_short
from tutor.checking.rounding.numbers import Quantity, plain

Pairs = Sequence[tuple[Quantity, Quantity]]
"""Each number of a typed answer, with the key's."""

_SAME = 0.01
_NEAR = 0.05
_COMMON = (0, 1, -1)


def is_same(got: complex, wanted: complex, share: float = _SAME) -> bool:
    """As far as three digits show."""
    return abs(got - wanted) <= share * abs(wanted)


def is_telling(value: complex) -> bool:
    """Whether it takes the problem to come by this number. Anyone would try 0, 1 and -1."""
    return not any(is_same(value, common, _NEAR) for common in _COMMON)


def _shows_problem(got: complex, wanted: complex) -> bool:
    """Whether a number is the key's and is telling. So is 0.99, if it is plainly that and not 1."""
    from_common = min(abs(wanted - common) for common in _COMMON)
    return is_same(got, wanted) and (is_telling(wanted) or abs(got - wanted) < from_common / 10)


def _wrong(pairs: Pairs) -> list[complex]:
    return [got.value for got, wanted in pairs if not is_same(got.value, wanted.value)]


def has_one_miscalculation(pairs: Pairs) -> bool:
    """Whether just one number is wrong, and that one was worked out: it is no handy 0.5."""
    wrong = _wrong(pairs)
    return len(wrong) == 1 and not is_short(wrong[0], 2)


def has_one_slip(pairs: Pairs) -> bool:
    """Whether all numbers but one are the key's, or all are near it. One of those must be telling."""
    if not all(is_same(got.value, wanted.value, _NEAR) for got, wanted in pairs):
        return len(_wrong(pairs)) == 1 and any(_shows_problem(got.value, wanted.value) for got, wanted in pairs)
    return any(is_telling(wanted.value) for _, wanted in pairs)


def has_one_slip_at_any_scale(pairs: Pairs) -> bool:
    """The same for the coefficients of a ratio, which all change when the one that it is scaled by is wrong."""
    for got_unit, wanted_unit in pairs:
        scaled = [(Quantity(a.value / got_unit.value), Quantity(b.value / wanted_unit.value)) for a, b in pairs]
        # The unit agrees by construction, and in a short ratio one more can by chance.
        if has_one_slip(scaled) and (len(pairs) > 3 or is_same(got_unit.value, wanted_unit.value)):
            return True
    return False


def have_same_gain(got: RationalFunction, wanted: RationalFunction, point: Point) -> bool:
    """Whether both have the same telling gain at z = 1."""
    try:
        mine, theirs = (plain(balls.ball(function.at(fmpq(1), point))) for function in (got, wanted))
    except ZeroDivisionError:
        return False
    return is_same(mine, theirs) and is_telling(theirs)
