"""Polynomials in one variable with scalar coefficients."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import zip_longest

import sympy as sp
from flint import acb_poly, fmpq, fmpq_poly

from tutor.algebra import factoring
from tutor.algebra import terms as sums
from tutor.algebra.balls import Numeric
from tutor.algebra.deadline import checkpoint
from tutor.algebra.points import ANY_POINT, Point
from tutor.algebra.scalar import ONE, ZERO, Scalar, total

_VARIABLE = sp.Dummy("variable")
_HIGHEST_SHORT_DEGREE = 24
_ISOLATING_BITS = 768


class Polynomial:
    """A polynomial in one variable. `coefficients[n]` belongs to the n-th power, and the last is not zero."""

    __slots__ = ("coefficients",)
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, coefficients: Iterable[Scalar | int]) -> None:
        values = [ZERO if value.is_zero else value for value in map(Scalar.of, coefficients)]
        while values and values[-1] is ZERO:
            values.pop()
        self.coefficients = tuple(values)

    @staticmethod
    def monomial(power: int, coefficient: Scalar = ONE) -> Polynomial:
        """Make coefficient · variable^power."""
        return Polynomial([ZERO] * power + [coefficient])

    @staticmethod
    def with_root(root: Scalar) -> Polynomial:
        """Make the factor (variable - root)."""
        return Polynomial([-root, ONE])

    @property
    def degree(self) -> int:
        """The highest power, or -1 for the zero polynomial."""
        return len(self.coefficients) - 1

    @property
    def lowest_power(self) -> int:
        """The lowest power that occurs, or 0 for the zero polynomial."""
        return next((power for power, value in enumerate(self.coefficients) if value is not ZERO), 0)

    @property
    def leading(self) -> Scalar:
        """The coefficient of the highest power."""
        return self.coefficients[-1] if self.coefficients else ZERO

    @property
    def terms(self) -> list[tuple[int, Scalar]]:
        """The powers that occur, lowest first, each with its coefficient."""
        return [(power, value) for power, value in enumerate(self.coefficients) if value is not ZERO]

    @property
    def parameters(self) -> frozenset[str]:
        return frozenset[str]().union(*(value.parameters for value in self.coefficients))

    @property
    def is_real(self) -> bool:
        return all(value.is_real for value in self.coefficients)

    @property
    def is_long(self) -> bool:
        """Whether its degree is one that only dead time gives. Such a polynomial is worked in numbers."""
        return self.degree > _HIGHEST_SHORT_DEGREE

    def in_balls(self, point: Point = ANY_POINT) -> acb_poly:
        """Convert to flint's polynomial of complex balls, with the parameters at `point`."""
        return acb_poly([value.ball(point) for value in self.coefficients])

    def rational(self) -> fmpq_poly | None:
        """The same polynomial in flint's type, if every coefficient is rational."""
        values = [value.rational for value in self.coefficients if value.rational is not None]
        return fmpq_poly(values) if len(values) == len(self.coefficients) else None

    def __bool__(self) -> bool:
        return bool(self.coefficients)

    def __getitem__(self, power: int) -> Scalar:
        return self.coefficients[power] if 0 <= power < len(self.coefficients) else ZERO

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polynomial) or len(self.coefficients) != len(other.coefficients):
            return False
        return self.coefficients == other.coefficients

    def __neg__(self) -> Polynomial:
        return Polynomial(-value for value in self.coefficients)

    def __add__(self, other: Polynomial) -> Polynomial:
        return Polynomial(a + b for a, b in zip_longest(self.coefficients, other.coefficients, fillvalue=ZERO))

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + -other

    def __mul__(self, other: Polynomial | Scalar) -> Polynomial:
        if isinstance(other, Scalar):
            return Polynomial(value * other for value in self.coefficients)
        if self.is_long or other.is_long:
            first, second = self.rational(), other.rational()
            if first is not None and second is not None:
                return Polynomial(map(Scalar.of, (first * second).coeffs()))
        result = [ZERO] * (len(self.coefficients) + len(other.coefficients))
        right = other.terms
        for left_power, left in self.terms:
            checkpoint()
            for right_power, value in right:
                result[left_power + right_power] += left * value
        return Polynomial(result)

    def __pow__(self, exponent: int) -> Polynomial:
        if exponent < 2:
            return self if exponent else Polynomial([ONE])
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __divmod__(self, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
        remainder = list(self.coefficients)
        quotient = [ZERO] * max(0, self.degree - divisor.degree + 1)
        lower = divisor.terms[:-1]
        for shift in reversed(range(len(quotient))):
            checkpoint()
            quotient[shift] = remainder.pop() / divisor.leading
            for power, value in lower:
                remainder[shift + power] -= quotient[shift] * value
        return Polynomial(quotient), Polynomial(remainder)

    def __floordiv__(self, divisor: Polynomial) -> Polynomial:
        return divmod(self, divisor)[0]

    def __mod__(self, divisor: Polynomial) -> Polynomial:
        return divmod(self, divisor)[1]

    def __call__(self, value: Scalar) -> Scalar:
        if self.is_long and value.is_constant and not self.parameters and _is_unreadable_in_powers(value):
            return Scalar.approximate(self.in_balls()(value.ball()))
        result = ZERO
        for coefficient in reversed(self.coefficients):
            result = result * value + coefficient
        return result

    def at(self, value: Numeric, point: Point = ANY_POINT) -> Numeric:
        """Evaluate at a number, with the parameters at `point`. To evaluate at a scalar, call the polynomial."""
        result: Numeric = fmpq(0)
        for coefficient in reversed(self.coefficients):
            result = result * value + coefficient.at(point)
        return result

    def in_numbers(self, point: Point = ANY_POINT) -> Polynomial:
        """Replace each coefficient by a certified number, with the parameters at `point`."""
        return Polynomial(Scalar.approximate(value.ball(point)) for value in self.coefficients)

    def monic(self) -> Polynomial:
        """Divide by the leading coefficient."""
        if self.leading is ONE:
            return self
        return Polynomial([*(value / self.leading for value in self.coefficients[:-1]), ONE])

    def parameter_denominator(self) -> Scalar:
        """What to multiply by so that no parameter stands below a fraction bar."""
        scale = ONE
        for value in self.coefficients:
            if value.is_constant:
                continue
            _, below = (value * scale).as_fraction()
            if not below.is_constant:
                scale = scale * below
        return scale

    def derivative(self) -> Polynomial:
        """Differentiate with respect to the variable."""
        return Polynomial(value * power for power, value in enumerate(self.coefficients) if power)

    def shifted(self, places: int) -> Polynomial:
        """Multiply by variable^places. Terms that would get a negative power are dropped."""
        if not places:
            return self
        if places < 0:
            return Polynomial(self.coefficients[-places:])
        return Polynomial([ZERO] * places + list(self.coefficients))

    def substituted(self, top: Polynomial, bottom: Polynomial, order: int | None = None) -> Polynomial:
        """Put top/bottom in for the variable, and multiply by bottom^order. The default order is the degree."""
        order = self.degree if order is None else order
        return sum((top**n * bottom ** (order - n) * value for n, value in self.terms), Polynomial([]))

    def taylor(self, centre: Scalar, count: int) -> list[Scalar]:
        """The first coefficients in powers of (variable - centre)."""
        if centre.is_zero:
            return [self[power] for power in range(count)]
        found, rest = [], self
        for _ in range(count):
            rest, remainder = divmod(rest, Polynomial.with_root(centre))
            found.append(remainder[0])
        return found

    def over(self, divisor: Polynomial, count: int) -> list[Scalar]:
        """The first coefficients of the power series of a quotient."""
        found: list[Scalar] = []
        later = divisor.terms[1:]
        for n in range(count):
            earlier = total(found[n - lag] * value for lag, value in later if lag <= n)
            found.append((self[n] - earlier) / divisor[0])
        return found

    def reversed(self) -> Polynomial:
        """Reverse the coefficients, which turns p(z) into z^degree · p(1/z)."""
        return Polynomial(self.coefficients[::-1])

    def gcd(self, other: Polynomial) -> Polynomial:
        """Return the monic greatest common divisor, by Euclid's algorithm."""
        first, second = self, other
        while second:
            first, second = second, first % second
        return first.monic()

    def factors(self) -> list[tuple[Polynomial, int]]:
        """Monic factors with their multiplicities, as far as they go without new roots."""
        if self.degree < 2:
            return [(self.monic(), 1)] if self.degree == 1 else []
        rational = self.rational()
        if rational is not None:
            return [(Polynomial(map(Scalar.of, f.coeffs())).monic(), n) for f, n in rational.factor()[1]]
        if self.lowest_power:
            return [(Polynomial.monomial(1), self.lowest_power), *self.shifted(-self.lowest_power).factors()]
        if not self.parameters and not all(value.is_exact for value in self.coefficients):
            return self.monic()._square_free()
        variable = Scalar({_VARIABLE: fmpq(1)})
        whole = total(value * variable**power for power, value in self.terms)
        found = [(_collect(terms), power) for terms, power in factoring.factor(whole.top)[1]]
        return [
            (part, power * repeats)
            for factor, power in found
            if factor.degree > 0
            for part, repeats in factor.monic()._square_free()
        ]

    def _square_free(self) -> list[tuple[Polynomial, int]]:
        """Repeated factors that only show through a relation between constants, as in (z - sqrt(2))²."""
        if self.degree < 2 or (self.parameters and self.degree > 2):
            return [(self, 1)]
        if self.degree == 2:
            double = self[1] * self[1] == self[0] * 4
            return [(Polynomial([self[1] / 2, ONE]), 2)] if double else [(self, 1)]
        numeric = self.in_numbers()
        if (self.is_long and numeric._has_isolated_roots()) or numeric.gcd(numeric.derivative()).degree == 0:
            return [(self, 1)]
        repeated = self.gcd(self.derivative())
        return [*repeated._square_free(), *(self // repeated)._square_free()]

    def _has_isolated_roots(self) -> bool:
        """At a high degree, Euclid's algorithm would use up the precision of the balls."""
        try:
            self.in_balls().roots(maxprec=_ISOLATING_BITS)
        except ValueError:
            return False
        return True

    def __repr__(self) -> str:
        return f"Polynomial({list(self.coefficients)})"


def _is_unreadable_in_powers(value: Scalar) -> bool:
    return not value.is_exact or (len(value.top) > 1 and any(map(sums.is_transcendental, value.top)))


def _collect(terms: sums.Terms) -> Polynomial:
    by_power: dict[int, sums.Terms] = {}
    for monomial, coefficient in terms.items():
        power = sums.powers(monomial).get(_VARIABLE, 0)
        by_power.setdefault(int(power), {})[monomial / _VARIABLE**power] = coefficient
    return Polynomial(Scalar(by_power.get(power, {})) for power in range(max(by_power, default=0) + 1))


VARIABLE = Polynomial.monomial(1)
