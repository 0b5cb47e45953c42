"""The stable range of the gain for a loop of order one or two, from Jury's conditions."""

from itertools import chain

from tutor.algebra import functions
from tutor.algebra.assumptions import Assumptions
from tutor.algebra.points import Point
from tutor.algebra.polynomial import Polynomial
from tutor.algebra.region import Region
from tutor.algebra.scalar import ONE, Scalar
from tutor.errors import UnsupportedError
from tutor.notation.build import NOUGHT, UNITY, add, compare, negate, whole
from tutor.notation.sentence import say
from tutor.notation.tree import Listing, Name, Node, Signal, Words
from tutor.solvers.answers import Interval
from tutor.solvers.methods.loops.parametric import candidates, known_domain
from tutor.solvers.steps import Rule
from tutor.solvers.steps.derivation import Derivation

CONDITIONS = Rule(
    "jury-inequalities", "Jury's conditions", "Up to order two, P(1), P(-1) and P(0) alone decide stability."
)

K = Name("K")
_ATTEMPTS = 300


def is_low_order(a: Polynomial, b: Polynomial) -> bool:
    return b.degree < a.degree <= 2


def by_conditions(work: Derivation, a: Polynomial, b: Polynomial) -> list[Interval]:
    """a is monic. Each condition is constant + slope·K > 0."""
    mirror, at_minus_one = Scalar.of((-1) ** a.degree), Signal("P", whole(-1))
    conditions = [
        (Signal("P", UNITY), a(ONE), b(ONE)),
        (at_minus_one if a.degree == 2 else negate(at_minus_one), a(-ONE) * mirror, b(-ONE) * mirror),
    ]
    if a.degree == 2:
        conditions.append((add([UNITY, negate(Signal("P", NOUGHT))]), ONE - a[0], -b[0]))
    point = _reference_point(work, [(constant, slope) for _, constant, slope in conditions])
    lower: list[Scalar] = []
    upper: list[Scalar] = []
    lines, possible = [], True
    for label, constant, slope in conditions:
        direction = assumed_sign(work, slope, point)
        outcome: Node
        if direction:
            (lower if direction > 0 else upper).append(-constant / slope)
            outcome = compare(K, ">" if direction > 0 else "<", work.writer.scalar(-constant / slope))
        else:
            holds = assumed_sign(work, constant, point) > 0
            outcome, possible = Words("always" if holds else "never"), possible and holds
        line = work.writer.combination([(constant, UNITY), (slope, K)])
        lines.append(
            Listing((compare(label, "=", line), outcome), "is positive:" if not direction else "is positive for")
        )
    sentence = say(
        "A polynomial of order {n} with the leading coefficient 1 is stable exactly if these values are all positive.",
        n=a.degree,
    )
    work.step(CONDITIONS, sentence, *lines)
    bounds = Region.between(lower, upper)
    if len(bounds.inner) > 1 or len(bounds.outer) > 1:
        raise UnsupportedError("Which of Jury's conditions binds depends on the parameters. Give them values.")
    low, high = (next(iter(side), None) for side in (bounds.inner, bounds.outer))
    if possible and low is not None and high is not None:
        possible = assumed_sign(work, high - low, point) > 0
    return [(low, high)] if possible else []


def _reference_point(work: Derivation, conditions: list[tuple[Scalar, Scalar]]) -> Point:
    """Values of the parameters that leave some gain stable, if any are found. Open signs are taken from them."""
    names = frozenset[str]().union(*(value.parameters for pair in conditions for value in pair))
    ordinary = Assumptions.needed_by([], work.positive, []).points(names)
    if not names or _leaves_a_range(conditions, ordinary[0]):
        return ordinary[0]
    known = known_domain(work.positive)
    for point in chain(ordinary, candidates(names | known.names, _ATTEMPTS, work.positive)):
        if all(own.holds_at(point) for own in known.conditions) and _leaves_a_range(conditions, point):
            return point
    return ordinary[0]


def _leaves_a_range(conditions: list[tuple[Scalar, Scalar]], point: Point) -> bool:
    """Not at a point so special that a value vanishes there which otherwise does not."""
    lower, upper = [], []
    try:
        values = [(constant.ball(point).real, slope.ball(point).real, slope.is_zero) for constant, slope in conditions]
    except ZeroDivisionError:
        return False
    for constant, slope, is_flat in values:
        if slope > 0:
            lower.append(-constant / slope)
        elif slope < 0:
            upper.append(-constant / slope)
        elif not (is_flat and constant > 0):
            return False
    return all(low < high for low in lower for high in upper)


def assumed_sign(work: Derivation, value: Scalar, point: Point) -> int:
    """Where parameters leave it open, the sign that it has at this point is assumed."""
    sign = functions.sign(value)
    if sign is None:
        sign = known_domain(work.positive).sign(value)
    if sign is None:
        sign = 1 if value.ball(point).real > 0 else -1
        work.positive.append(value * sign)
    return sign
