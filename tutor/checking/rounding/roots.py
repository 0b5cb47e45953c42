"""Roots and residues in plain numbers, and how far they drift when they are found from rounded coefficients."""

import math
from collections.abc import Sequence
from itertools import permutations

from flint import acb_poly

from tutor.algebra import balls
from tutor.algebra.points import Point
from tutor.algebra.polynomial import Polynomial
from tutor.algebra.rational import RationalFunction
from tutor.checking.rounding import carried
from tutor.checking.rounding.numbers import Quantity, plain
from tutor.errors import UnsupportedError

_MOST_SHARE = 0.04
_MOST_RESIDUE_SHARE = 0.2
_CANCELLING = 0.2
"""A sum below this share of its largest term has lost digits."""
_SCALED_COEFFICIENT_ERROR = 1e-3
"""That of two coefficients kept to four decimals, in a polynomial that has a gain of a tenth as a factor."""


def numeric_roots(factor: Polynomial, point: Point) -> list[complex]:
    """Of a monic polynomial without a repeated root."""
    values = [value.ball(point) for value in factor.coefficients]
    if factor.degree == 1:
        return [plain(-values[0])]
    if factor.degree == 2:
        spread = balls.apply("sqrt", values[1] * values[1] / 4 - values[0])
        return [plain(-values[1] / 2 + spread), plain(-values[1] / 2 - spread)]
    try:
        return [plain(root) for root in acb_poly(values).roots(tol=1e-18)]
    except ValueError:
        raise UnsupportedError("The roots lie too close together to be told apart.") from None


def root_drift(factor: Polynomial, root: complex, point: Point, digits: int) -> float:
    """How far a root moves when it is found from rounded coefficients."""
    if factor.degree < 2:
        return 0
    values = [plain(value.ball(point)) for value in factor.coefficients]
    # If one coefficient needs rounding, the others were worked out from rounded numbers too.
    share = 0 if all(carried.is_short(value, digits) for value in values) else carried.relative_error(digits)
    errors = (max(carried.rounding_error(value, digits), share * abs(value)) for value in values[:-1])
    moved = sum(error * abs(root) ** power for power, error in enumerate(errors))
    if factor.degree == 2:
        terms = (values[1] ** 2, 4 * values[0], values[1] ** 2 - 4 * values[0])  # Of the quadratic formula.
        moved += sum(carried.rounding_error(term, digits) for term in terms) / 2
    slope = abs(sum(power * value * root ** (power - 1) for power, value in enumerate(values) if power))
    return moved / (slope + math.sqrt(moved)) + carried.rounding_error(slope, digits)


def residue_drift(residue: complex, poles: list[tuple[Polynomial, complex]], point: Point, digits: int) -> float:
    """A residue is divided by the distances between the poles, and by their product, which may be small."""
    share = 0.0
    for (factor, pole), (_, other) in permutations(poles, 2):
        moved = root_drift(factor, pole, point, digits) + carried.rounding_error(pole, digits)
        share += moved / abs(pole - other)
        if not other:
            share += carried.rounding_error(pole**2, digits) / abs(pole**2)
    return abs(residue) * min(share, _MOST_RESIDUE_SHARE)


def cancelling_drift(
    residue: complex, function: RationalFunction, factor: Polynomial, pole: complex, point: Point, digits: int
) -> float:
    """A residue has the numerator at its pole as a factor. Near a zero, that is a small difference of rounded terms."""
    terms = {power: plain(value.ball(point)) * pole**power for power, value in function.numerator.terms}
    value = abs(sum(terms.values()))
    if not pole or not 0 < value < _CANCELLING * max(map(abs, terms.values())):
        return 0
    slope = abs(sum(power * term for power, term in terms.items()) / pole)
    moved = root_drift(factor, pole, point, digits) + carried.rounding_error(pole, digits)
    error = slope * moved + sum(carried.rounding_error(term, digits) for term in terms.values())
    return abs(residue) * error / value


def as_pole(quantity: Quantity) -> Quantity:
    """A pole, or a coefficient below the bar. A small one is the difference of numbers near 1."""
    if carried.is_short(quantity.value):
        return quantity
    return quantity.drifting(lambda digits: min(carried.relative_error(digits) / 2, abs(quantity.value) / 10))


def as_root(quantity: Quantity, roots: Sequence[complex]) -> Quantity:
    """A number with the drift that it has as one of the roots of a polynomial, which is large if they lie close."""
    slope = math.prod(abs(quantity.value - other) for other in roots if other != quantity.value)
    drift = min(_SCALED_COEFFICIENT_ERROR / slope, _MOST_SHARE * abs(quantity.value)) if len(roots) > 1 else 0
    return quantity.drifting(lambda _digits: drift)
