"""Rounding the coefficients of a polynomial in z, so that it still describes the same system.

Fast sampling crowds the roots at z = 1. The coefficients then nearly cancel, and each rounded on its own they can
show a stable system as unstable, move an integrator, or give any gain at all.
"""

from dataclasses import dataclass
from decimal import Decimal, localcontext
from itertools import count
from math import comb

from flint import arb, arb_poly, fmpq

from tutor.algebra.jury import jury_location, jury_tables
from tutor.algebra.polynomial import Polynomial
from tutor.algebra.scalar import Scalar
from tutor.notation import digits, limits

BOARD_DRIFT = Decimal("1e-3")
TEXT_DRIFT = Decimal("1e-10")

_WORKING_DIGITS = 200
_MOST_DIGITS = limits.MOST_DIGITS - 10
_ENDS = (1, -1)
# No steady state depends on the value at -1.
_LENIENCE = {1: 1, -1: 20}


@dataclass(frozen=True)
class _Neighbourhood:
    """A circle round z = 1 or z = -1 that reaches about to the nearest root."""

    centre: int
    radius: Decimal
    size: Decimal
    """Of the polynomial within it."""

    @staticmethod
    def of(coefficients: list[Decimal], centre: int) -> "_Neighbourhood":
        size, *later = _taylor_sizes(coefficients, centre)
        radii = (float(size / other) ** (1 / order) for order, other in enumerate(later, 1) if other > size)
        return _Neighbourhood(centre, Decimal(min(radii, default=1)), size)

    def drift(self, errors: list[Decimal]) -> Decimal:
        """The share by which these errors can change the polynomial within it."""
        change, *later = _taylor_sizes(errors, self.centre)
        for order, error in enumerate(later, 1):
            change += error * self.radius**order
        return change / self.size if self.size else Decimal(0)


class Rounding:
    """The factors with roots on the unit circle are split off, the rest is rounded, and they are multiplied back in."""

    def __init__(self, values: list[arb]) -> None:
        self._delay = next(power for power, value in enumerate(values) if not value.contains(0))
        values = values[self._delay :]
        is_long = len(values) > limits.HIGHEST_DEGREE + 1
        self._ends: list[int] = []
        for end in _ENDS:
            # A long polynomial is sparse, and only one division leaves it so.
            while not (is_long and self._ends) and len(values) > 1 and arb_poly(values)(arb(end)).contains(0):
                values = _deflated(values, end)
                self._ends.append(end)
        rest = Polynomial(map(Scalar.approximate, values))
        mirrored = Polynomial([1])
        if rest.degree > 2 and not is_long:
            mirrored = rest.gcd(rest.reversed())
        self._factors = [_in_decimals(mirrored), _in_decimals(rest // mirrored)]

    @property
    def has_roots_on_circle(self) -> bool:
        return bool(self._ends) or len(self._factors[0]) > 1

    def coefficients(self, fewest: int, drift: Decimal) -> tuple[int, list[Decimal]]:
        """How many digits it takes for the values near 1 and -1 to drift no further, and the coefficients then."""
        with localcontext(prec=_WORKING_DIGITS):
            needed = max(_digits_needed(factor, fewest, drift) for factor in self._factors)
            product = [Decimal(1)]
            for factor in self._factors:
                product = _times(product, _rounded(factor, needed))
            for end in self._ends:
                product = _times(product, [Decimal(-end), Decimal(1)])
        return needed, [Decimal(0)] * self._delay + _rounded(product, _MOST_DIGITS)


def _deflated(values: list[arb], root: int) -> list[arb]:
    quotient = [values[-1]]
    for value in values[-2:0:-1]:
        quotient.append(value + quotient[-1] * root)
    return quotient[::-1]


def _in_decimals(polynomial: Polynomial) -> list[Decimal]:
    return [digits.rounded(value.ball().real, _WORKING_DIGITS // 2) for value in polynomial.coefficients]


def _rounded(values: list[Decimal], significant: int) -> list[Decimal]:
    with localcontext(prec=significant):
        return [value.normalize() for value in values]


def _times(first: list[Decimal], second: list[Decimal]) -> list[Decimal]:
    product = [Decimal(0)] * (len(first) + len(second) - 1)
    for left_power, left in enumerate(first):
        for right_power, right in enumerate(second):
            product[left_power + right_power] += left * right
    return product


def _digits_needed(true: list[Decimal], fewest: int, drift: Decimal) -> int:
    neighbourhoods = [_Neighbourhood.of(true, end) for end in _ENDS]
    for significant in count(fewest):
        shown = _rounded(true, significant)
        errors = [value - exact for value, exact in zip(shown, true, strict=True)]
        is_close = all(near.drift(errors) <= drift * _LENIENCE[near.centre] for near in neighbourhoods)
        if significant >= _MOST_DIGITS or (is_close and _keeps_sides(shown, true, significant)):
            break
    return significant


def _keeps_sides(shown: list[Decimal], true: list[Decimal], significant: int) -> bool:
    """Whether no root crosses the circle elsewhere, as a lightly damped pair may."""
    if not 2 < len(true) <= limits.HIGHEST_DEGREE + 1 or significant >= 2 * digits.TEXT_DIGITS:
        return True
    finer = _rounded(true, significant + digits.TEXT_DIGITS)
    first, second = (jury_location(jury_tables(_exactly(values).monic())) for values in (shown, finer))
    return first == second


def _exactly(values: list[Decimal]) -> Polynomial:
    return Polynomial(Scalar.of(fmpq(*value.as_integer_ratio())) for value in values)


def _taylor_sizes(coefficients: list[Decimal], centre: int) -> list[Decimal]:
    """The sizes of the first Taylor coefficients."""
    terms = [(power, value * centre**power) for power, value in enumerate(coefficients) if value]
    orders = range(min(len(coefficients), limits.HIGHEST_DEGREE + 1))
    return [abs(sum((value * comb(power, order) for power, value in terms), Decimal(0))) for order in orders]
