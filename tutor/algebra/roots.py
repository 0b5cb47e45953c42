"""Roots of polynomials: exact up to quadratic factors, certified numbers beyond."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import cast

import sympy as sp
from flint import acb, arb

from tutor.algebra import functions
from tutor.algebra import terms as sums
from tutor.algebra.polynomial import VARIABLE, Polynomial
from tutor.algebra.rational import Factor
from tutor.algebra.scalar import PI, J, Scalar
from tutor.errors import UndecidedError, UnsupportedError

# Nobody reads sqrt(14359)/625: past this, the roots of a quadratic are certified numbers too.
_LARGEST_RADICAND = 999
_BITS_OF_ROOTS = 800
# A high degree costs the coefficients some of their precision.
_BITS_OF_MANY_ROOTS = 450


@dataclass(frozen=True)
class Root:
    value: Scalar
    multiplicity: int
    factor: Polynomial
    """The factor it was found in."""

    def polar(self) -> tuple[Scalar, Scalar]:
        """Radius and angle. With parameters, the root is taken to lie above the real axis."""
        if self.factor.degree == 2 and self.factor.is_real:
            known = _polar_pair(self.factor)
            if known is not None:
                return known
        return functions.polar(self.value)

    @property
    def is_upper(self) -> bool:
        """Whether it is the member of a conjugate pair that stands for both."""
        return not self.value.is_real and not functions.looks_negative(self.value.imaginary)


def roots_of(factors: list[Factor]) -> list[Root]:
    """The distinct roots of a product: the origin, the real ones from the right, then the others."""
    found: list[Root] = []
    for factor, multiplicity in factors:
        earlier = len(found)
        for value in _simple_roots(factor):
            # The numerical roots of one factor are certified to differ.
            others = found[:earlier] if factor.degree > 2 else found
            place = next((place for place, root in enumerate(others) if root.value == value), None)
            if place is None:
                found.append(Root(value, multiplicity, factor))
            else:
                found[place] = replace(found[place], multiplicity=found[place].multiplicity + multiplicity)
    return sorted(found, key=_place_in_order)


def all_roots(polynomial: Polynomial) -> list[Root]:
    """The distinct roots. Those of a long polynomial in numbers are sought at once, since they seldom repeat."""
    rest = polynomial.shifted(-polynomial.lowest_power)
    if rest.is_long and not rest.parameters and rest.rational() is None:
        origin = [(VARIABLE, polynomial.lowest_power)] if polynomial.lowest_power else []
        with suppress(UndecidedError):
            return roots_of([*origin, (rest.in_numbers().monic(), 1)])
    return roots_of(polynomial.factors())


def root_values(polynomial: Polynomial) -> list[Scalar]:
    """Each as often as it occurs."""
    return [root.value for root in all_roots(polynomial) for _ in range(root.multiplicity)]


def _place_in_order(root: Root) -> tuple[int, float, float, float]:
    if root.value.is_zero:
        return (0, 0, 0, 0)
    group = 1 if root.value.is_real else 3
    if not root.value.is_constant:
        return (group + 1, 0, 0, 0)
    number = complex(root.value.ball())
    return (group, -number.real, abs(number.imag), -number.imag)


def _simple_roots(factor: Polynomial) -> list[Scalar]:
    if factor.degree == 1:
        return [-factor[0]]
    if factor.degree == 2:
        return _quadratic_roots(factor)
    if factor.parameters:
        raise UnsupportedError(
            f"A factor of degree {factor.degree} has the parameter {min(factor.parameters)} in it, "
            "so its roots have no usable formula. Give the parameter a value, or type the factors."
        )
    rational = factor.rational()
    if rational is not None and not factor.is_long:
        numbers = [root for root, _ in cast(list[tuple[acb, int]], rational.complex_roots())]
    else:
        bits = _BITS_OF_MANY_ROOTS if factor.is_long else _BITS_OF_ROOTS
        try:
            numbers = factor.in_balls().roots(arb(2) ** -bits, maxprec=2048)
        except ValueError:
            raise UndecidedError("The roots lie too close together to be told apart.") from None
    return [functions.recognise(Scalar.approximate(number)) for number in numbers]


def _quadratic_roots(factor: Polynomial) -> list[Scalar]:
    centre = factor[1] / -2
    known = _polar_pair(factor) if factor.is_real else None
    if known is not None:
        spread = J * known[0] * functions.sin(known[1])
    else:
        spread = functions.any_square_root(centre * centre - factor[0])
        if factor.rational() is not None and _is_unwieldy(spread):
            spread = Scalar.approximate(spread.ball())
        if functions.looks_negative(spread if spread.is_real else spread.imaginary):
            spread = -spread
    return [centre + spread, centre - spread]


def _is_unwieldy(surd: Scalar) -> bool:
    radicands = (base for monomial in surd.top for base in sums.powers(monomial))
    return any(radicand > _LARGEST_RADICAND for radicand in radicands)


def _polar_pair(factor: Polynomial) -> tuple[Scalar, Scalar] | None:
    """(r, θ) if the factor is written as z² ∓ 2 r cos(θ) z + r²."""
    if factor[0].is_zero or not any(monomial.has(sp.cos) for monomial in factor[1].monomials):
        return None
    radius = functions.any_square_root(factor[0])
    if not radius.is_real:
        return None
    if functions.looks_negative(radius):
        radius = -radius
    cosine = factor[1] / (radius * -2)
    if cosine.bottom is not None or len(cosine.top) != 1:
        return None
    ((wave, sign),) = cosine.top.items()
    if not isinstance(wave, sp.cos) or sign not in (1, -1):
        return None
    angle = Scalar(sums.expand(wave.args[0]))
    angle = angle if sign == 1 else PI - angle
    return radius, -angle if functions.looks_negative(functions.sin(angle)) else angle
