"""What a result takes for granted about its parameters, and test points that respect it."""

from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp

from tutor.algebra import factoring, functions
from tutor.algebra import terms as sums
from tutor.algebra.domain import Condition, Domain, assuming, domain_in_force
from tutor.algebra.points import Point, points_for
from tutor.algebra.scalar import ONE, Scalar
from tutor.algebra.spreading import spread_points
from tutor.errors import UnsupportedError

_ROUNDS = 40


@dataclass(frozen=True)
class Assumptions:
    nonzero: tuple[Scalar, ...] = ()
    positive: tuple[Scalar, ...] = ()

    @staticmethod
    def needed_by(values: Iterable[Scalar], positive: list[Scalar], divisors: list[Scalar]) -> "Assumptions":
        """No denominator vanishes, and what stands under a root or a logarithm is positive."""
        nonzero: list[Scalar] = []
        signed = [value for value in positive if not value.is_constant]
        for value in [*values, *(ONE / divisor for divisor in divisors if not divisor.is_constant)]:
            if value.is_constant:
                continue
            nonzero += [Scalar(factor) for factor, _ in factoring.factor(value.bottom or {})[1]]
            for monomial in value.monomials:
                for base, power in sums.powers(monomial).items():
                    if power.is_negative and base is not sp.E:
                        nonzero.append(Scalar.from_sympy(base))
                roots = [p.base for p in monomial.atoms(sp.Pow) if not p.exp.is_integer]
                inside = roots + [logarithm.args[0] for logarithm in monomial.atoms(sp.log)]
                signed += map(Scalar.from_sympy, sorted(inside, key=str))
        kept = _distinct(value for value in signed if value.is_real and _needs_saying(value))
        others = (-value if functions.looks_negative(value) else value for value in nonzero)
        open_ones = (v for v in others if v.to_sympy().is_zero is None and v not in kept and -v not in kept)
        return Assumptions(_distinct(open_ones), kept)

    def without_repeats(self) -> "Assumptions":
        """Without those that follow from the ones before them, and from the assumptions in force."""
        domain, kept = domain_in_force() or Domain(), []
        for value in self.positive:
            if domain.sign(value) != 1:
                kept.append(value)
                domain = domain.with_positive([value])
        return Assumptions(tuple(value for value in self.nonzero if not domain.excludes_zero(value)), tuple(kept))

    def points(self, names: frozenset[str], draw: int = 0, spread: bool = False) -> list[Point]:
        """A few points at which these assumptions hold, and those in force.

        Under the latter, or with `spread`, some lie all over the range that is left.
        """
        domain = domain_in_force()
        conditions = [*(domain.conditions if domain else ()), *map(Condition, self.positive)]
        found = self._ordinary_points(names, draw)
        if domain is not None:
            found = [point for point in found if all(own.holds_at(point) for own in domain.conditions)][:1]
        if conditions and (domain is not None or spread or not found):
            found += spread_points(Domain(conditions), names, draw)
        if not found:
            raise UnsupportedError("No ordinary values of the parameters suit this problem: give them numbers.")
        return found

    def _ordinary_points(self, names: frozenset[str], draw: int) -> list[Point]:
        """With negative values where they are allowed."""
        found: dict[frozenset[str], Point] = {}
        for seed in range(100 * _ROUNDS * draw, 100 * _ROUNDS * (draw + 1), 100):
            candidates = points_for(names, names - {"T"}, seed)
            for point in candidates:
                if all(value.ball(point).real > 0 for value in self.positive):
                    found.setdefault(point.negative, point)
            if len(found) == len({point.negative for point in candidates}):
                break
        return list(found.values())


def _needs_saying(value: Scalar) -> bool:
    """Whether it is still open that a value is positive. If an assumption denies it, no point will be found."""
    if functions.sign(value) == 1:
        return False
    with assuming(None):
        return functions.sign(value) is None


def _distinct(values: Iterable[Scalar]) -> tuple[Scalar, ...]:
    kept: list[Scalar] = []
    for value in values:
        if not value.is_constant and value not in kept:
            kept.append(value)
    return tuple(kept)
