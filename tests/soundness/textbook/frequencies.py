"""Sampling, the map between s and z, and frequency response."""

import cmath
import math
import re

from tests.soundness.calculator import Unworkable
from tests.soundness.rational import roots, stability
from tests.soundness.reading import read, read_rational
from tests.soundness.results import Mode, Number, Sequence, Word
from tests.soundness.textbook.algebra import given_transfer, numerator_of, product, value_at


def _wrapped(angle, calc):
    if -math.pi < angle <= math.pi:
        return angle
    return calc(math.remainder(angle, math.tau))


def _damping(pole, calc):
    natural = calc(math.sqrt(calc(calc(pole.real**2) + calc(pole.imag**2))))
    return {"damping": Number(calc(-pole.real / natural)), "natural-frequency": Number(natural, unit="rad/s")}


def s_to_z(request, calc):
    pole, period = complex(read(request["expr"])), read(request["T"])
    radius = calc(math.exp(calc(pole.real * period)))
    angle = _wrapped(calc(pole.imag * period), calc)
    return _damping(pole, calc) | {"radius": Number(radius, "radius"), "angle": Number(angle, "angle")}


def z_to_s(request, calc):
    pole, period = complex(read(request["expr"])), read(request["T"])
    radius, angle = map(calc, cmath.polar(pole))
    return _damping(calc(complex(calc(math.log(radius)), angle) / period), calc)


def aliasing(request, calc):
    rate = calc(1 / read(request["T"]))
    if request.get("unit") == "hz":
        highest = abs(read(request["expr"]))
    else:
        highest = max(abs(read(wave, t=1)) for wave in re.findall(r"(?:sin|cos)\(([^()]*)\)", request["expr"]))
        highest = calc.given(highest / math.tau)
    alias = abs(calc.sum(highest, -round(highest / rate) * rate))
    return {
        "shannon": Word("yes" if calc.sum(rate, -2 * highest) > 0 else "no"),
        "alias": Number(alias, unit="Hz"),
        "longest-period": Number(calc(1 / (2 * highest)), unit="s"),
    }


def hold(request, calc):
    frequency, period = read(request["expr"]), read(request["T"])
    lag = calc(frequency * period / 2)
    if lag >= math.pi:
        raise Unworkable("a frequency past the sampling rate")
    gain = calc(period * calc(calc(math.sin(lag)) / lag))
    return {"gain": Number(gain, "gain"), "phase": Number(-lag, "angle")}


def warping(request, calc):
    frequency, period = read(request["expr"]), read(request["T"])
    half_angle = calc(frequency * period / 2)
    warp = math.atan if request.get("given") == "continuous" else math.tan
    return {"frequency": Number(calc(calc(2 / period) * calc(warp(half_angle))), unit="rad/s")}


def frequency_response(request, calc):
    system = given_transfer(request["expr"], calc)
    if "input" in request:
        amplitude = read(request["input"], k=0)
        frequency = read(re.search(r"cos\((.*)\)", request["input"])[1], k=1)
    else:
        amplitude, frequency = 1, read(request["w"])
    point = calc(cmath.rect(1, frequency))
    top, bottom = (value_at(p, point, calc) for p in (numerator_of(system, calc), product(system.below, calc)))
    gain = calc(calc(abs(top)) / calc(abs(bottom)))
    phase = _wrapped(calc.sum(calc(cmath.phase(top)), -calc(cmath.phase(bottom))), calc)
    parts = {"gain": Number(gain, "gain"), "phase": Number(phase, "angle")}
    if stability(roots(read_rational(request["expr"]).denominator)) == "stable":
        parts["steady"] = Sequence((Mode(calc(amplitude * gain), 1.0, angle=frequency, phase=phase),))
    return parts
