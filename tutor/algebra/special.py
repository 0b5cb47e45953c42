"""The table's two families that are not rational, as a normal form on top of the rational one.

    exp:  p^n/n!  for n ≥ 0  <->  exp(p/z)
    log:  p^n/n   for n ≥ 1  <->  log(z/(z - p))

With n = k - delay, the transform gets the factor z^(-delay). Entries that differ in family, base or delay are
linearly independent, of each other and of all rational transforms, so two sums are equal only entry by entry.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import factorial
from typing import Literal

from flint import fmpq

from tutor.algebra import balls, functions
from tutor.algebra.balls import Numeric
from tutor.algebra.points import Point
from tutor.algebra.scalar import ZERO, Scalar
from tutor.algebra.sequence import Term, Wave

Family = Literal["exp", "log"]


@dataclass(frozen=True)
class Special:
    family: Family
    coefficient: Scalar
    base: Scalar
    delay: int = 0

    @property
    def first(self) -> int:
        return self.delay + (self.family == "log")

    def _divisor(self, index: int) -> int:
        return factorial(index - self.delay) if self.family == "exp" else index - self.delay

    def value(self, index: int) -> Scalar:
        if index < self.first:
            return ZERO
        return self.coefficient * self.base ** (index - self.delay) / self._divisor(index)

    def sample(self, index: int, point: Point) -> Numeric:
        if index < self.first:
            return fmpq(0)
        return self.coefficient.at(point) * self.base.at(point) ** (index - self.delay) / self._divisor(index)

    def transform_at(self, z: Numeric, point: Point) -> Numeric:
        ratio = self.base.at(point) / z
        inner = balls.apply("exp", ratio) if self.family == "exp" else -balls.apply("log", 1 - ratio)
        return self.coefficient.at(point) * inner * z**-self.delay

    def is_like(self, other: "Special") -> bool:
        return (self.family, self.delay, self.base) == (other.family, other.delay, other.base)


def collected(entries: Iterable[Special]) -> list[Special]:
    found: list[Special] = []
    for entry in entries:
        place = next((place for place, seen in enumerate(found) if seen.is_like(entry)), None)
        if place is None:
            found.append(entry)
        else:
            found[place] = replace(entry, coefficient=found[place].coefficient + entry.coefficient)
    return [entry for entry in found if not entry.coefficient.is_zero]


def are_same(first: Sequence[Special], second: Sequence[Special], points: Sequence[Point]) -> bool:
    """Whether two collected sums are equal at these values of their parameters."""

    def agree(one: Special, other: Special) -> bool:
        pairs = ((one.base, other.base), (one.coefficient, other.coefficient))
        has_numbers = all(balls.agree(a.at(point), b.at(point)) for a, b in pairs for point in points)
        return (one.family, one.delay) == (other.family, other.delay) and has_numbers

    return len(first) == len(second) and all(any(agree(one, other) for other in second) for one in first)


def real_form(entries: list[Special]) -> list[tuple[Special, Term]]:
    """Each entry with the term in n that stands above its divisor. A conjugate pair gives a cosine and a sine."""
    found = []
    for entry in entries:
        mirror = replace(entry, base=entry.base.conjugate(), coefficient=entry.coefficient.conjugate())
        if entry.base.is_real or mirror not in entries:
            found.append((entry, Term(entry.coefficient, base=entry.base)))
        elif not functions.looks_negative(entry.base.imaginary):
            radius, angle = functions.polar(entry.base)
            value = entry.coefficient * 2
            found.append((entry, Term(value.real, base=radius, wave=Wave("cos", angle))))
            found.append((entry, Term(-value.imaginary, base=radius, wave=Wave("sin", angle))))
    return [(entry, term) for entry, term in found if not term.coefficient.is_zero]
