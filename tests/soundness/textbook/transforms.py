"""From a sequence to its transform, by the table."""

import math
import re

import numpy as np

from tests.soundness.calculator import EXACT, Unworkable
from tests.soundness.reading import NUMERIC, evaluate, parse, read, summands
from tests.soundness.results import Exponential, Region, Transfer, Z
from tests.soundness.textbook.algebra import cover_up, given_transfer, parallel, quotient, solve
from tests.soundness.textbook.discretizing import sampled

NAMED_INPUTS = {"step": "1", "ramp": "k", "impulse": "[1]"}


def ztransform(request, calc):
    text = request["expr"]
    if "factorial" in text:
        return {"transform": _exponential(text)}
    if text.startswith("["):
        return {"transform": transform_of(text, calc, periodic="repeat" in request)}
    period = read(request.get("T", "1"))
    if re.search(r"\bs\b", text):
        return {"transform": sampled(cover_up(given_transfer(text, calc), calc), period, calc)}
    rightward, leftward = _table_entries(text, period, calc)
    inner = max(_radii(rightward, calc), default=0.0)
    outer = min(_radii(leftward, calc), default=None)
    if outer is not None and outer <= inner:
        raise Unworkable("no region of convergence")
    return {"transform": parallel(rightward + leftward, calc), "roc": Region(inner, outer)}


def transform_of(text, calc, periodic=False):
    """Of a causal sequence, a list or a named input."""
    text = NAMED_INPUTS.get(text, text)
    if not text.startswith("["):
        return parallel(_table_entries(text, 1, calc)[0], calc)
    samples = read(text)
    if periodic:
        return quotient((*samples, 0.0), [(1.0, *[0.0] * (len(samples) - 1), -1.0)])
    return quotient(samples, [Z] * (len(samples) - 1))


def _exponential(text):
    (_, series), (sign, pulse) = summands(parse(text))
    first, second = (evaluate(series, {"k": k, "factorial": math.factorial}) for k in (0, 1))
    pulses = sign * evaluate(pulse, NUMERIC | {"k": np.arange(10.0)})
    delay = int(np.argmax(abs(pulses)))
    return Exponential(first, second / first, float(pulses[delay]), delay)


def _table_entries(text, period, calc):
    """The transform of each term: those of the terms that run to the right, and of those that run to the left."""
    step = re.search(r"u\(k - (\d)\)", text)
    delay = int(step[1]) if step else 0
    k = np.arange(-2.0, 4.0) + delay
    rightward, leftward = [], []
    for sign, term in summands(parse(text)):
        samples = (sign * evaluate(term, NUMERIC | {"k": k, "t": k * period}) * np.ones_like(k)).tolist()
        if any(samples[2:]):
            entry = _entry(samples[2:], calc)
            rightward.append(Transfer(entry.gain, entry.above, entry.below + (Z,) * delay))
        else:
            pole = samples[1] / samples[0]
            leftward.append(Transfer(calc.given(-samples[1] * pole), (Z,), ((1.0, calc.given(-pole)),)))
    return rightward, leftward


def _entry(samples, calc):
    """Four samples tell which line of the table a term is: an exponential, one times k, or a damped wave."""
    x0, x1, x2, x3 = samples
    determinant = EXACT.sum(x1 * x1, -x0 * x2)
    if determinant == 0:
        return Transfer(calc.given(x0), (Z,), ((1.0, calc.given(-x1 / x0)),))
    linear = EXACT.sum(x0 * x3, -x1 * x2) / determinant
    constant = EXACT.sum(x2 * x2, -x1 * x3) / determinant
    radius = float(f"{math.sqrt(abs(constant)):.10g}")
    cosine = round(-linear / (2 * radius), 12)
    if abs(abs(cosine) - 1) < 1e-9:
        pole = math.copysign(radius, cosine)
        slope = calc.sum(x1, -2 * pole * x0)
        return quotient((calc.given(x0), slope, 0.0), [(1.0, -pole)] * 2)
    real_part = calc(radius * calc(cosine))
    denominator = (1.0, calc(-2 * real_part), calc(radius**2))
    return Transfer(calc.given(x0), (Z, (1.0, -real_part)), (denominator,))


def _radii(entries, calc):
    for entry in entries:
        for factor in entry.below:
            if len(factor) == 2:
                yield abs(solve(factor, calc)[0])
            else:
                # The radius of a damped wave stands in the problem.
                yield calc(math.sqrt(factor[2]))
