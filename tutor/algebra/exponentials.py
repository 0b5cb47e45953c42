"""The sign of a sum such as T - 2 + (T + 2)·exp(-T), for every positive value of its one parameter."""

import sympy as sp
from flint import fmpq, fmpq_poly

from tutor.algebra import terms as sums
from tutor.algebra.scalar import Scalar


def sign_for_positive(value: Scalar) -> int | None:
    """None if it is no sum of powers times exponentials, or if this test does not tell.

    A function that starts at or above zero and keeps rising is positive. Dividing by the slowest exponential and
    differentiating therefore keeps the sign, and sooner or later leaves nothing.
    """
    by_rate = _by_rate(value)
    signs = set()
    while by_rate:
        start = sum((polynomial(0) for polynomial in by_rate.values()), fmpq(0))
        if start:
            signs.add(1 if start > 0 else -1)
        slowest = min(by_rate)
        derived = {rate - slowest: own.derivative() + own * (rate - slowest) for rate, own in by_rate.items()}
        by_rate = {rate: polynomial for rate, polynomial in derived.items() if polynomial}
    return signs.pop() if len(signs) == 1 else None


def _by_rate(value: Scalar) -> dict[fmpq, fmpq_poly]:
    """The polynomial in front of each exponential. Empty for a value of another form."""
    if value.bottom is not None or len(value.parameters) != 1:
        return {}
    variable = Scalar.parameter(min(value.parameters)).to_sympy()
    found: dict[fmpq, fmpq_poly] = {}
    for monomial, weight in value.top.items():
        powers = dict(sums.powers(monomial))
        degree, rate = powers.pop(variable, sp.S.Zero), powers.pop(sp.E, sp.S.Zero) / variable
        if powers or not (isinstance(weight, fmpq) and rate.is_Rational and degree.is_Integer and degree >= 0):
            return {}
        key = fmpq(int(rate.p), int(rate.q))
        found[key] = found.get(key, fmpq_poly([])) + fmpq_poly([0] * int(degree) + [weight])
    return found
