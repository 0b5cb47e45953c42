"""The transfer functions that come of the usual slips in discretizing."""

from contextlib import suppress
from dataclasses import dataclass, replace

from tutor.algebra.continuous import modes_of, sample_modes, transform_samples
from tutor.algebra.expansion import expand
from tutor.algebra.polynomial import Polynomial
from tutor.algebra.rational import RationalFunction
from tutor.algebra.scalar import ONE, Scalar
from tutor.errors import ProblemError
from tutor.solvers.methods.discretization.holds import HOLDS
from tutor.solvers.methods.discretization.matching import mapped_shape, matching_gain
from tutor.solvers.mistakes import catalogue as known
from tutor.solvers.mistakes.systems import WrongFunctions

_RISE = Polynomial([-1, 1])
_DIVISORS = {"tustin": Polynomial([ONE / 2, ONE / 2]), "backward": Polynomial([0, 1]), "forward": Polynomial([1])}


@dataclass(frozen=True)
class Design:
    """A function of s in lowest terms, without its whole samples of dead time, and how it is to be discretized."""

    continuous: RationalFunction
    period: Scalar
    method: str
    advance: Scalar
    """How much later a fractional dead time has it sampled."""
    high: bool


def discretization_slips(design: Design, right: RationalFunction) -> WrongFunctions:
    continuous, period, method = design.continuous, design.period, design.method
    if method == "tustin":
        yield known.TUSTIN_TWO, _substituted(continuous, period * 2, method)
        yield known.TUSTIN_TWO, _substituted(continuous, Scalar.of(4) / period, method)
    if method in _DIVISORS:
        yield known.PERIOD_LOST, _substituted(continuous, ONE, method)
    if method == "zoh":
        yield from _hold_slips(design, right)
    if method in HOLDS:
        yield from _exponent_slips(design)
    if method == "matched":
        yield from _matching_slips(design, right)
    for other in (other for other in _DIVISORS if other != method):
        yield known.METHOD_USED[other], _substituted(continuous, period, other)


def _substituted(function: RationalFunction, period: Scalar, method: str) -> RationalFunction:
    order = max(function.numerator.degree, function.denominator.degree)
    return RationalFunction.ratio(
        *(p.substituted(_RISE, _DIVISORS[method] * period, order) for p in (function.numerator, function.denominator))
    )


def _held(design: Design, rate: Scalar = ONE, frequency: Scalar = ONE) -> RationalFunction:
    """By the design's hold, with each mode's rate of decay and its frequency multiplied by these."""
    hold = HOLDS[design.method]
    response = design.continuous.delayed(hold.integrations).reduced()
    modes = []
    for mode in modes_of(expand(response)):
        wave = mode.wave and replace(mode.wave, angle=mode.wave.angle * frequency)
        modes.append(replace(mode, rate=mode.rate * rate, wave=wave))
    sampled = transform_samples(sample_modes(modes, design.period, design.advance), response.gain)
    return (sampled / hold.input_transform(design.period)).reduced()


def _hold_slips(design: Design, right: RationalFunction) -> WrongFunctions:
    hold = RationalFunction.ratio(_RISE).delayed(1)
    yield known.HOLD_FACTOR, right / hold
    if design.continuous.excess > 0:
        sampled = _held(replace(design, method="impulse"))
        yield known.HOLD_LEFT_OUT, sampled
        yield known.HOLD_INTEGRATOR, sampled * hold


def _exponent_slips(design: Design) -> WrongFunctions:
    """T is dropped from the exponents alone, or everywhere. Or exp(-aT) becomes exp(aT)."""
    has_exponents = design.continuous.denominator.lowest_power < design.continuous.denominator.degree
    if design.period != 1:
        if has_exponents:
            yield known.PERIOD_LOST, _held(design, ONE / design.period, ONE / design.period)
        yield known.PERIOD_LOST, _held(replace(design, period=ONE, advance=design.advance / design.period))
    if has_exponents:
        yield known.POLE_SIGN, _held(design, -ONE)


def _matching_slips(design: Design, right: RationalFunction) -> WrongFunctions:
    continuous, period = design.continuous, design.period
    if continuous.excess > 0:
        yield known.NYQUIST_ZEROS, right * RationalFunction.ratio(_DIVISORS["tustin"]) ** -continuous.excess
    shape = RationalFunction(ONE, right.factors)
    # The constant left at 1, at that of the continuous function, or at its steady-state gain.
    lowest = (p[p.lowest_power] for p in (continuous.numerator, continuous.denominator))
    gains = [ONE, continuous.gain, next(lowest) / next(lowest)]
    with suppress(ProblemError):
        gains.append(matching_gain(continuous, shape, period, not design.high))
    yield from ((known.GAIN_UNMATCHED, shape * gain) for gain in gains if gain != right.gain)
    # Each with the period in the exponents, and the one in (z - 1)/T.
    slips = [(known.POLE_SIGN, -period, period)]
    if period != 1:
        slips = [(known.PERIOD_LOST, ONE, period), (known.PERIOD_LOST, ONE, ONE), *slips]
    for slip, exponent, step in slips:
        moved = mapped_shape(continuous, exponent)
        with suppress(ProblemError):
            yield slip, moved * matching_gain(continuous, moved, step, design.high)
