"""Solving a line for what a student has left open in it, such as the A and B of partial fractions."""

from collections.abc import Sequence
from contextlib import suppress

from flint import acb, fmpq

from tutor.algebra import balls
from tutor.algebra.balls import Numeric
from tutor.algebra.deadline import checkpoint
from tutor.algebra.points import Point
from tutor.checking.working.comparing import nudged
from tutor.checking.working.meanings import (
    Meaning,
    Rounding,
)
from tutor.checking.working.operations import NUDGE, roundings_in
from tutor.errors import UnsupportedError
from tutor.notation.evaluation import Scope, evaluate
from tutor.notation.tree import Name, Negative, Node, Product, Quotient, Sum, Transform

_NEGLIGIBLE = 1e-40


def is_linear(node: Node, unknowns: frozenset[str]) -> bool:
    inner = [child for child in node.children if child.names & unknowns]
    if isinstance(node, Name) or not inner:
        return True
    allowed = isinstance(node, Sum | Negative) or (isinstance(node, Product | Quotient) and len(inner) == 1)
    if not allowed or isinstance(node, Transform) or (isinstance(node, Quotient) and node.bottom.names & unknowns):
        return False
    return all(is_linear(child, unknowns) for child in inner)


def solve_constants(difference: Node, unknowns: Sequence[str], scopes: Sequence[Scope]) -> dict[str, Meaning]:
    """The only values that could make `difference` vanish. Whether they do is for the caller to test.

    Constants that come from rounded numbers are only known as well as those.
    """
    points = dict.fromkeys(scope.point for scope in scopes)
    at_point = {point: [scope for scope in scopes if scope.point == point] for point in points}
    solved = {point: _solved(difference, unknowns, own) for point, own in at_point.items()}
    first = scopes[0].point
    rooms, widest = [0.0] * len(unknowns), [0.0] * len(unknowns)
    for rounding in roundings_in(difference):
        moved = [nudged(scope, rounding) for scope in at_point[first]]
        for place, value in enumerate(_solved(difference, unknowns, [scope for scope, _ in moved])):
            slope = float(abs(value - solved[first][place])) * moved[0][1]
            rooms[place] += slope * rounding.room
            widest[place] += slope * rounding.widest
    return {
        name: _constant({point: values[place] for point, values in solved.items()}, Rounding(name, *room))
        for place, (name, *room) in enumerate(zip(unknowns, rooms, widest, strict=True))
    }


def _constant(values: dict[Point, acb], rounding: Rounding) -> Meaning:
    def at(scope: Scope, _: Numeric) -> Numeric:
        return values[scope.point] + scope.values.get(NUDGE + rounding.id, fmpq(0))

    return Meaning(at, roundings=(rounding,) if rounding.room else ())


def _solved(difference: Node, unknowns: Sequence[str], scopes: Sequence[Scope]) -> list[acb]:
    """By least squares, so that what rounding leaves over is shared among the trials."""
    rows = []
    for scope in scopes:
        with suppress(ZeroDivisionError):
            rows.append(_row(difference, unknowns, scope))
    if len(rows) <= len(unknowns):
        raise UnsupportedError("It does not fix the constants that you bring in.")
    size = len(unknowns)
    normal = [[sum((r[m].conjugate() * r[n] for r in rows), acb(0)) for n in range(size + 1)] for m in range(size)]
    for column in range(size):
        pivot = normal[column]
        if not abs(pivot[column]) > _NEGLIGIBLE:
            raise UnsupportedError("It does not fix the constants that you bring in.")
        pivot = [value / pivot[column] for value in pivot]
        normal = [[value - row[column] * step for value, step in zip(row, pivot, strict=True)] for row in normal]
        normal[column] = pivot
    return [row[-1] for row in normal]


def _row(difference: Node, unknowns: Sequence[str], scope: Scope) -> list[acb]:
    """The factor of each unknown and then the right-hand side, scaled to about 1."""
    checkpoint()
    for name in unknowns:
        scope = scope.with_value(name, 0)
    rest = balls.ball(evaluate(difference, scope))
    row = [*(balls.ball(evaluate(difference, scope.with_value(name, 1))) - rest for name in unknowns), -rest]
    scale = max(abs(value).mid() for value in row) + _NEGLIGIBLE
    return [value / scale for value in row]
