"""What an answer says a system does. Near z = 1, numbers that are almost equal describe very different systems."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from tutor.checking.rounding.numbers import NOISE

_FURTHEST_OFF_CIRCLE = 0.02
_SIDES = {-1: "inside", 0: "on", 1: "outside"}


@dataclass(frozen=True)
class Behaviour:
    """One real measure of it, for the typed answer and for the key."""

    got: float
    wanted: float
    size: float
    """What the room for carried rounding is a share of."""
    complaint: str
    """What to tell a student whose answer differs in this."""
    factor: float = 1
    """How many times larger or smaller than the key's it is. Infinite if it has changed its sign."""
    is_pole: bool = False
    terms: float = 0
    """The size of the terms that it is the sum of."""


def spelled(value: complex) -> str:
    if not value.imag:
        return f"{value.real:.7g}"
    return f"{value.real:.6g} {'-' if value.imag < 0 else '+'} {abs(value.imag):.6g}j"


def _factor(got: float, wanted: float) -> float:
    return max(got / wanted, wanted / got) if got * wanted > 0 else math.inf


def _snapped(distance: float) -> float:
    return 0 if abs(distance) < NOISE else distance


def _side(distance: float) -> int:
    return (distance > 0) - (distance < 0)


def of_poles(
    got: Sequence[complex], wanted: Sequence[complex], noun: str = "pole", is_symbolic: bool = False
) -> list[Behaviour]:
    """How far each lies from the unit circle and from 1.

    With parameters, a pole is near the circle only by the chance of their test values, unless it is on it.
    """
    if len(got) != len(wanted):
        return []
    found = []
    for measure, place in ((_from_circle, "the unit circle"), (_from_one, "1")):
        for mine, theirs in zip(sorted(got, key=measure), sorted(wanted, key=measure), strict=True):
            distance, right = measure(mine), measure(theirs)
            if (is_symbolic and right) or (measure is _from_one and not right):
                continue
            side = _side(_from_circle(mine))
            if measure is _from_circle and side != _side(right):
                complaint = f"Your {noun} {spelled(mine)} is {_SIDES[side]} the unit circle, where it does not belong."
            else:
                complaint = (
                    f"Your {noun} {spelled(mine)} looks close, but its distance from {place} is wrong, and that sets "
                    "how fast the response is."
                )
            # Rounded coefficients cannot keep a pole exactly on the circle, but they must keep it near.
            factor = _factor(distance, right) if right else max(1, 2 * abs(distance) / _FURTHEST_OFF_CIRCLE)
            found.append(Behaviour(distance, right, abs(right), complaint, factor, is_pole=True))
    return found


def _from_circle(pole: complex) -> float:
    return _snapped(abs(pole) - 1)


def _from_one(pole: complex) -> float:
    return _snapped(abs(pole - 1))


def of_first_sample(got: complex, wanted: complex, index: str, amplitude: float = 0, terms: float = 0) -> Behaviour:
    """The rounded phase of a wave moves it by a share of the wave's amplitude."""
    complaint = (
        f"Your numbers look close, but they give {spelled(got)} as the first sample, at {index}, which is wrong."
    )
    return Behaviour(got.real, wanted.real, max(abs(wanted), amplitude), complaint, terms=terms)


def of_gain(top: float, bottom: float, wanted: float, right_bottom: float) -> Behaviour:
    """The gain top/bottom at z = 1. It is cross-multiplied, since rounding may bring the bottom to zero."""
    complaint = "Your numbers look close, but they give another gain at z = 1, so slow signals come out wrong."
    factor = _factor(top, wanted * bottom) if wanted else 1
    return Behaviour(top - wanted * bottom, 0, abs(wanted * right_bottom), complaint, factor)


def of_width(got: float, wanted: float) -> Behaviour:
    complaint = f"Your ends look close, but the width between them is {got:.6g}, which is wrong."
    return Behaviour(got, wanted, wanted, complaint, _factor(got, wanted))
