"""A pocket calculator whose user notes the result of each step to a fixed number of digits."""

from dataclasses import dataclass, replace
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal

NOISE = 1e-11
"""Below this share of its terms, a sum is the noise of floating point."""


class Unworkable(Exception):
    """The textbook's recipe does not cover this problem."""


class Broken(ArithmeticError):
    """Rounding has spoilt the calculation in a way that the student sees."""


@dataclass(frozen=True)
class Calculator:
    digits: int | None = None
    """None keeps every digit."""
    decimals: bool = False
    """Whether the digits are decimal places, not significant ones."""
    cuts: bool = False

    def __call__(self, value):
        """Round the result of one step."""
        if isinstance(value, complex):
            noise = NOISE * abs(value)
            real, imaginary = (part if abs(part) > noise else 0.0 for part in (value.real, value.imag))
            return complex(self(real), self(imaginary))
        if self.digits is None or value == 0:
            return float(value)
        rounded = float(self.decimal(value))
        if rounded == 0:
            raise Broken(f"{value} rounds to nothing")
        return rounded

    def decimal(self, value):
        """The value with all its places, trailing zeros included."""
        exact = Decimal(f"{value:.13g}")
        if self.digits is None:
            return exact
        last_place = -self.digits if self.decimals else exact.adjusted() + 1 - self.digits
        if exact.adjusted() - last_place > 20:
            raise OverflowError(f"{value} does not fit the display")
        return exact.quantize(Decimal(1).scaleb(last_place), ROUND_DOWN if self.cuts else ROUND_HALF_UP)

    def sum(self, *terms):
        """Add in one step."""
        total = sum(terms)
        if abs(total) <= NOISE * max(map(abs, terms), default=0):
            return 0.0
        return self(total)

    def given(self, value):
        """Take a short decimal as the problem gives it. Anything else, such as exp(-0.2), has to be keyed in."""
        short = float(f"{value:.7g}")
        if abs(short - value) <= 1e-13 * abs(value):
            return short
        return self(value)

    def finer(self):
        return replace(self, digits=self.digits + 1)


EXACT = Calculator()
STUDENTS = {"3 digits": Calculator(3), "4 digits": Calculator(4), "4 decimals": Calculator(4, decimals=True)}
