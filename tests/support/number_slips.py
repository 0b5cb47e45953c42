"""Slips in sampling, frequencies and responses, each worked on a calculator as a student would."""

import cmath
from math import atan, cos, degrees, exp, hypot, log, log10, pi, radians, sin, tan


def problem(kind, expr, **options):
    return {"kind": kind, "expr": expr, **options}


def typed(value):
    value = complex(value)
    return f"{value.real:.6f}{value.imag:+.6f}j" if value.imag else f"{value.real:.6f}"


def rows(name, request, **parts):
    return [
        (name, request | {"part": part.replace("_", "-")}, value if isinstance(value, str) else typed(value))
        for part, value in parts.items()
    ]


def described(s):
    return {"pole": s, "damping": -s.real / abs(s), "natural_frequency": abs(s)}


def lag_at(angle):
    value = 1 / (cmath.exp(1j * angle) - 0.5)
    return {"gain": abs(value), "phase": cmath.phase(value)}


def steady(gain, phase):
    return f"{gain:.6f}*sin(1.2k + {phase:.6f})"


TO_Z = problem("s-to-z", "-2 + 3j", T="0.1")
TO_S = problem("z-to-s", "-0.3 + 0.4j", T="0.1")
HOLD = problem("hold", "3", T="0.4")
WARP = problem("warping", "10", T="0.2")
UNWARP = WARP | {"given": "continuous"}
ALIAS = problem("aliasing", "170", T="0.01", unit="Hz")
NEAR = problem("aliasing", "70", T="0.01", unit="Hz")
LAG = problem("frequency-response", "1/(z-0.5)", w="12", T="0.1")
OPEN_LAG = problem("frequency-response", "1/(z-1/2)", w="w", T="T")
PID = problem("block", "pid", T="0.05", Kp="4", Ki="2", Kd="0.5")
SUM = problem("block", "integrator-backward", T="1/4")
ANGLE, GAIN, PHASE = cmath.phase(-0.3 + 0.4j), *lag_at(1.2).values()

SLIPS = [
    *rows("period-lost", TO_Z, pole=cmath.exp(-2 + 3j), radius=exp(-2), angle=3),
    *rows("period-lost", problem("s-to-z", "-a", T="T"), pole="exp(-a)"),
    *rows("period-lost", TO_S, pole=cmath.log(-0.3 + 0.4j), natural_frequency=hypot(log(0.5), ANGLE)),
    *rows("period-lost", HOLD, gain=sin(0.6) / 0.6, phase=-1.5),
    *rows("period-lost", HOLD, gain=2 * sin(1.5) / 3),
    *rows("period-lost", LAG, **lag_at(12), steady=steady(**lag_at(12))),
    *rows("period-lost", OPEN_LAG, gain="1/sqrt(5/4 - cos(w))"),
    *rows("period-lost", WARP, frequency=2 * tan(1)),
    *rows("period-lost", UNWARP, frequency=10 * atan(5)),
    *rows("period-lost", problem("ztransform", "1/(s+2)", T="0.1"), transform="z/(z-exp(-2))", roc="|z| > exp(-2)"),
    *rows("period-lost", problem("ztransform", "exp(-2t)", T="0.1"), roc="|z| > exp(-2)"),
    *rows("period-lost", SUM, transfer="z/(z-1)", equation="y(k) = y(k-1) + x(k)", impulse="1"),
    *rows("exponent-sign", TO_Z, pole=cmath.exp(0.2 - 0.3j), radius=exp(0.2), angle=-0.3),
    *rows("exponent-sign", problem("z-to-s", "0.5", T="0.1"), pole=10 * log(2), damping="-1"),
    *rows("log-ten-for-ln", TO_S, **described(complex(log10(0.5), ANGLE) / 0.1)),
    *rows("calculator-in-degrees", TO_Z, pole=cmath.rect(exp(-0.2), radians(0.3))),
    *rows("calculator-in-degrees", TO_S, **described(complex(log(0.5), degrees(ANGLE)) / 0.1)),
    *rows("calculator-in-degrees", HOLD, gain=2 * sin(radians(0.6)) / 3),
    *rows("calculator-in-degrees", WARP, frequency=10 * tan(radians(1))),
    *rows("calculator-in-degrees", UNWARP, frequency=10 * degrees(atan(1))),
    *rows("calculator-in-degrees", LAG, **lag_at(radians(1.2)), steady=steady(**lag_at(radians(1.2)))),
    *rows("hertz-and-radians", TO_Z, natural_frequency=hypot(2, 3) / (2 * pi)),
    *rows("hertz-and-radians", TO_S, natural_frequency=hypot(log(0.5), ANGLE) / 0.1 / (2 * pi)),
    *rows("hertz-and-radians", ALIAS, alias=60 * pi, nyquist=100 * pi, longest_period=pi / 170),
    *rows("hertz-and-radians", problem("aliasing", "170", T="0.01"), nyquist="50", shannon="no"),
    *rows("hertz-and-radians", HOLD, phase=-0.6 / (2 * pi)),
    *rows("hertz-and-radians", WARP, frequency=10 * tan(1) / (2 * pi)),
    *rows("hertz-and-radians", LAG, **lag_at(1.2 * 2 * pi)),
    *rows("phase-sign", HOLD, phase=0.6),
    *rows("phase-sign", LAG, phase=-PHASE, steady=steady(GAIN, -PHASE)),
    *rows("phase-sign", problem("frequency-response", "1 + 2z^-1 + z^-2", w="w"), phase="w"),
    *rows("phase-quadrant", LAG, phase=-atan(sin(1.2) / (cos(1.2) - 0.5)), steady=steady(GAIN, PHASE + pi)),
    *rows("phase-quadrant", OPEN_LAG, phase="-atan(sin(w*T)/(cos(w*T) - 1/2))"),
    *rows("phase-quadrant", TO_S, **described(complex(log(0.5), atan(0.4 / -0.3)) / 0.1)),
    *rows("phase-quadrant", problem("hold", "8", T="1"), phase="-4"),
    *rows("warping-direction", WARP, frequency=10 * atan(1)),
    *rows("warping-direction", UNWARP, frequency=10 * tan(1)),
    *(row for alias in ("170", "70", "-30", "20", "120") for row in rows("alias-folded-wrongly", ALIAS, alias=alias)),
    *rows("shannon-factor-two", NEAR, nyquist="100", longest_period="1/70", shannon="yes"),
    *rows("impulse-for-step", problem("response", "z/(z-1/2)", input="step"), sequence="2^-k", transform="z/(z-1/2)"),
    *rows("step-for-impulse", problem("response", "z/(z-1/2)", input="impulse"), sequence="2 - 2^-k"),
    *rows("step-for-impulse", SUM, impulse="(k+1)/4"),
    *rows("product-for-convolution", problem("convolution", "0.5^k", input="0.2^k"), sequence="0.1^k"),
    *rows("product-for-convolution", problem("convolution", "2^k", input="3^k"), transform="z/(z-6)"),
    *rows("product-for-convolution", problem("convolution", "[1, 2, 3]", input="[4, 5]"), sequence="[4, 10]"),
    *rows("product-for-convolution", problem("response", "z/(z-2)", input="3^k"), sequence="6^k"),
    *rows("other-rule-used", PID, transfer="(281z^2 - 479z + 200)/(20z^2 - 20z)"),
    *rows("other-rule-used", SUM, transfer="1/(4(z-1))", equation="y(k) = y(k-1) + x(k-1)/4", impulse="u(k-1)/4"),
    *rows("other-rule-used", problem("block", "differentiator"), transfer="(z-1)/T"),
    *rows("gain-without-period", PID, transfer="4 + 2z/(z-1) + 10(z-1)/z"),
    *rows("gain-without-period", PID, equation="y(k) = y(k-1) + 4.6x(k) - 5x(k-1) + 0.5x(k-2)"),
    *rows("gain-without-period", PID, impulse="2 + 4.5delta(k) - 0.5delta(k-1)"),
]
