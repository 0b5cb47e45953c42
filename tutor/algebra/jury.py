"""Jury's table, in the form that counts the roots outside the unit circle. Singular cases are exact."""

from dataclasses import dataclass
from itertools import count
from typing import Literal

from tutor.algebra import functions
from tutor.algebra.deadline import checkpoint
from tutor.algebra.polynomial import Polynomial
from tutor.algebra.scalar import ONE, Scalar
from tutor.algebra.unit_circle import Location


@dataclass(frozen=True)
class JuryTable:
    """Each row is the one before, less `ratio` times its reverse, without its last entry.

    A table ends with a constant, with a row whose successor would be all zeros (`mirrored`), or with one whose
    successor would only start with a zero (`stuck`). After those two, another table goes on.
    """

    rows: tuple[Polynomial, ...]
    ending: Literal["constant", "mirrored", "stuck"]
    shift: Scalar | None = None
    """For a stuck table, the c of the map z -> (z + c)/(1 + cz) that frees it."""

    @property
    def negatives(self) -> int:
        return sum(functions.sign(row.leading) == -1 for row in self.rows[1:])


def ratio(row: Polynomial) -> Scalar:
    return row[0] / row.leading


def _reduced(row: Polynomial) -> Polynomial:
    checkpoint()
    weight = -ratio(row)
    return Polynomial(row[n] + weight * row[row.degree - n] for n in range(1, row.degree + 1))


def _table(row: Polynomial) -> JuryTable:
    rows = [row]
    while row.degree > 0:
        following = _reduced(row)
        if not following:
            return JuryTable(tuple(rows), "mirrored")
        if following.degree < row.degree - 1:
            shifts = (ONE / n for n in count(2))
            return JuryTable(tuple(rows), "stuck", next(c for c in shifts if _is_regular(moved(row, c), row.degree)))
        rows.append(row := following)
    return JuryTable(tuple(rows), "constant")


def moved(row: Polynomial, shift: Scalar) -> Polynomial:
    """The map keeps the inside, the circle and the outside as they are, and so the count of roots in each."""
    result = row.substituted(Polynomial([shift, ONE]), Polynomial([ONE, shift]))
    return result if functions.sign(result.leading) == functions.sign(row.leading) else -result


def _is_regular(row: Polynomial, degree: int) -> bool:
    return row.degree == degree and row[0] != row.leading and row[0] != -row.leading


def jury_tables(polynomial: Polynomial) -> list[JuryTable]:
    """For real constant coefficients, the first of them positive."""
    tables = [_table(polynomial)]
    while (last := tables[-1]).ending != "constant":
        row = last.rows[-1]
        if last.shift is not None:
            tables.append(_table(moved(row, last.shift)))
        else:
            tables.append(_table(row.derivative() * Scalar.of(functions.sign(row.leading) or 1)))
    return tables


def jury_location(tables: list[JuryTable]) -> Location:
    """A mirrored row has as many roots outside as its derivative (Cohn), as many inside, and the rest on the circle."""
    table, *later = tables
    if not later:
        return Location(table.negatives, 0, False)
    rest = jury_location(later)
    if table.ending == "stuck":
        return Location(table.negatives + rest.outside, rest.on_circle, rest.repeated_on_circle)
    return Location(table.negatives + rest.outside, table.rows[-1].degree - 2 * rest.outside, rest.on_circle > 0)
