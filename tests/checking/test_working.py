import re

import pytest

import tutor
from tutor.notation.limits import MOST_CHARACTERS, MOST_LINES

SECOND_ORDER = {"kind": "recurrence", "expr": "y(k+2) - 3y(k+1) + 2y(k) = 0", "ic": ["y(0)=2", "y(1)=5"]}
DELAYED = {"kind": "recurrence", "expr": "y(n) = y(n-1)/3 + x(n)", "ic": ["y(-1)=3"], "input": "step"}
TUSTIN = {"kind": "discretize", "expr": "(s+1)/s", "method": "tustin", "T": "0.2", "part": "equation"}

# Each line is a right one, or a right one with a slip that could stand in its place.
WORKINGS = [
    (
        SECOND_ORDER,
        [
            ("y(k+2) = 3y(k+1) - 2y(k)", "y(k+2) = 3y(k+1) + 2y(k)"),
            ("y(2) = 11", "y(2) = 12"),
            ("Z{y(k+2)} = z^2 Y(z) - z^2 y(0) - z y(1)", "Z{y(k+2)} = z^2 Y(z) - z y(0) - y(1)"),
            ("z²Y(z) − 2z² − 5z − 3(zY(z) − 2z) + 2Y(z) = 0", "z²Y(z) − 2z² − 5z − 3zY(z) − 6z + 2Y(z) = 0"),
            ("=> (z^2 - 3z + 2)Y(z) = 2z^2 - z", "=> (z^2 - 3z + 2)Y(z) = 2z^2 + z"),
            ("(z-1)(z-2)Y = 2z^2 - z", "(z-1)(z-2)Y = 2z - 1"),
            ("Y(z^2 - 3z + 2) = 2z^2 - z", "Y(z^2 - 3z - 2) = 2z^2 - z"),
            ("Y(z-1)^2 = z(2z - 1)(z-1)/(z-2)", "Y(z-1)^2 = z(2z - 1)/(z-2)"),
            ("N = 2z^2 - z",),
            ("Y = N/((z-1)(z-2))", "Y = N/(z-1)"),
            ("z^2 - 3z + 2 = 0", "z^2 + 3z + 2 = 0"),
            ("z = 1, z = 2", "z = 1, z = -2"),
            ("Y(z)/z = (2z-1)/((z-1)(z-2))", "Y(z)/z = (2z^2-z)/((z-1)(z-2))"),
            ("= A/(z-1) + B/(z-2)", "= A/(z+1) + B/(z-2)"),
            ("2z - 1 = A(z-2) + B(z-1)", "2z - 1 = A(z-1) + B(z-2)"),
            ("z = 1: A = -1", "z = 1: A = 1"),
            ("A + B = 2", "A + B = 1"),
            ("A = -1, B = 3", "A = 1, B = 3"),
            ("so Y(z) = 3z/(z-2) - z/(z-1)", "so Y(z) = 3/(z-2) - 1/(z-1)"),
            ("Z^-1{z/(z-2)} = 2^k", "Z^-1{z/(z-2)} = 2^(k-1)"),
            ("y(k) = 3*2^k - 1 for k ≥ 0", "y(k) = 3*2^k - 1 + u(k-150)"),
        ],
    ),
    (
        DELAYED,
        [
            ("X(z) = z/(z-1)", "X(z) = 1/(z-1)"),
            ("Y(z) = 0.333(z^-1 Y(z) + y(-1)) + X(z)", "Y(z) = 0.333z^-1 Y(z) + X(z)"),
            ("Y(z)/z = A/(z-1) + B/(z-0.333)", "Y(z)/z = A/(z-1) + B/(z+0.333)"),
            ("A = 1.5", "A = 1.6"),
            ("y[n] = C + D(1/3)^n", "y[n] = C + D*3^n"),
            ("1.5 + 0.5*0.333^n", "1.5 - 0.5*0.333^n"),
        ],
    ),
    (
        TUSTIN,
        [
            ("D(s) = 1 + 1/s", "D(s) = 1 + s"),
            ("s = (2/T)(z-1)/(z+1)", "s = (1/T)(z-1)/(z+1)"),
            ("D(z) = 1 + (z+1)/(10(z-1)) = (1.1z - 0.9)/(z-1)", "D(z) = 1 + (z+1)/(10(z-1)) = (1.1z + 0.9)/(z-1)"),
            ("M(z)/E(z) = (1.1 - 0.9z^-1)/(1 - z^-1)", "M(z) = (1.1 - 0.9z^-1)/(1 - z^-1)"),
            ("(1 - z^-1)M(z) = (1.1 - 0.9z^-1)E(z)", "(1 - z^-1)E(z) = (1.1 - 0.9z^-1)M(z)"),
            ("m(k) = m(k-1) + 1.1e(k) - 0.9e(k-1)", "m(k) = -m(k-1) + 1.1e(k) - 0.9e(k-1)"),
        ],
    ),
    (
        {"kind": "ztransform", "expr": "k*a^k"},
        [
            ("Z{a^k} = z/(z-a)", "Z{a^k} = 1/(z-a)"),
            ("F(z) = z/(z-a)",),
            ("f(k) = a^k", "f(k) = a^(k-1)"),
            ("x(k) = k f(k)", "x(k) = f(k)"),
            ("X(z) = a z/(z-a)^2, |z| > |a|", "X(z) = a z/(z-a)^2, |z| < |a|"),
        ],
    ),
    (
        {"kind": "inverse", "expr": "z/((z-0.5)(z-2))", "roc": "0.5<|z|<2"},
        [
            ("X(z) = (2/3)z/(z-2) - (2/3)z/(z-0.5)", "X(z) = (2/3)z/(z-2) + (2/3)z/(z-0.5)"),
            ("x(k) = -(2/3)2^k u(-k-1) - (2/3)0.5^k u(k)", "x(k) = (2/3)2^k u(k) - (2/3)0.5^k u(k)"),
        ],
    ),
    (
        {"kind": "transfer", "expr": "y(k) - y(k-1)/3 = x(k-1)"},
        [
            ("y(k+1) = y(k)/3 + x(k)", "y(k+1) = y(k)/3 + x(k+1)"),
            ("Y(z)(1 - 0.333z^-1) = z^-1 X(z)", "Y(z)(1 - 0.333z) = z X(z)"),
            ("H(z) = Y(z)/X(z) = 3/(3z-1)", "H(z) = X(z)/Y(z) = 3/(3z-1)"),
        ],
    ),
    (
        {"kind": "apart", "expr": "(z+3)/((z-1)(z^2+1))"},
        [
            ("(z+3)/((z-1)(z^2+1)) = A/(z-1) + (Bz+C)/(z^2+1)", "(z+3)/((z-1)(z^2+1)) = A/(z-1) + B/(z^2+1)"),
            ("= 2/(z-1) - (2z+1)/(z^2+1)", "= 2/(z-1) - (2z-1)/(z^2+1)"),
        ],
    ),
]
SLIPS = [(n, place) for n, (_, lines) in enumerate(WORKINGS) for place, line in enumerate(lines) if len(line) > 1]


@pytest.mark.parametrize(("problem", "lines"), WORKINGS)
def test_a_right_working_is_correct(problem, lines):
    verdict = tutor.check_working(working=[line[0] for line in lines], **problem)
    assert (verdict.status, verdict.line) == ("correct", None), verdict.feedback


@pytest.mark.parametrize(("working", "place"), SLIPS)
def test_the_line_with_the_slip_is_named(working, place):
    problem, lines = WORKINGS[working]
    verdict = tutor.check_working(working=[line[n == place] for n, line in enumerate(lines)], **problem)
    assert (verdict.status, verdict.line) == ("incorrect", place + 1), verdict.feedback


def test_a_known_mistake_is_named_in_its_line():
    verdict = tutor.check_working(working="\n\nY(z) = z^-1 Y(z)/3 + X(z)", **DELAYED)
    assert (verdict.line, verdict.misconception) == (3, "initial-conditions-dropped")


@pytest.mark.parametrize(
    ("working", "status", "line", "position"),
    [
        (["Y(z) = (2z^2-z)/(z^2-3z+2)"], "form", None, None),
        (["y(0) = 2", "y(k) = 3 ? 2"], "undecided", 2, 9),
        (["y(0) = 2", "so y(k) = (3*2^k - 1"], "undecided", 2, 10),
        (["y(k) = 2^k + foo(k)"], "undecided", 1, 15),
        (["y(k) = " + "(" * 40 + "1" + ")" * 40], "undecided", 1, 37),
        (["y(k) = p^k", "y(k) = 3*2^k - 1"], "undecided", 1, 7),
        (["y(k) = p^k", "y(k) = 3*2^k"], "incorrect", 2, 0),
        (["y(k) = 3 ? 2", "Y(z) = 1/0", "y(k) = 3*2^k"], "incorrect", 3, 0),
        (["y(0) = 2"] * (MOST_LINES + 1), "invalid", None, 0),
        (["y(0) = 2" + " + 0" * MOST_CHARACTERS], "invalid", 1, MOST_CHARACTERS),
        ([" "], "invalid", None, 0),
    ],
)
def test_other_outcomes(working, status, line, position):
    verdict = tutor.check_working(working=working, **SECOND_ORDER)
    assert (verdict.status, verdict.line, verdict.position) == (status, line, position), verdict.feedback


@pytest.mark.parametrize(
    "line",
    [
        "p_1=-1, p_2=-2",
        "p1 = 1, p2 = 1",
        "poles: 1, 3",
        "poles = 1",
        "poles {1, 3}",
        "The poles of X(z) are 1 and -2",
        "Poles: z=1 (simple), z=3 (simple)",
        "z = 1, z = -2",
        "z1 = 1, z2 = 3",
        "(z-1)(z-2) = 0 => z = -1 or z = -2",
        "zeros: 1",
        "zeros: none",
    ],
)
def test_a_wrong_list_of_poles_or_zeros_is_caught(line):
    verdict = tutor.check_working("inverse", "z(z+4)/((z-1)(z-2))", [line, "x(k) = 6*2^k - 5"])
    assert (verdict.status, verdict.line) == ("incorrect", 1), verdict.feedback


@pytest.mark.parametrize(
    "line", ["p_1 = 2, p_2 = 1", "poles: 1, 2", "The poles are at 2 and 1.", "z = 1 or z = 2", "zeros: -4, 0"]
)
def test_a_right_list_is_a_step(line):
    verdict = tutor.check_working("inverse", "z(z+4)/((z-1)(z-2))", [line, "x(k) = 6*2^k - 5"])
    assert verdict.feedback == "Every line follows, and the answer is right."


PADDING = [
    "X(z) = z/((z-2)(z-1))",
    "2X(z) = 2z/((z-1)(z-2))",
    "X(z) = X(z)",
    "x(k) + 0 = x(k)",
    "X(z) = Z{x(k)}",
    "1 + 1 = 2",
    "0.5 = 1/2",
    "2z = z + z",
    "Now we invert.",
]


@pytest.mark.parametrize("padding", [[], ["x(k) = -1 + 2^k"], PADDING])
def test_a_jump_to_the_answer_is_told_so(padding):
    verdict = tutor.check_working("inverse", "z/((z-1)(z-2))", [*padding, "x(k) = 2^k - 1"])
    assert verdict.status == "correct"
    assert "no steps are shown" in verdict.feedback


@pytest.mark.parametrize(
    ("kind", "expr", "answer"),
    [("stability", "z - 2", "unstable"), ("gain-range", "1/(z-1)", "0 < K < 2"), ("final-value", "3z/(z-1)", "3")],
)
def test_a_lone_word_range_or_number_shows_no_steps(kind, expr, answer):
    verdict = tutor.check_working(kind, expr, [answer])
    assert verdict.status == "correct"
    assert "no steps are shown" in verdict.feedback


@pytest.mark.parametrize("step", ["X(z)/z = 1/(z-2) - 1/(z-1)", "X(z)/z = 1/((z-1)(z-2))", "z/(z-2) <-> 2^k"])
def test_one_real_step_is_enough(step):
    verdict = tutor.check_working("inverse", "z/((z-1)(z-2))", [*PADDING, step, "x(k) = 2^k - 1", "Q.E.D."])
    assert verdict.feedback == "Every line follows, and the answer is right."


def test_the_middle_of_a_chain_is_not_passed_over():
    assert tutor.check_working("final-value", "3z/(z-1)", ["x(inf) = foo(3) = 3"]).status == "undecided"


def test_restating_the_problem_is_told_so():
    verdict = tutor.check_working("inverse", "z/((z-1)(z-2))", PADDING)
    assert verdict.status == "form"
    assert "only restates the problem" in verdict.feedback


def test_the_free_response_counts_only_where_it_is_announced():
    problem = {"kind": "recurrence", "expr": "y(k+1) = 0.5y(k) + 1", "ic": ["y(0)=4"]}
    working = ["Y(z) = 4z/(z - 0.5)", "y(k) = 2 + 2*0.5^k"]
    assert tutor.check_working(working=working, **problem).misconception == "input-dropped"
    assert tutor.check_working(working=["Free response:", *working], **problem).status == "correct"
    assert tutor.check_working(working=[working[0], "y(k) = 4*0.5^k"], part="free", **problem).status == "correct"
    assert tutor.check_working(working=["z*Y_free(z) + 4z - 0.5Y_free(z) = 0"], **problem).status == "incorrect"
    forced = ["Forced response:", "Y(z) = z/((z - 1)(z - 0.5))", working[1]]
    assert tutor.check_working(working=forced, **problem).status == "correct"
    assert tutor.check_working(working=["Free response:", working[0], "y(k) = 4*0.5^k"], **problem).status != "correct"


@pytest.mark.parametrize("line", ["x(k) = 1234*5678", "x(3) = 1234*5678", "X(z) = 1234*5678", "poles: 1234*5678"])
def test_feedback_does_not_work_a_line_out(line):
    verdict = tutor.check_working("inverse", "z/((z-1)(z-2))", [line])
    assert verdict.status == "incorrect"
    assert not re.search(r"\d\d", str(verdict.to_dict()))


def test_a_pair_may_be_worked_out_with_both_signs():
    line = "z = e^(-0.3 ± 0.4j) = 0.682 ± 0.288j"
    assert tutor.check_working("s-to-z", "zeta=0.6, wn=5", [line], T="0.1").status == "correct"


@pytest.mark.parametrize(
    ("working", "line"),
    [
        (["Zero-input response:", "Y(z) = 2z/(z-0.5)", "Zero-state response:", "Y(z) = z^2/((z-1)(z-0.5))"], None),
        (["Free response:", "y(k) = 2*0.5^k", "Forced response:", "y(k) = 2 - 0.5^k"], None),
        (["Free response:", "y(k) = 2 - 0.5^k", "Forced response:", "y(k) = 2*0.5^k"], 2),
        (["Free response:", "Y(z) = 2z/(z-0.5)", "Total response:", "Y(z) = 2z/(z-0.5)"], 4),
    ],
)
def test_a_heading_holds_until_the_next(working, line):
    lines = [*working, "Total response:", "y(k) = 2 + 0.5^k"]
    verdict = tutor.check_working("recurrence", "y(k) - 0.5y(k-1) = x(k)", lines, ic=["y(-1)=4"], input="u(k)")
    assert (verdict.status, verdict.line) == ("incorrect" if line else "correct", line)
