"""Finding the first index at which a typed sequence differs from the key."""

from dataclasses import dataclass, replace

from flint import arb

from tutor.algebra import balls
from tutor.algebra.balls import Numeric
from tutor.algebra.points import Point
from tutor.checking.typed import Typed
from tutor.notation.evaluation import Scope, evaluate
from tutor.solvers.answers import SequenceAnswer

_INDICES_SEARCHED = 40
_FIRST_FEW = 3
Difference = tuple[int, Numeric | None]
"""An index, and the typed sample there if it has a value."""


@dataclass(frozen=True)
class SampleSearch:
    typed: Typed
    got: SequenceAnswer | None
    """The typed sequence in normal form, if it has one."""
    key: SequenceAnswer

    @property
    def share(self) -> float:
        """How far each typed number may be off through rounding."""
        return self.typed.tolerance if self.typed.has_decimals else 0

    def _around(self, sides: list[SequenceAnswer], reach: int) -> range:
        edges = [self.key.first or 0, *(edge for side in sides for edge in side.sequence.edges)]
        edges += [entry.first for side in sides for entry in side.special]
        return range(min(edges) - reach if self.key.first is None else self.key.first, max(edges) + reach)

    @property
    def searched(self) -> range:
        return self._around([self.key], _INDICES_SEARCHED)

    @property
    def deciding(self) -> range:
        """Sequences of orders m and n that agree on m + n terms beyond their outermost edges are equal."""
        if self.got is None:
            return self.searched
        sides = [self.got, self.key]
        return self._around(sides, sum(side.sequence.order + 2 * len(side.special) for side in sides) + 1)

    def _typed_samples(self, indices: range, point: Point) -> list[Numeric | None]:
        if self.got is not None:
            return list(self.got.samples(indices, point))
        found: list[Numeric | None] = []
        for index in indices:
            try:
                found.append(evaluate(self.typed.tree, Scope(point).with_value(self.key.index, index)))
            except ZeroDivisionError:
                found.append(None)
        return found

    def _sensitivity(self, indices: range, point: Point, wanted: list[Numeric]) -> list[arb]:
        """At each index, how far the key moves if each of its numbers changes by its own size."""
        sizes = [arb(0)] * len(indices)
        if self.key.special:
            sizes = [abs(balls.ball(value)) * (1 + abs(index)) for index, value in zip(indices, wanted, strict=True)]
        for term in self.key.sequence.terms:
            has_rounded_base = term.base != 1 or term.wave
            for place, value in enumerate(replace(term, wave=None).samples(indices, point)):
                powers = abs(indices[place] - term.origin) if has_rounded_base else 0
                sizes[place] += abs(balls.ball(value)) * (1 + powers)
        return sizes

    def first_difference(self, indices: range, share: float) -> Difference | None:
        """The one nearest the start. Differences that rounding each number by `share` could explain are passed over."""
        found: list[Difference] = []
        for point in self.typed.points:
            wanted = self.key.samples(indices, point)
            sizes = self._sensitivity(indices, point, wanted) if share else []
            for place, got in enumerate(self._typed_samples(indices, point)):
                if got is not None and balls.agree(got, wanted[place]):
                    continue
                if got is None or not (share and abs(balls.ball(got - wanted[place])) <= sizes[place] * share):
                    found.append((indices[place], got))
        return min(found, key=lambda pair: abs(pair[0]) if self.key.first is None else pair[0], default=None)

    def is_far_off(self) -> bool:
        """A short cut for most wrong answers: off at once by more than the key's own terms are large."""
        key, point = self.key, self.typed.points[0]
        start = range(key.first or 0, (key.first or 0) + _FIRST_FEW)
        if key.special or key.sequence.edges[-1:] != [start[0]]:
            return False
        envelopes = (replace(term, wave=None).samples(start, point) for term in key.sequence.terms)
        size = sum(abs(balls.ball(value)) for envelope in envelopes for value in envelope)
        pairs = zip(self._typed_samples(start, point), key.samples(start, point), strict=True)
        return any(got is not None and abs(balls.ball(got - wanted)) > size / 2 for got, wanted in pairs)
