"""The values that must all be positive for a polynomial with parameters to have its roots inside the unit circle."""

from functools import cache

from tutor.algebra.polynomial import Polynomial
from tutor.algebra.routh import w_transform
from tutor.algebra.scalar import ONE, Scalar, total


def mapped_coefficients(polynomial: Polynomial) -> list[Scalar]:
    """Those of the w-transform, rising, for a positive leading coefficient. Up to order two they decide alone."""
    mapped = w_transform(polynomial)
    return [mapped[power] for power in range(polynomial.degree + 1)]


def determinants(coefficients: list[Scalar]) -> list[Scalar]:
    """Every other Hurwitz determinant. With the coefficients, they decide (Liénard and Chipart)."""
    order, falling = len(coefficients) - 1, Polynomial(coefficients[::-1])

    @cache
    def minor(columns: tuple[int, ...]) -> Scalar:
        """Of the first rows."""
        if not columns:
            return ONE
        row = len(columns) - 1
        terms = []
        for place, column in enumerate(columns):
            entry = falling[2 * column - row + 1]
            if entry.top:
                terms.append(entry * minor(columns[:place] + columns[place + 1 :]) * (-1) ** (row + place))
        return total(terms)

    return [minor(tuple(range(size))) for size in range(order - 1, 1, -2)]
