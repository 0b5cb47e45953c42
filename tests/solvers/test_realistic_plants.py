"""Plants of order 6, and a hundred samples of dead time, against scipy and numpy."""

import random

import numpy as np
import pytest
from scipy import linalg, signal

import tutor
from tests.support import oracle, plants
from tests.support.helpers import close, every_step
from tutor.solvers.verification.claims import false_claims

PERIOD = 0.2
SHORT_AND_LONG = pytest.mark.parametrize(("seed", "samples"), [(1, 3), pytest.param(3, 100, marks=pytest.mark.slow)])


class Held:
    """A plant behind a hold, as a state-space model. Its dead time ends 0.3 periods before the sample `samples`."""

    def __init__(self, seed, samples):
        plant = plants.draw(random.Random(seed), 6)
        self.text = plant.text((samples - 0.3) * PERIOD)
        a, b, c, _ = signal.tf2ss(plant.top, plant.bottom)
        joined = np.block([[a, b], [np.zeros((1, 7))]])
        early, late = linalg.expm(joined * 0.7 * PERIOD), linalg.expm(joined * 0.3 * PERIOD)
        # The states after the plant's are the last inputs, the oldest first.
        self.a = np.eye(6 + samples, k=1)
        self.a[:6] = 0
        self.a[:6, :6] = late[:6, :6] @ early[:6, :6]
        self.a[:6, 6], self.a[:6, 7] = late[:6, :6] @ early[:6, 6], late[:6, 6]
        self.b, self.c = np.eye(6 + samples)[-1], np.pad(c[0], (0, samples))

    def at(self, z):
        return self.c @ np.linalg.solve(z * np.eye(len(self.a)) - self.a, self.b)

    def poles(self, gain):
        return np.linalg.eigvals(self.a - gain * np.outer(self.b, self.c))

    def outside(self, gain):
        return int(sum(abs(self.poles(gain)) > 1))


def readable(kind, expr, **options):
    """The answers, once the steps are found true and short, and each key is accepted."""
    solution = tutor.solve(kind, expr, **options)
    assert false_claims(solution) == []
    for step in every_step(solution.steps):
        shown = step.to_dict()
        assert len(step.lines) <= 13
        assert step.table is None or len(step.table.rows) <= 17
        assert max(map(len, [shown["text"], *shown["lines"]])) < 1500
    for part, answer in solution.answers.items():
        assert tutor.check(kind, expr, answer, part=part, **options).status == "correct", part
    return solution.answers


@SHORT_AND_LONG
def test_the_held_plant_and_its_closed_loop(seed, samples):
    plant, z = Held(seed, samples), 1.02
    held = readable("discretize", plant.text, T=PERIOD, method="zoh")
    closed = readable("closed-loop", plant.text, T=PERIOD)
    found = [oracle.value(answers["transfer"], z) for answers in (held, closed)]
    assert found == close([plant.at(z), plant.at(z) / (1 + plant.at(z))], 1e-6)
    assert closed["outside"] == str(plant.outside(1))


@pytest.mark.parametrize(("seed", "samples"), [(1, 30), pytest.param(3, 100, marks=pytest.mark.slow)])
def test_the_stable_range_ends_where_the_locus_first_meets_the_circle(seed, samples):
    plant = Held(seed, samples)
    ends = readable("gain-range", plant.text, T=PERIOD)["range"].split(" < K < ")
    low, high = (oracle.value(end).real for end in ends)
    hair = (high - low) * 1e-4
    is_stable = [plant.outside(gain) == 0 for gain in (low - hair, low + hair, high - hair, high + hair)]
    assert is_stable == [False, True, True, False]
    locus = readable("root-locus", plant.text, T=PERIOD)
    assert float(locus["gain"]) == pytest.approx(high)
    # Every pole of the dead time leaves the circle at some gain.
    crossings = locus["crossings"].split(",")
    assert len(crossings) >= samples
    gains = [-1 / plant.at(oracle.value(point)) for point in crossings[:6]]
    assert gains == close(map(abs, gains), 1e-6)


@SHORT_AND_LONG
def test_nyquist_counts_the_poles_that_a_high_gain_drives_out(seed, samples):
    plant = Held(seed, samples)
    answers = readable("nyquist", f"300*{plant.text}", T=PERIOD)
    assert int(answers["outside"]) == -int(answers["encirclements"]) == plant.outside(300) > 0


@pytest.mark.parametrize("method", ["roots", "jury", "routh"])
@pytest.mark.parametrize(("samples", "gain"), [(30, 0.01), (100, 0.01), (100, 0.5)])
def test_stability_with_a_long_dead_time(method, samples, gain):
    outside = sum(abs(np.roots([1, -0.99, *[0] * (samples - 1), gain])) > 1)
    answers = readable("stability", f"z^{samples}*(z-0.99)+{gain}", method=method)
    assert answers == {"verdict": "unstable" if outside else "stable", "outside": str(outside)}


@pytest.mark.parametrize("method", ["roots", "jury", "routh"])
def test_a_long_polynomial_with_its_roots_on_the_circle(method):
    assert tutor.solve("stability", "z^60-1", method=method).answers == {"verdict": "marginal", "outside": "0"}


def test_a_delayed_integrator_has_the_known_limit():
    low, high = tutor.solve("gain-range", "z^-100/(z-1)").answers["range"].split(" < K < ")
    assert [oracle.value(low), oracle.value(high)] == close([0, 2 * np.sin(np.pi / 402)])


@pytest.mark.parametrize(
    ("kind", "expr", "options"),
    [
        ("stability", "z^140*(z-0.99)+0.01", {}),
        ("nyquist", "z^-140/(z-1)", {}),
        ("gain-range", "exp(-14*s)/(s+1)", {"T": 0.1}),
        ("closed-loop", "z^-100/(z-1)", {"controller": "z^-40"}),
        ("inverse", "z/(z^100*(z-0.99)+0.01)", {}),
    ],
)
def test_an_order_past_the_limit_is_refused(kind, expr, options):
    with pytest.raises(tutor.TutorError, match=r"limit of (130|24)") as caught:
        tutor.solve(kind, expr, **options)
    assert caught.value.code == "limit"
