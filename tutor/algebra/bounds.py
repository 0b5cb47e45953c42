"""Intervals with open or closed ends, and what elementary functions make of them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, fmpq

from tutor.algebra.balls import midpoint

End = Fraction | float
"""A float is an infinity."""

_END_BITS = 100
_LARGEST_EXPONENT = 500
_RISING = ("exp", "log", "sqrt", "atan", "sinh", "tanh")


@dataclass(frozen=True)
class Bounds:
    low: End = -math.inf
    high: End = math.inf
    has_low: bool = False
    """Whether the lower end itself may be reached."""
    has_high: bool = False

    @staticmethod
    def exactly(value: Fraction) -> Bounds:
        return Bounds(value, value, True, True)

    @staticmethod
    def around(value: arb) -> Bounds:
        """Short fractions on both sides of a ball."""
        if value.is_exact():
            return Bounds.exactly(midpoint(value))
        mantissa, exponent = value.mid().man_exp()
        spare = max(0, int(mantissa).bit_length() - _END_BITS)
        unit = Fraction(2) ** (int(exponent) + spare)
        centre = (int(mantissa) >> spare) * unit
        room = abs(centre) / 2 ** (_END_BITS - 3) + midpoint(value.rad())
        return Bounds(centre - room, centre + room)

    @property
    def is_empty(self) -> bool:
        return self.low > self.high or (self.low == self.high and not (self.has_low and self.has_high))

    @property
    def is_finite(self) -> bool:
        return isinstance(self.low, Fraction) and isinstance(self.high, Fraction)

    @property
    def _ends(self) -> list[tuple[End, bool]]:
        return [(self.low, self.has_low), (self.high, self.has_high)]

    def sign(self, may_vanish: bool = False) -> int | None:
        if self.low > 0 or (self.low == 0 and (may_vanish or not self.has_low)):
            return 1
        if self.high < 0 or (self.high == 0 and (may_vanish or not self.has_high)):
            return -1
        return None

    def __neg__(self) -> Bounds:
        return Bounds(-self.high, -self.low, self.has_high, self.has_low)

    def __and__(self, other: Bounds) -> Bounds:
        low, is_low_open = max((own.low, not own.has_low) for own in (self, other))
        high, has_high = min((own.high, own.has_high) for own in (self, other))
        return Bounds(low, high, not is_low_open, has_high)

    def __mul__(self, other: Bounds) -> Bounds:
        return _hull([_end_product(mine, theirs) for mine in self._ends for theirs in other._ends])

    def __abs__(self) -> Bounds:
        ends = [(max(end, -end), is_reached) for end, is_reached in self._ends]
        if self.low < 0 < self.high:
            ends.append((Fraction(0), True))
        return _hull(ends)

    def __pow__(self, exponent: int) -> Bounds:
        if exponent < 0:
            return (self**-exponent)._reciprocal()
        base = self if exponent % 2 else abs(self)
        return Bounds(base.low**exponent, base.high**exponent, base.has_low, base.has_high)

    def _reciprocal(self) -> Bounds:
        if self.low < 0 < self.high:
            return Bounds()
        if self.low < 0:
            return -(-self)._reciprocal()
        low = Fraction(0) if self.high in (0, math.inf) else 1 / self.high
        if self.low == 0:
            return Bounds(low, math.inf, self.has_high)
        return Bounds(low, 1 / self.low, self.has_high, self.has_low)

    def apply(self, function: str) -> Bounds:
        """Bounds on a function's real values. They may be wider than they need be."""
        if function == "abs":
            return abs(self)
        if function not in _RISING:
            return _RANGES.get(function, Bounds())
        result = _RANGES.get(function, Bounds())
        if (below := _image(function, self.low)) is not None:
            result &= Bounds(low=below.low, has_low=self.has_low)
        if (above := _image(function, self.high)) is not None:
            result &= Bounds(high=above.high, has_high=self.has_high)
        return result


POSITIVE = Bounds(Fraction(0))
_RANGES = {
    "exp": POSITIVE,
    "sqrt": Bounds(Fraction(0), has_low=True),
    "acos": Bounds(Fraction(0), has_low=True),
    "cosh": Bounds(Fraction(1), has_low=True),
    "tanh": Bounds(Fraction(-1), Fraction(1)),
    "sin": Bounds(Fraction(-1), Fraction(1), True, True),
    "cos": Bounds(Fraction(-1), Fraction(1), True, True),
}


def as_ball(value: Fraction) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


def _image(function: str, end: End) -> Bounds | None:
    if isinstance(end, float) or (function in ("exp", "sinh", "tanh") and abs(end) > _LARGEST_EXPONENT):
        return None
    value = getattr(as_ball(end), function)()
    return Bounds.around(value) if value.is_finite() else None


def _end_product(first: tuple[End, bool], second: tuple[End, bool]) -> tuple[End, bool]:
    zeros = [is_reached for end, is_reached in (first, second) if end == 0]
    if zeros:
        return Fraction(0), any(zeros)
    if isinstance(first[0], float) or isinstance(second[0], float):
        return (math.inf if (first[0] > 0) == (second[0] > 0) else -math.inf), False
    return first[0] * second[0], first[1] and second[1]


def _hull(ends: list[tuple[End, bool]]) -> Bounds:
    low, high = min(end for end, _ in ends), max(end for end, _ in ends)
    return Bounds(low, high, (low, True) in ends, (high, True) in ends)
