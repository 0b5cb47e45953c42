"""Each kind's own verification is given results that are wrong but plausible: those of a neighbouring problem."""

from dataclasses import replace

import pytest

import tutor
from tutor.algebra.scalar import Scalar
from tutor.notation.build import INFINITY, NONE, add, listed, multiply, negate, signal, whole
from tutor.notation.tree import Words

OVAL = "(z+1/2)/((z-1)(z-1/2))"
SPLIT = "z/(z-0.5)"
DELAYED = "exp(-2.95*s)/(s+1)"


def passes(solution, **spoilt):
    assert all(solution.problem.verify(solution.parts, point) for point in solution.points)
    return all(solution.problem.verify({**solution.parts, **spoilt}, point) for point in solution.points)


@pytest.mark.parametrize(
    ("kind", "part", "right", "other"),
    [
        ("nyquist", "encirclements", {"expr": "0.2/(z-0.5)"}, {"expr": "2/(z-2)"}),
        ("nyquist", "encirclements", {"expr": "2/(z(z-1))"}, {"expr": "0.2/(z-0.5)"}),
        ("nyquist", "outside", {"expr": "2/(z(z-1))"}, {"expr": "3/(z-1)"}),
        ("root-locus", "breakaway", {"expr": OVAL}, {"expr": "1/(z-1/2)"}),
        ("root-locus", "breakaway", {"expr": "1/(z-1/2)"}, {"expr": OVAL}),
        ("root-locus", "gain", {"expr": OVAL}, {"expr": "(z-1/4)/(z-1/2)"}),
        ("root-locus", "gain", {"expr": "(z-1/4)/(z-1/2)"}, {"expr": OVAL}),
        ("root-locus", "crossings", {"expr": "(z-1/4)/(z-1/2)"}, {"expr": "1/(z-1/2)"}),
        ("gain-range", "range", {"expr": "1/(z-300)"}, {"expr": "1/(z-2)^2"}),
        ("gain-range", "range", {"expr": "1/(z-2)^2"}, {"expr": "1/(z-300)"}),
        ("gain-range", "range", {"expr": "1/(z-0.5)"}, {"gain": "positive"}),
        ("gain-range", "range", {"expr": DELAYED, "T": 0.1}, {"expr": DELAYED.replace("2.95", "2.96")}),
        ("closed-loop", "error", {"expr": "0.2/(z-0.8)"}, {"controller": "20"}),
        ("closed-loop", "error", {"expr": "3/(z-1)"}, {"controller": "0.1"}),
        ("closed-loop", "error", {"expr": "0.1/(z-0.8)", "input": "ramp", "controller": "30"}, {"controller": "1"}),
        ("closed-loop", "error", {"expr": "1/(z-1)", "input": "ramp", "T": "1e-20"}, {"input": "step"}),
        ("closed-loop", "transfer", {"expr": "z^-130"}, {"controller": "1.01"}),
        ("discretize", "equation", {"expr": "1/(s+1)", "T": 0.1}, {"method": "zoh"}),
        ("discretize", "transfer", {"expr": "1/(s+1)", "T": 0.1}, {"method": "zoh"}),
        ("stability", "verdict", {"expr": "z^30*(z-0.99)+0.01"}, {"expr": "z^30*(z-0.99)-0.01"}),
        ("continuous", "transfer", {"expr": "z/(z-0.5)", "T": 0.1}, {"T": 0.2}),
    ],
)
def test_the_result_of_another_problem_is_rejected(kind, part, right, other):
    wrong = tutor.solve(kind, **(right | other)).parts[part]
    assert not passes(tutor.solve(kind, **right), **{part: wrong})


def test_a_count_of_turns_is_rejected_where_the_curve_passes_through_minus_one():
    count = tutor.solve("nyquist", "0.2/(z-0.5)").parts["encirclements"]
    assert not passes(tutor.solve("nyquist", "2/(z-1)"), encirclements=count)


def test_seven_turns_are_not_none():
    solution = tutor.solve("nyquist", "0.2/(z-0.5)")
    seven = replace(solution.parts["encirclements"], written=whole(7), value=Scalar.of(7))
    assert not passes(solution, encirclements=seven)


@pytest.mark.parametrize(
    ("expr", "options", "part"), [(OVAL, {}, "breakaway"), (OVAL, {}, "crossings"), (DELAYED, {"T": 0.1}, "crossings")]
)
def test_a_list_with_an_item_missing_or_repeated_is_rejected(expr, options, part):
    solution = tutor.solve("root-locus", expr, **options)
    answer = solution.parts[part]
    items = list(zip(answer.written.items, answer.values, strict=True))
    for kept in (items[1:], [*items, items[0]], [items[1], *items[1:]]):
        written, values = zip(*kept, strict=True)
        assert not passes(solution, **{part: replace(answer, written=listed(written), values=values)})
    assert not passes(solution, **{part: replace(answer, written=NONE)})


def test_a_later_gain_on_the_circle_is_not_the_first():
    solution = tutor.solve("root-locus", OVAL)
    # The branch that runs to the left reaches -1 at K = 6.
    assert not passes(solution, gain=replace(solution.parts["gain"], written=whole(6), value=Scalar.of(6)))


@pytest.mark.parametrize("kept", [0, 1])
def test_a_range_with_a_piece_missing_is_rejected(kept):
    solution = tutor.solve("gain-range", SPLIT)
    answer = solution.parts["range"]
    piece = {"written": answer.written.items[kept], "intervals": (answer.intervals[kept],)}
    for change in (piece, {"written": piece["written"]}, {"intervals": piece["intervals"]}):
        assert not passes(solution, range=replace(answer, **change))


def test_an_equation_with_a_stray_late_input_is_rejected():
    solution = tutor.solve("discretize", "1/(s+1)", T=0.1)
    answer = solution.parts["equation"]
    left, right = answer.written.sides
    written = replace(answer.written, sides=(left, add([right, multiply(whole(2), signal("e", "k", -20))])))
    assert not passes(solution, equation=replace(answer, written=written))


def test_a_matched_design_without_its_zeros_at_minus_one_is_rejected():
    solution = tutor.solve("discretize", "1/(s+1)", T=0.1, method="matched")
    assert not passes(solution, **tutor.solve("discretize", "1/(s+1)", T=0.1, method="zoh").parts)


@pytest.mark.parametrize("kind", ["stability", "closed-loop", "nyquist"])
@pytest.mark.parametrize("word", ["marginal", "unstable"])
def test_another_word_is_rejected(kind, word):
    solution = tutor.solve(kind, "0.2/(z-0.5)")
    assert not passes(solution, verdict=replace(solution.parts["verdict"], written=Words(word)))


def test_an_error_that_grows_the_other_way_is_rejected():
    solution = tutor.solve("closed-loop", "0.1/(z-0.8)", input="ramp")
    assert not passes(solution, error=replace(solution.parts["error"], written=negate(INFINITY), infinite=-1))
