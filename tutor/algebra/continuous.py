"""Signals in continuous time: from partial fractions in s, to samples."""

import cmath
from dataclasses import dataclass, replace
from math import comb, factorial

from tutor.algebra import functions, pairs
from tutor.algebra.expansion import Expansion
from tutor.algebra.rational import RationalFunction, sum_at_once
from tutor.algebra.scalar import ONE, ZERO, Scalar
from tutor.algebra.sequence import Sequence, Term, Wave

_LARGEST_GROWTH = 200
# With more poles off the origin, the exact coefficients of the transform are too long to read, and slow to find.
_MOST_EXACT_POLES = 2


@dataclass(frozen=True)
class Mode:
    """coefficient · t^power · exp(rate·t) · wave(t), for t ≥ 0."""

    coefficient: Scalar
    power: int
    rate: Scalar
    wave: Wave | None = None

    def sampled(self, period: Scalar, offset: Scalar = ZERO) -> Sequence:
        """At t = k·period + offset."""
        front = self.coefficient * functions.apply("exp", self.rate * offset)
        base = functions.apply("exp", self.rate * period)
        wave = self.wave and Wave(self.wave.shape, self.wave.angle * period, self.wave.angle * offset)
        weights = ((n, period**n * offset ** (self.power - n) * comb(self.power, n)) for n in range(self.power + 1))
        return Sequence(Term(front * weight, n, base, wave, first=0) for n, weight in weights)

    def values(self, times: list[float]) -> list[float]:
        """In floating point, for a plot."""
        coefficient, rate = complex(self.coefficient.ball()), complex(self.rate.ball())
        angle = complex(self.wave.angle.ball()) if self.wave else 0
        wave = cmath.sin if self.wave and self.wave.shape == "sin" else cmath.cos
        growth = [
            cmath.exp(complex(min((rate * t).real, _LARGEST_GROWTH), (rate * t).imag)) if t >= 0 else 0 for t in times
        ]
        return [(coefficient * t**self.power * g * wave(angle * t)).real for t, g in zip(times, growth, strict=True)]


def modes_of(expansion: Expansion) -> list[Mode]:
    """The inverse Laplace transform of a strictly proper function."""
    found = []
    for part in expansion.parts:
        pole = part.pole.value
        for power, value in enumerate(part.coefficients):
            weight = value / factorial(power)
            if not expansion.paired or pole.is_real:
                found.append(Mode(weight, power, pole))
            elif part.pole.is_upper:
                found.append(Mode(weight.real * 2, power, pole.real, Wave("cos", pole.imaginary)))
                found.append(Mode(weight.imaginary * -2, power, pole.real, Wave("sin", pole.imaginary)))
    return [mode for mode in found if not mode.coefficient.is_zero]


def sample_modes(modes: list[Mode], period: Scalar, offset: Scalar = ZERO) -> Sequence:
    """The sum of the modes at t = k·period + offset."""
    return sum((mode.sampled(period, offset) for mode in modes), Sequence()).without_phases()


def transform_samples(sequence: Sequence, gain: Scalar = ONE) -> RationalFunction:
    """The z-transform of sampled modes. The poles stay exact, but a numerator of high order is in certified numbers.

    Every term has the factor `gain`, which stays in front if it holds parameters.
    """
    moving = Sequence(term for term in sequence.terms if term.wave or term.base != 1)
    front = ONE if gain.is_constant else gain
    weighted = Sequence(replace(term, coefficient=term.coefficient / front) for term in sequence.terms)
    terms = list(pairs.table_form(weighted).terms)
    if moving.order > _MOST_EXACT_POLES and all(value.is_constant for value in weighted.scalars):
        terms = [replace(term, coefficient=Scalar.approximate(term.coefficient.ball())) for term in terms]
    return sum_at_once(list(map(pairs.term_transform, terms))).reduced() * front
