import random

import control
import numpy as np
import pytest

from tests.support import oracle, problems
from tests.support.helpers import close, rules, solved
from tutor.notation.printing.plain import to_text

SEEDS = pytest.mark.parametrize("seed", range(10))
METHODS = pytest.mark.parametrize("method", ["roots", "jury", "routh"])


def case(kind, seed):
    request, data = problems.draw(kind, random.Random(f"{kind} {seed}"))
    return data, solved(**request).answers


def located(coefficients):
    """The verdict and the count outside, from numpy's roots. A triple root is only found to five digits."""
    roots = np.roots(coefficients)
    on_circle = [root for root in roots if abs(abs(root) - 1) < 1e-4]
    outside = sum(abs(root) > 1 + 1e-4 for root in roots)
    repeated = any(sum(abs(root - other) < 1e-3 for other in on_circle) > 1 for root in on_circle)
    return {
        "verdict": "unstable" if outside or repeated else "marginal" if on_circle else "stable",
        "outside": str(outside),
    }


def closed(data, gain=1):
    return np.polyadd(data.bottom, gain * np.array(data.top))


def values(text):
    return [] if text == "none" else [oracle.value(item) for item in text.split(",")]


@METHODS
@SEEDS
def test_stability_against_numpy(method, seed):
    data = problems.system(random.Random(seed), 3, circle=True)
    assert solved("stability", data.text, method=method).answers == located(data.bottom)


@METHODS
@pytest.mark.parametrize(
    "coefficients",
    [
        [1, 1, -1, 1, 1],  # its own reverse
        [1, 1, 3, 1],  # a row of Jury's table starts with zero
        [1, 2, 1, 1],
        [2, -5, 2],  # a root and its reciprocal
        [2, -1, 4, -2, 2, -1],  # a double pair on the circle
        [2, 1, -1],  # a root at -1, which the w-transform sends to infinity
        [1, 0, 0, 0, -1],
    ],
)
def test_singular_tables(method, coefficients):
    assert solved("stability", problems.polynomial(coefficients), method=method).answers == located(coefficients)


@METHODS
def test_a_root_a_hair_off_the_circle_is_decided(method):
    verdicts = [solved("stability", f"z^2 + 1 {sign} 10^-18", method=method).answers["verdict"] for sign in "-+"]
    assert verdicts == ["stable", "unstable"]


@pytest.mark.parametrize("kind", ["stability", "closed-loop", "gain-range"])
def test_a_cancelled_pole_is_pointed_out(kind):
    assert "hidden-pole" in rules(solved(kind, "(z-2)/((z-2)*(z-0.5))"))
    assert "hidden-pole" not in rules(solved(kind, "z^-1/(1-0.5*z^-1)"))


@SEEDS
def test_closed_loop_against_python_control(seed):
    data, answers = case("closed-loop", seed)
    loop = control.feedback(control.tf(data.top, data.bottom, True))
    assert oracle.value(answers["transfer"], 7) == pytest.approx(loop(7))
    assert answers.items() >= located(closed(data)).items()
    if answers["verdict"] == "stable":
        assert oracle.value(answers["error"]) == pytest.approx(1 - loop(1), abs=1e-9)


def test_a_held_plant_follows_a_ramp_with_the_error_of_a_simulation():
    answers = solved("closed-loop", "2/(s*(s+3))", T=0.5, input="ramp").answers
    loop, times = control.feedback(control.c2d(control.tf([2], [1, 3, 0]), 0.5)), np.arange(200) * 0.5
    assert oracle.value(answers["error"]) == pytest.approx(
        times[-1] - control.forced_response(loop, times, times).y[0, -1]
    )


@pytest.mark.parametrize("seed", range(16))
def test_gain_range_against_a_sweep(seed):
    data, answers = case("gain-range", seed)
    pieces = [] if answers["range"] == "none" else [piece.split(" < K < ") for piece in answers["range"].split(" or ")]
    ends = [[float(oracle.read(end)) for end in piece] for piece in pieces]
    nearby = [end + step for piece in ends for end in piece for step in (-1e-4, 1e-4) if np.isfinite(end)]
    for gain in [*np.linspace(-9.01, 9.02, 120), *nearby]:
        is_stable = max(abs(np.roots(closed(data, gain)))) < 1
        assert any(low < gain < high for low, high in ends) == is_stable, gain


@pytest.mark.parametrize(
    ("expr", "wanted"),
    [("z/(z-0.5)", "-inf < K < -1.5 or -0.5 < K < inf"), ("1/(z-2)^2", "none"), ("z^2+(K-1)*z+0.5", "-0.5 < K < 2.5")],
)
def test_ranges_that_are_unbounded_split_or_empty(expr, wanted):
    assert solved("gain-range", expr).answers["range"] == wanted


@SEEDS
def test_nyquist_against_numpy(seed):
    data, answers = case("nyquist", seed)
    assert answers.items() >= located(closed(data)).items()
    path = 1.001 * np.exp(1j * np.linspace(0, 2 * np.pi, 100_000))
    angles = np.unwrap(np.angle(1 + np.polyval(data.top, path) / np.polyval(data.bottom, path)))
    if "encirclements" in answers:
        assert int(answers["encirclements"]) == round((angles[-1] - angles[0]) / 2 / np.pi)


def test_a_curve_through_minus_one_has_no_count_of_turns():
    assert solved("nyquist", "2/(z-1)").answers == {"verdict": "marginal", "outside": "0"}


@SEEDS
def test_root_locus_against_numpy(seed):
    data, answers = case("root-locus", seed)
    slope = np.polysub(np.polymul(np.polyder(data.bottom), data.top), np.polymul(data.bottom, np.polyder(data.top)))
    gains = {
        z: -np.polyval(data.bottom, z) / np.polyval(data.top, z)
        for z in np.roots(slope)
        if abs(np.polyval(data.top, z)) > 1e-9
    }
    meetings = [z for z, gain in gains.items() if abs(gain.imag) < 1e-9 and gain.real > 1e-9]
    assert list(np.atleast_1d(np.poly(values(answers["breakaway"])))) == close(np.atleast_1d(np.poly(meetings)), 1e-6)
    if answers.get("gain", "none") != "none":
        gain = oracle.value(answers["gain"]).real
        assert min(abs(abs(np.roots(closed(data, gain))) - 1)) < 1e-6
        assert len({located(closed(data, gain * share))["outside"] for share in np.linspace(0.05, 0.95, 30)}) == 1


def test_a_rounded_end_does_not_look_like_a_whole_number():
    end = solved("gain-range", "0.1*(1-exp(-9))/(z-exp(-9))", gain="positive").parts["range"].written
    assert to_text(end, board=True) == "0 < K < 10.00"


def test_a_crossing_at_a_quarter_turn_is_taken_in_its_place():
    assert solved("nyquist", "-3/((z^2+1)*(z^2+1/4))").answers["encirclements"] == "-4"
