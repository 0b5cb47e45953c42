"""Mistakes in mapping poles between the planes, and with frequencies under sampling."""

import math
from collections.abc import Iterator

from tutor.algebra import functions
from tutor.algebra.balls import midpoint
from tutor.algebra.domain import Domain, assuming
from tutor.algebra.rational import RationalFunction
from tutor.algebra.scalar import ONE, PI, J, Scalar
from tutor.solvers.methods.frequency.on_circle import open_gain, open_phase, value_on_circle
from tutor.solvers.mistakes import catalogue as known
from tutor.solvers.mistakes.numbers import DEGREE, TURN, WrongValues, in_numbers, phase_slips


def s_to_z_slips(part: str, s: Scalar, period: Scalar) -> WrongValues:
    if part == "natural-frequency":
        yield known.HERTZ, functions.magnitude(s) / TURN
    if part not in ("pole", "radius", "angle"):
        return
    scaled = in_numbers(s * period)
    exponents = [(known.PERIOD_LOST, in_numbers(s)), (known.EXPONENT_SIGN, -scaled)]
    if part == "pole":
        exponents.append((known.DEGREE_MODE, scaled.real + J * scaled.imaginary * DEGREE))
    for mistake, exponent in exponents:
        if part == "angle":
            yield mistake, exponent.imaginary
        else:
            radius = functions.apply("exp", exponent.real)
            yield mistake, radius if part == "radius" else functions.from_polar(radius, exponent.imaginary)


def z_to_s_slips(part: str, s: Scalar, period: Scalar) -> WrongValues:
    """`s` is the right pole."""
    rate, frequency = in_numbers(s.real), in_numbers(s.imaginary)
    ten = functions.apply("log", Scalar.of(10))
    poles = [
        (known.PERIOD_LOST, (rate + J * frequency) * period),
        (known.LOG_TEN, rate / ten + J * frequency),
        (known.LOG_TEN, (rate + J * frequency) / ten),
        (known.EXPONENT_SIGN, -rate - J * frequency),
        (known.DEGREE_MODE, rate + J * frequency / DEGREE),
    ]
    angle = functions.magnitude(s.imaginary) * period
    if functions.sign(angle - PI / 2) == 1:
        poles.append((known.PHASE_QUADRANT, rate + J * in_numbers(PI - angle) / period))
    for mistake, pole in poles:
        if part == "pole":
            yield mistake, pole
        elif part == "natural-frequency":
            yield mistake, functions.magnitude(pole)
        elif not pole.is_zero:
            yield mistake, -pole.real / functions.magnitude(pole)
    if part == "natural-frequency":
        yield known.HERTZ, functions.magnitude(s) / TURN


def hold_slips(part: str, right: Scalar, frequency: Scalar, period: Scalar) -> WrongValues:
    if part == "phase":
        yield from phase_slips(right)
    else:
        yield known.PERIOD_LOST, right / period
        yield known.DEGREE_MODE, _hold_gain(frequency * DEGREE, period) * DEGREE
    for mistake, (own_frequency, own_period) in (
        (known.PERIOD_LOST, (frequency, ONE)),
        (known.HERTZ, (frequency * TURN, period)),
        (known.HERTZ, (frequency / TURN, period)),
    ):
        yield mistake, own_frequency * own_period / -2 if part == "phase" else _hold_gain(own_frequency, own_period)


def _hold_gain(frequency: Scalar, period: Scalar) -> Scalar:
    return functions.magnitude(functions.sin(in_numbers(frequency * period / 2)) * 2 / frequency)


def frequency_slips(
    function: RationalFunction, right: Scalar, period: Scalar | None
) -> Iterator[tuple[known.Misconception, Scalar, Scalar]]:
    """Wrong angles per sample, each with the gain and the phase there. With no period, the angle itself was given."""
    angles = [(known.DEGREE_MODE, right * DEGREE)]
    if period is not None:
        angles = [
            (known.PERIOD_LOST, right / period),
            *angles,
            (known.HERTZ, right * TURN),
            (known.HERTZ, right / TURN),
        ]
    for mistake, angle in angles:
        if angle == right:
            continue
        if angle.is_constant and not function.parameters:
            top, bottom = (value_on_circle(p, in_numbers(angle)) for p in (function.numerator, function.denominator))
            if not (top.is_zero or bottom.is_zero):
                yield mistake, functions.magnitude(top / bottom), functions.angle(top / bottom)
        elif mistake is known.PERIOD_LOST:  # The others are slips at the calculator.
            with assuming(Domain().with_positive([] if angle.is_constant else [angle, PI - angle])):
                (top, bottom), phase = open_gain(function, angle), open_phase(function, angle, [])
            yield mistake, top / bottom, phase


def warping_slips(from_discrete: bool, frequency: Scalar, period: Scalar) -> WrongValues:
    function, other = ("tan", "atan") if from_discrete else ("atan", "tan")

    def bent(name: str, product: Scalar) -> Scalar:
        return functions.apply(name, in_numbers(product / 2)) * 2

    product = frequency * period
    right = bent(function, product) / period
    yield known.WARP_DIRECTION, bent(other, product) / period
    yield known.DEGREE_MODE, bent(function, product * DEGREE) / period if from_discrete else right / DEGREE
    yield known.PERIOD_LOST, right * period
    yield known.HERTZ, right / TURN
    yield known.HERTZ, right * TURN
    yield known.PERIOD_LOST, bent(function, frequency)
    yield known.PERIOD_LOST, bent(function, frequency) / period
    yield known.HERTZ, bent(function, product * TURN) / period


def alias_slips(frequency: Scalar, rate: Scalar, other_unit: Scalar) -> WrongValues:
    """`rate` is the sampling frequency, and `other_unit` the factor from the problem's unit to the other one."""
    half, alias = rate / 2, _folded(frequency, rate)
    above = _remainder(frequency, rate)
    if alias != frequency:
        values = [frequency, above, -alias, _remainder(frequency, half), half - alias, frequency - half]
        yield from ((known.ALIAS_FOLD, value) for value in values)
    yield known.ALIAS_FOLD, rate - above
    yield known.ALIAS_FOLD, functions.magnitude(frequency - rate)
    yield known.HERTZ, alias * other_unit
    yield known.HERTZ, _folded(frequency, rate * other_unit)
    yield known.HERTZ, _folded(frequency * other_unit, rate)


def shannon_slips(frequency: Scalar, rate: Scalar, other_unit: Scalar) -> Iterator[tuple[known.Misconception, bool]]:
    """Each with its verdict on whether the condition is met."""
    # At exactly half the sampling frequency, a yes comes from < taken as ≤, and needs no lost factor.
    if frequency * 2 != rate:
        yield known.SHANNON_TWO, functions.sign(frequency - rate) == -1
        yield known.HERTZ, functions.sign(frequency * 2 - rate * other_unit) == -1


def _remainder(value: Scalar, step: Scalar) -> Scalar:
    ratio = value / step
    return value - step * (ratio.integer or math.floor(midpoint(ratio.ball().real)))


def _folded(frequency: Scalar, rate: Scalar) -> Scalar:
    return functions.magnitude(_remainder(frequency + rate / 2, rate) - rate / 2)
