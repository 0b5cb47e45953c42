"""An answer described as a bag of terms with their numbers, such as each pole with its coefficient.

Two descriptions are compared only if their terms pair off, so a missing or an extra term is wrong however small.
"""

import cmath
import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from flint import acb

from tutor.algebra.points import Point
from tutor.algebra.scalar import Scalar
from tutor.checking.rounding import carried

DEFAULT_TOLERANCE = 0.005
NOISE = 1e-13
"""A smaller relative difference comes from floating point."""
_ALIKE = 5e-5
_MOST_DRIFT = 0.1


def plain(value: acb) -> complex:
    """In floating point, with a part that may be zero as zero."""
    real, imaginary = (0.0 if part.contains(0) else float(part) for part in (value.real, value.imag))
    return complex(real, imaginary)


@dataclass(frozen=True)
class Quantity:
    """One number of an answer."""

    value: complex
    drift: Callable[[int], float] = lambda _digits: 0
    """How far it can be off after a working with so many digits, beyond what any number is."""
    typed_angle: float | None = None
    """The size of the angle that was typed for it, if it was typed as part of a wave."""
    last_place: float = 1e-4
    """The error that its typed digits may excuse however small it is: four decimals are enough."""
    formula: Scalar | None = None
    """What it is the value of, if that is known."""

    @staticmethod
    def of(value: Scalar, point: Point, beside: Sequence[complex] = ()) -> "Quantity":
        """It may be the small difference of numbers as large as those `beside` it."""
        number = plain(value.ball(point))

        def drift(digits: int) -> float:
            if carried.is_short(number):
                return 0
            shared = max((carried.rounding_error(other, digits) for other in beside), default=0)
            error = max(carried.drift(value, point, digits), shared)
            return min(error, _MOST_DRIFT * abs(number))

        return Quantity(number, drift, formula=value)

    def beside(self, largest: float) -> "Quantity":
        """The same number as one of several residues. It may have been found as what the largest leaves."""
        return self.drifting(lambda digits: min(2 * carried.rounding_error(largest, digits), abs(self.value) / 2))

    def drifting(self, more: Callable[[int], float]) -> "Quantity":
        """The same number with one more source of drift."""
        return replace(self, drift=lambda digits: self.drift(digits) + more(digits))


@dataclass(frozen=True)
class Entry:
    label: Hashable
    """It pairs only with an entry of the same label."""
    quantities: tuple[Quantity, ...]
    pole: complex | None = None
    """It pairs by this and not by its other numbers, or two close poles could swap their coefficients."""

    @staticmethod
    def of(label: Hashable, point: Point, *values: Scalar, pole: Scalar | None = None) -> "Entry":
        quantities = tuple(Quantity.of(value, point) for value in values)
        return Entry(label, quantities, None if pole is None else plain(pole.ball(point)))


def _distance(first: Entry, second: Entry) -> float:
    if first.pole is not None and second.pole is not None:
        return abs(first.pole - second.pole)
    return sum(abs(a.value - b.value) for a, b in zip(first.quantities, second.quantities, strict=True))


def _is_alike(first: Entry, second: Entry) -> bool:
    return first.label == second.label and _distance(first, second) < _ALIKE


def in_order_of(wanted: list[Entry], got: list[Entry]) -> list[Quantity] | None:
    """The numbers of `got`, each at the place of its partner in `wanted`. None if the entries do not pair off."""
    if len(got) != len(wanted):
        return None
    free, partners = list(got), list(wanted)
    # An entry that is right keeps its partner, whatever the others are.
    is_settled = [any(_is_alike(entry, other) for other in got) for entry in wanted]
    for place in sorted(range(len(wanted)), key=lambda place: not is_settled[place]):
        entry = wanted[place]
        alike = [number for number, other in enumerate(free) if other.label == entry.label]
        if not alike:
            return None
        partners[place] = free.pop(min(alike, key=lambda number: _distance(entry, free[number])))
    # Taking the nearest in turn can cross two pairs in a cluster.
    for a, b in combinations(range(len(wanted)), 2):
        if wanted[a].label == wanted[b].label and not (is_settled[a] or is_settled[b]):
            kept = math.hypot(_distance(wanted[a], partners[a]), _distance(wanted[b], partners[b]))
            swapped = math.hypot(_distance(wanted[a], partners[b]), _distance(wanted[b], partners[a]))
            if swapped < kept:
                partners[a], partners[b] = partners[b], partners[a]
    return [quantity for entry in partners for quantity in entry.quantities]


@dataclass(frozen=True)
class Reading:
    """A real number that is read off a complex one: a part, the modulus or the angle."""

    of: Callable[[complex], float]
    size: float
    """What a tolerance is a share of."""


def readings(got: Quantity, wanted: complex) -> list[list[Reading]]:
    """The ways in which it may have been rounded: in its two parts, or in its modulus and its angle."""
    parts = [Reading(lambda value: value.real, abs(wanted.real)), Reading(lambda value: value.imag, abs(wanted.imag))]
    if not wanted or not (wanted.imag or got.value.imag):
        return [parts]
    angle = got.typed_angle
    if angle is None:
        angle = abs(cmath.phase(wanted)) if wanted.real and wanted.imag else 0
    return [parts, [Reading(abs, abs(wanted)), Reading(lambda value: cmath.phase(value / wanted), angle)]]


def is_within(share: float, got: Quantity, wanted: complex) -> bool:
    """The limit itself is allowed."""

    def holds(reading: Reading) -> bool:
        return abs(reading.of(got.value) - reading.of(wanted)) <= (share + NOISE) * reading.size

    return any(all(map(holds, way)) for way in readings(got, wanted))
