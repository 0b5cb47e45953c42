"""Systems of linear inequalities, solved exactly by Fourier-Motzkin elimination."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from tutor.algebra.bounds import Bounds
from tutor.algebra.deadline import checkpoint

# Elimination can square the number of rows. Dropping some only widens the result.
_MOST_ROWS = 200
_TARGET = "target"
_NOTHING = Bounds(Fraction(0), Fraction(0))


@dataclass(frozen=True)
class Row:
    """The constant plus the weighted unknowns is positive, or if it is not strict, at least zero."""

    weights: Mapping[Hashable, Fraction]
    constant: Fraction
    is_strict: bool


def rows_of(unknown: Hashable, bounds: Bounds) -> list[Row]:
    rows = []
    if isinstance(bounds.low, Fraction):
        rows.append(Row({unknown: Fraction(1)}, -bounds.low, not bounds.has_low))
    if isinstance(bounds.high, Fraction):
        rows.append(Row({unknown: Fraction(-1)}, bounds.high, not bounds.has_high))
    return rows


def bounds_of(weights: Mapping[Hashable, Fraction], constant: Fraction, rows: Iterable[Row]) -> Bounds:
    """The values of a weighted sum plus a constant where all rows hold. Empty if they hold nowhere."""
    opposite = {unknown: -weight for unknown, weight in weights.items()}
    left = [
        Row({**weights, _TARGET: Fraction(-1)}, constant, False),
        Row({**opposite, _TARGET: Fraction(1)}, -constant, False),
        *rows,
    ]
    while counts := Counter(unknown for row in left for unknown in row.weights if unknown is not _TARGET):
        left = _without(min(counts, key=counts.__getitem__), left)
    bounds = Bounds()
    for row in left:
        weight = row.weights.get(_TARGET)
        if weight is None:
            if row.constant < 0 or (row.constant == 0 and row.is_strict):
                return _NOTHING
        elif weight > 0:
            bounds &= Bounds(low=-row.constant / weight, has_low=not row.is_strict)
        else:
            bounds &= Bounds(high=-row.constant / weight, has_high=not row.is_strict)
    return bounds


def _without(unknown: Hashable, rows: list[Row]) -> list[Row]:
    checkpoint()
    kept = [row for row in rows if unknown not in row.weights]
    rising = [row for row in rows if row.weights.get(unknown, 0) > 0]
    falling = [row for row in rows if row.weights.get(unknown, 0) < 0]
    return [*kept, *(_combined(first, second, unknown) for first in rising for second in falling)][:_MOST_ROWS]


def _combined(rising: Row, falling: Row, unknown: Hashable) -> Row:
    scale = -rising.weights[unknown] / falling.weights[unknown]
    weights = dict(rising.weights)
    for other, weight in falling.weights.items():
        weights[other] = weights.get(other, Fraction(0)) + weight * scale
    kept = {other: weight for other, weight in weights.items() if weight}
    return Row(kept, rising.constant + falling.constant * scale, rising.is_strict or falling.is_strict)
