"""Telling an extra term in a parameter from a rounded number. At the test points it may be too small to see."""

from collections.abc import Iterable

import sympy as sp

from tutor.algebra.scalar import Scalar


def have_same_powers(got: Scalar, wanted: Scalar) -> bool:
    """Whether both go as the same power of each parameter, where that is small and where it is large."""
    pairs = ((_orders(got, name), _orders(wanted, name)) for name in wanted.parameters | got.parameters)
    return all(mine is None or theirs is None or mine == theirs for mine, theirs in pairs)


def _orders(value: Scalar, name: str) -> tuple[int, int] | None:
    """The lowest and the highest power. None if the value is not rational in this parameter."""
    symbol = Scalar.parameter(name).to_sympy()
    top, bottom = _powers(value.top, symbol), _powers(value.bottom or [sp.Integer(1)], symbol)
    if not top or not bottom:
        return None
    return min(top) - min(bottom), max(top) - max(bottom)


def _powers(monomials: Iterable[sp.Expr], symbol: sp.Expr) -> list[int]:
    found = []
    for monomial in monomials:
        rest, power = monomial.as_coeff_exponent(symbol)
        if rest.has(symbol) or not power.is_Integer:
            return []
        found.append(int(power))
    return found
