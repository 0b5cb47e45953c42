"""The grades of closeness between a typed answer and its key."""

from enum import IntEnum


class Level(IntEnum):
    EXACT = 0
    ROUNDED = 1
    """Right: rounded to enough digits, or within the tolerance."""
    COARSE = 2
    """A right working could end in it, by two digits or by rounding carried too far. That does not show it right."""
    ROUGH = 3
    """The same, but only by rounding to one digit."""
    OFF = 4

    @property
    def fewest_digits(self) -> int:
        return Level.OFF - self
