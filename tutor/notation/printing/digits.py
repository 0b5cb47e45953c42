"""Decimal digits of numbers."""

from dataclasses import dataclass
from decimal import Decimal, localcontext

from flint import arb, fmpq

from tutor.algebra.balls import midpoint
from tutor.notation.tree import Rounded

TEXT_DIGITS = 15
BOARD_DIGITS = 4


@dataclass(frozen=True, eq=False)
class Coefficient(Rounded):
    """A rounded number whose digits were chosen together with the others of its polynomial."""

    board: Decimal | None = None
    text: Decimal | None = None


def terminating(value: fmpq) -> Decimal | None:
    """The exact decimal of a fraction, if it has a short one."""
    if 10**30 % int(value.q) or value.p.bit_length() > 200:
        return None
    with localcontext(prec=120):
        return (Decimal(int(value.p)) / int(value.q)).normalize()


def rounded(value: arb, digits: int) -> Decimal:
    middle = midpoint(value)
    with localcontext(prec=digits):
        return Decimal(middle.numerator) / middle.denominator


def for_board(value: arb, fewest: int = 0) -> Decimal:
    """About four digits, and more where four would hide whole units or how far a pole is from 1."""
    digits = BOARD_DIGITS
    size = rounded(value, TEXT_DIGITS)
    distance = abs(size - 1)
    if 0 < distance < Decimal("0.001"):
        digits = min(TEXT_DIGITS, 2 - distance.adjusted())
    elif BOARD_DIGITS <= size.adjusted() < 7:
        digits = size.adjusted() + 1
    digits = max(digits, fewest)
    shown = rounded(value, digits).normalize()
    # Without a point it would be read as exact, and then be wrong.
    looks_exact = shown == shown.to_integral_value() and shown != size and size.adjusted() < TEXT_DIGITS - 1
    return rounded(value, max(digits, size.adjusted() + 2)) if looks_exact else shown


def on_board(number: Rounded) -> Decimal:
    if isinstance(number, Coefficient) and number.board is not None:
        return number.board
    return for_board(number.value, number.fewest_digits)


def in_text(number: Rounded) -> Decimal:
    if isinstance(number, Coefficient) and number.text is not None:
        return number.text
    return rounded(number.value, TEXT_DIGITS).normalize()
