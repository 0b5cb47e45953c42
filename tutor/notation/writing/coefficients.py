"""Rounding the coefficients of a polynomial in z, so that it still describes the same system.

Fast sampling crowds the roots at z = 1. The coefficients then nearly cancel, and each rounded on its own they can
show a stable system as unstable, move an integrator, or give any gain at all.
"""

from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal, localcontext
from itertools import count
from math import comb

from flint import acb, acb_poly, arb, arb_poly

from tutor.algebra.polynomial import Polynomial
from tutor.algebra.scalar import Scalar
from tutor.notation import limits
from tutor.notation.printing import digits

BOARD_DRIFT = Decimal("1e-3")
TEXT_DRIFT = Decimal("1e-10")

_WORKING_DIGITS = 200
_MOST_DIGITS = limits.MOST_DIGITS - 10
_ROOT_SHARE, _ROOT_TOLERANCE = 0.004, 1e-70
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


class _Factor:
    def __init__(self, polynomial: Polynomial) -> None:
        self.decimals = [digits.rounded(value.ball().real, _WORKING_DIGITS // 2) for value in polynomial.coefficients]
        self._rooms = [] if polynomial.degree < 2 or polynomial.is_long else _rooms_at_roots(polynomial)

    def keeps_roots(self, errors: list[Decimal]) -> bool:
        """Whether each root moves by no more than a small share of its distance from the unit circle."""
        change = acb_poly([arb(str(error)) for error in errors])
        return not any(abs(change(root)) > room for root, room in self._rooms)


def _rooms_at_roots(polynomial: Polynomial) -> list[tuple[acb, arb]]:
    """Each root off the circle, and by how much the polynomial may change there. A repeated root allows far less."""
    rooms = []
    for factor, multiplicity in polynomial.factors():
        if multiplicity == polynomial.degree == 2:
            continue  # It splits evenly, and the pair behaves as it did.
        slope = polynomial.in_balls()
        for order in range(1, multiplicity + 1):
            slope = slope.derivative() * (acb(1) / order)
        with suppress(ValueError):
            for root in factor.in_balls().roots(_ROOT_TOLERANCE, maxprec=1024):
                distance = abs(abs(root) - 1)
                if distance > 0:
                    rooms.append((root, abs(slope(root)) * (distance * _ROOT_SHARE) ** multiplicity))
    return rooms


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
        self._factors = [_Factor(mirrored), _Factor(rest // mirrored)]

    @property
    def has_roots_on_circle(self) -> bool:
        return bool(self._ends) or len(self._factors[0].decimals) > 1

    def coefficients(self, fewest: int, drift: Decimal) -> tuple[int, list[Decimal]]:
        """How many digits it takes for the values near 1 and -1 to drift no further, and the coefficients then."""
        with localcontext(prec=_WORKING_DIGITS):
            needed = max(_digits_needed(factor, fewest, drift) for factor in self._factors)
            product = [Decimal(1)]
            for factor in self._factors:
                product = _times(product, _rounded(factor.decimals, needed))
            for end in self._ends:
                product = _times(product, [Decimal(-end), Decimal(1)])
        return needed, [Decimal(0)] * self._delay + _rounded(product, _MOST_DIGITS)


def _deflated(values: list[arb], root: int) -> list[arb]:
    quotient = [values[-1]]
    for value in values[-2:0:-1]:
        quotient.append(value + quotient[-1] * root)
    return quotient[::-1]


def _rounded(values: list[Decimal], significant: int) -> list[Decimal]:
    with localcontext(prec=significant):
        return [value.normalize() for value in values]


def _times(first: list[Decimal], second: list[Decimal]) -> list[Decimal]:
    product = [Decimal(0)] * (len(first) + len(second) - 1)
    for left_power, left in enumerate(first):
        for right_power, right in enumerate(second):
            product[left_power + right_power] += left * right
    return product


def _digits_needed(factor: _Factor, fewest: int, drift: Decimal) -> int:
    true = factor.decimals
    neighbourhoods = [_Neighbourhood.of(true, end) for end in _ENDS]
    for significant in count(fewest):
        errors = [value - exact for value, exact in zip(_rounded(true, significant), true, strict=True)]
        is_close = all(near.drift(errors) <= drift * _LENIENCE[near.centre] for near in neighbourhoods)
        if significant >= _MOST_DIGITS or (is_close and factor.keeps_roots(errors)):
            break
    return significant


def _taylor_sizes(coefficients: list[Decimal], centre: int) -> list[Decimal]:
    """The sizes of the first Taylor coefficients."""
    terms = [(power, value * centre**power) for power, value in enumerate(coefficients) if value]
    orders = range(min(len(coefficients), limits.HIGHEST_DEGREE + 1))
    return [abs(sum((value * comb(power, order) for power, value in terms), Decimal(0))) for order in orders]
