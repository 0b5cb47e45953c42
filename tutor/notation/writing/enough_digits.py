"""Giving the rounded coefficients in a formula the digits that their polynomial needs."""

from collections.abc import Sequence
from decimal import Decimal

from flint import arb

from tutor.algebra.scalar import Scalar
from tutor.notation.printing import digits
from tutor.notation.tree import Node, Rounded
from tutor.notation.writing.coefficients import BOARD_DRIFT, TEXT_DRIFT, Rounding


def with_enough_digits(written: Node, coefficients: Sequence[Scalar]) -> Node:
    """`written` shows some coefficients of a polynomial in z. It is returned as it is if the usual digits will do."""
    shown = [part for part in written.walk() if isinstance(part, Rounded)]
    values = _numbers(coefficients) if shown else []
    if sum(not value.contains(0) for value in values) < 2:
        return written
    rounding = Rounding(values)
    board = _decimals(rounding, digits.BOARD_DIGITS, BOARD_DRIFT)
    text = None
    if not all(number.exact for number in shown):
        text = _decimals(rounding, digits.TEXT_DIGITS, TEXT_DRIFT)
    if board is None and text is None:
        return written

    def widened(node: Node) -> Node:
        if not isinstance(node, Rounded):
            return node.map_children(widened)
        place = next((place for place, value in enumerate(values) if abs(value).overlaps(node.value)), None)
        if place is None:
            return node
        return digits.Coefficient(
            node.value,
            node.exact if text is None else None,
            board=None if board is None else _with_point(board[place], node.value),
            text=None if text is None else text[place].copy_abs(),
        )

    return widened(written)


def _numbers(coefficients: Sequence[Scalar]) -> list[arb]:
    """The real coefficients without a parameter that is common to all, or none if they are not of that form."""
    if all(value.is_constant for value in coefficients):
        constants = list(coefficients)
    else:
        parts = [value.split_constants() for value in coefficients]
        if any(value.bottom for value in coefficients) or len({name for part in parts for name in part}) > 1:
            return []
        constants = [next(iter(part.values()), Scalar.of(0)) for part in parts]
    return [value.ball().real for value in constants] if all(value.is_real for value in constants) else []


def _decimals(rounding: Rounding, usual: int, drift: Decimal) -> list[Decimal] | None:
    needed, decimals = rounding.coefficients(usual, drift)
    return decimals if needed > usual or rounding.has_roots_on_circle else None


def _with_point(decimal: Decimal, value: arb) -> Decimal:
    """Without a point, a rounded number would be read as exact."""
    size = decimal.copy_abs()
    is_whole = size == size.to_integral_value() and size.adjusted() < digits.TEXT_DIGITS
    return Decimal(f"{size:f}.0") if is_whole and not value.contains(int(size)) else size
