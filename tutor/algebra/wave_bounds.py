"""Bounds on the sine of an angle that has parameters."""

import math
from collections.abc import Callable
from fractions import Fraction

from flint import arb

from tutor.algebra.bounds import POSITIVE, Bounds, as_ball
from tutor.algebra.scalar import PI, Scalar

_HALF_TURNS = (POSITIVE, Bounds(Fraction(-1), Fraction(1)), -POSITIVE, Bounds(Fraction(-1), Fraction(1)))
"""The sine over the open half turn that starts at each quarter."""


def sine_bounds(angle: Scalar, bounds_on: Callable[[Scalar], Bounds]) -> Bounds:
    """Zeros and peaks are compared with the angle as multiples of pi, so that an open end stays open."""
    span = bounds_on(angle)
    if isinstance(span.low, float) or isinstance(span.high, float) or span.high - span.low > 2 * math.pi:
        return span.apply("sin")
    ends = [Bounds.around(as_ball(end).sin()) for end in (span.low, span.high)]
    bounds = Bounds(min(end.low for end in ends), max(end.high for end in ends), True, True)
    turns = float((as_ball(span.low + span.high) / arb.pi()).mid())
    for quarter in range(math.floor(turns) - 3, math.floor(turns) + 4):
        if quarter % 2 and bounds_on(angle - PI * quarter / 2).sign() is None:
            peak = Fraction(1 if quarter % 4 == 1 else -1)
            bounds = Bounds(min(bounds.low, peak), max(bounds.high, peak), True, True)
    for quarter in range(math.floor(turns) - 1, math.floor(turns) + 1):
        past_start = bounds_on(angle - PI * quarter / 2).sign() == 1
        if past_start and bounds_on(PI * (quarter + 2) / 2 - angle).sign() == 1:
            bounds &= _HALF_TURNS[quarter % 4]
    return bounds & span.apply("sin")
