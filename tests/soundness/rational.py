"""Exact rational functions of one variable, and where their poles lie."""

from fractions import Fraction

import numpy as np
from flint import fmpq, fmpq_poly

ON_CIRCLE = 1e-9


def polynomial(coefficients):
    """The exact polynomial with these decimal coefficients, highest power first."""
    fractions = [Fraction(f"{value:.15g}") for value in reversed(coefficients)]
    return fmpq_poly([fmpq(value.numerator, value.denominator) for value in fractions])


def floats(exact):
    """The coefficients of an exact polynomial, highest power first."""
    return tuple(int(value.p) / int(value.q) for value in reversed(exact.coeffs())) or (0.0,)


def monic_factors(exact):
    """The irreducible factors, each as often as it divides."""
    _, factors = exact.factor()
    return [floats(factor / factor.leading_coefficient()) for factor, count in factors for _ in range(count)]


def roots(exact):
    """A repeated root comes out as equal numbers."""
    found = []
    for factor in monic_factors(exact):
        found += [-factor[1]] if len(factor) == 2 else np.roots(factor).tolist()
    return found


def side(pole):
    """-1 inside the unit circle, 0 on it, 1 outside."""
    distance = abs(pole) - 1
    if abs(distance) < ON_CIRCLE:
        return 0
    return 1 if distance > 0 else -1


def count_outside(poles):
    return sum(side(pole) > 0 for pole in poles)


def stability(poles):
    on_circle = [pole for pole in poles if side(pole) == 0]
    if count_outside(poles) or len(set(on_circle)) < len(on_circle):
        return "unstable"
    return "marginal" if on_circle else "stable"


class Rational:
    """A quotient of polynomials in lowest terms, with a monic denominator."""

    def __init__(self, numerator, denominator=None):
        if denominator is None:
            self.numerator, self.denominator = numerator, fmpq_poly([1])
            return
        if denominator == 0:
            raise ZeroDivisionError
        common = numerator.gcd(denominator) * denominator.leading_coefficient()
        self.numerator, self.denominator = numerator // common, denominator // common

    @staticmethod
    def of(*coefficients):
        return Rational(polynomial(coefficients))

    def __float__(self):
        (value,) = floats(self.numerator)
        return value

    def __neg__(self):
        return Rational(-self.numerator, self.denominator)

    def __add__(self, other):
        numerator = self.numerator * other.denominator + other.numerator * self.denominator
        return Rational(numerator, self.denominator * other.denominator)

    def __sub__(self, other):
        return self + -other

    def __mul__(self, other):
        return Rational(self.numerator * other.numerator, self.denominator * other.denominator)

    def __truediv__(self, other):
        return Rational(self.numerator * other.denominator, self.denominator * other.numerator)

    def __pow__(self, exponent):
        power = round(float(exponent))
        if power < 0:
            return Rational(self.denominator**-power, self.numerator**-power)
        return Rational(self.numerator**power, self.denominator**power)
