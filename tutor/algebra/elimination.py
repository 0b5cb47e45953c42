"""Whether strict inequalities with irrational weights contradict each other, by Fourier-Motzkin elimination."""

import sympy as sp
from flint import arb

from tutor.algebra.deadline import checkpoint
from tutor.algebra.scalar import Scalar
from tutor.algebra.terms import UNIT

_Row = dict[sp.Expr, arb]

# Elimination can square the number of rows. Dropping some can only hide a contradiction.
_MOST_ROWS = 100


def contradict(positive: list[Scalar]) -> bool:
    """True only if they cannot all be positive, even with each product of parameters as an unknown of its own."""
    rows = [_row(value) for value in positive if value.bottom is None and value.is_real]
    while (unknown := next((own for row in rows for own in row if own is not UNIT), None)) is not None:
        checkpoint()
        rising = [row for row in rows if row.get(unknown, arb(0)) > 0]
        falling = [row for row in rows if row.get(unknown, arb(0)) < 0]
        combined = [_without(unknown, first, second) for first in rising for second in falling]
        rows = [*(row for row in rows if unknown not in row), *combined][:_MOST_ROWS]
    return any(not row or row[UNIT] < 0 for row in rows)


def _row(value: Scalar) -> _Row:
    return _nonzero({monomial: weight.ball().real for monomial, weight in value.split_constants().items()})


def _without(unknown: sp.Expr, rising: _Row, falling: _Row) -> _Row:
    scale = -rising[unknown] / falling[unknown]
    others = (own for own in rising | falling if own != unknown)
    return _nonzero({own: rising.get(own, arb(0)) + falling.get(own, arb(0)) * scale for own in others})


def _nonzero(row: _Row) -> _Row:
    return {own: weight for own, weight in row.items() if not weight.contains(0)}
