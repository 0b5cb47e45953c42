"""Seeded continuous plants of the sort that engineers meet."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Plant:
    gain: float
    zeros: list
    factors: list
    """Of the denominator, each as its coefficients in falling powers."""

    @property
    def top(self):
        return self.gain * np.atleast_1d(np.poly([-zero for zero in self.zeros]))

    @property
    def bottom(self):
        product = np.array([1.0])
        for factor in self.factors:
            product = np.polymul(product, factor)
        return product

    def text(self, dead_time=0):
        above = [f"{self.gain:g}", *(f"(s+{zero:g})" for zero in self.zeros)]
        if dead_time:
            above.append(f"exp(-{dead_time:.10g}*s)")
        return f"{'*'.join(above)}/({'*'.join(map(_factor_text, self.factors))})"


def _factor_text(factor):
    terms = (f"{value:g}*s^{power}" for power, value in enumerate(reversed(factor)) if value)
    return f"({'+'.join(terms)})"


def draw(rng, order, integrators=None):
    """Lags, damped pairs, perhaps an integrator, and up to two zeros."""
    factors = [[1, 0]] * (rng.choice([0, 1]) if integrators is None else integrators)
    while (left := order - sum(len(factor) - 1 for factor in factors)) > 0:
        if left > 1 and rng.random() < 0.6:
            factors.append([1, rng.randint(3, 30) / 10, rng.randint(3, 40)])
        else:
            factors.append([1, rng.randint(1, 120) / 10])
    zeros = [rng.randint(1, 150) / 10 + 0.05 for _ in range(rng.randint(0, min(2, order - 1)))]
    return Plant(rng.randint(1, 40) / 2, zeros, factors)
