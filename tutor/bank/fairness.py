"""Which variants are fit to be set: as hard as the others, and with no known mistake that would pass."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from tutor.bank.variant import Variant
from tutor.checking.lookalikes import passing_mistakes
from tutor.checking.registry import type_of
from tutor.solvers.methods.inversion.ratio import HIDDEN


@dataclass(frozen=True)
class Traits:
    size: int
    """Counts the poles off the origin, so a cancelled pole or a zero residue makes it smaller."""
    hides_pole: bool
    near_misses: frozenset[str]
    """Mistakes that change an answer by less than the tolerance."""
    coincidences: frozenset[str]
    """Mistakes that change nothing, as a swap of two equal residues does."""


def traits_of(variant: Variant) -> Traits:
    solutions = [task.solution for task in variant.tasks]
    passing = [passing_mistakes(q.task.solution, q.part.name, variant.tolerance) for q in variant.questions]
    return Traits(
        sum(type_of(answer).order for solution in solutions for answer in list(solution.parts.values())[:2]),
        any(step.rule is HIDDEN for solution in solutions for step in solution.steps),
        frozenset().union(*(near for near, _ in passing)),
        frozenset().union(*(same for _, same in passing)),
    )


@dataclass(frozen=True)
class Standard:
    """What is usual for an exercise, learnt from a few variants so that its author need not say."""

    size: int
    hides_pole: bool
    coincidences: frozenset[str]
    """These mistakes make no difference to most variants, so they are no mistakes in this exercise."""

    @staticmethod
    def of(samples: Iterable[Traits]) -> "Standard":
        seen = list(samples)
        counts = Counter(name for traits in seen for name in traits.coincidences)
        return Standard(
            max(traits.size for traits in seen),
            all(traits.hides_pole for traits in seen),
            frozenset(name for name, count in counts.items() if 2 * count > len(seen)),
        )

    def fault(self, traits: Traits) -> str | None:
        if traits.size < self.size or (traits.hides_pole and not self.hides_pole):
            return "a pole cancels"
        passing = traits.near_misses | (traits.coincidences - self.coincidences)
        return f"the mistake {min(passing)} would pass" if passing else None
