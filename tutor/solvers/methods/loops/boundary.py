"""A second route to where the roots of a + K·b meet the unit circle and each other, to verify results by.

The derivation solves for cos θ, differentiates a/b and uses Jury's table. This works in z, and with the roots.
"""

from dataclasses import dataclass

from flint import acb, acb_poly, arb, fmpq

from tutor.algebra import balls
from tutor.algebra.polynomial import Polynomial
from tutor.algebra.roots import all_roots
from tutor.algebra.scalar import Scalar
from tutor.algebra.unit_circle import between, locate_roots_of, without_ends

Gains = tuple[arb | None, arb | None]
"""An open interval, where None is an end at infinity."""


@dataclass(frozen=True)
class Passage:
    """A root on the unit circle, at a real gain."""

    z: acb
    gain: arb
    direction: int
    """1 if it leaves the disc as the gain grows, -1 if it enters, and 0 if its first derivative does not tell."""


def passages(a: Polynomial, b: Polynomial) -> list[Passage]:
    """On both halves of the circle. If a/b is real all round it, only those at 1 and -1."""
    roots = [root.value.ball() for root in all_roots(without_ends(_mirror_condition(a, b)))]
    bottom, top = a.in_balls(), b.in_balls()
    found = []
    for z in (acb(1), acb(-1), *(root for root in roots if abs(root).contains(1))):
        if top(z).contains(0):
            continue
        gain = (-bottom(z) / top(z)).real
        slope = bottom.derivative()(z) + top.derivative()(z) * gain
        outwards = (-top(z) * (slope * z).conjugate()).real
        found.append(Passage(z, gain, int(outwards > 0) - int(outwards < 0)))
    return found


def is_real_all_round(a: Polynomial, b: Polynomial) -> bool:
    return not _mirror_condition(a, b)


def _mirror_condition(a: Polynomial, b: Polynomial) -> Polynomial:
    """It vanishes where a/b has the same value at z and at 1/z, which on the circle is the conjugate."""
    order = max(a.degree, b.degree)
    mirrored_a, mirrored_b = (Polynomial(p[order - power] for power in range(order + 1)) for p in (a, b))
    return a * mirrored_b - mirrored_a * b


def stable_gains(a: Polynomial, b: Polynomial) -> list[Gains]:
    """The roots inside the circle are counted once, and then followed in and out as the gain grows."""
    groups: list[list[Passage]] = []
    for passage in sorted(passages(a, b), key=lambda passage: passage.gain.mid()):
        if groups and groups[-1][0].gain.overlaps(passage.gain):
            groups[-1].append(passage)
        else:
            groups.append([passage])
    ends = [None, *(group[0].gain for group in groups), None]
    order, inside = max(a.degree, b.degree), 0
    found = []
    for low, high, crossing in zip(ends, ends[1:], [[], *groups], strict=False):
        inside -= sum(passage.direction for passage in crossing)
        is_followed = bool(crossing) and all(passage.direction for passage in crossing)
        if not is_followed or inside >= order:
            inside = _count_inside(a, b, low, high)
        if inside == order:
            found.append((low, high))
    return found


def _count_inside(a: Polynomial, b: Polynomial, low: arb | None, high: arb | None) -> int:
    first, last = (None if end is None else Scalar.approximate(end) for end in (low, high))
    # An awkward gain, at which the degree does not drop.
    gain = between(first, last)
    gain += (between(gain, last) - gain) * Scalar.of(fmpq(1013, 3001))
    closed = a + b * gain
    location = locate_roots_of(closed)
    return closed.degree - location.outside - location.on_circle


def meeting_points(a: Polynomial, b: Polynomial) -> list[acb]:
    """Where branches meet at a positive gain: the sum of 1/(z - pole) equals that of 1/(z - zero)."""
    poles, zeros = all_roots(a), all_roots(b)
    places = [root.value.ball() for root in poles + zeros]
    weights = [root.multiplicity for root in poles] + [-root.multiplicity for root in zeros]
    balance = acb_poly([])
    for place, weight in enumerate(weights):
        balance += acb_poly.from_roots(places[:place] + places[place + 1 :]) * weight
    condition = Polynomial(Scalar.approximate(value.real) for value in balance.coeffs())
    candidates = [root.value.ball() for root in all_roots(condition)]
    gains = [-a.in_balls()(z) / b.in_balls()(z) for z in candidates]
    return [z for z, gain in zip(candidates, gains, strict=True) if gain.imag.contains(0) and gain.real > 0]


def is_same_list(listed: list[balls.Numeric], wanted: list[acb]) -> bool:
    """In any order. The wanted values differ from each other."""
    return len(listed) == len(wanted) and all(any(is_same(value, other) for value in listed) for other in wanted)


def is_same(value: balls.Numeric | arb | None, wanted: acb | arb | None) -> bool:
    """None is no number, and equals only itself."""
    if value is None or wanted is None:
        return value is wanted
    return balls.ball(value).overlaps(balls.ball(wanted))
