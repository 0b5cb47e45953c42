"""Texts within the limit of length that once took seconds or minutes."""

import pytest

import tutor
from tutor.algebra import factoring
from tutor.algebra.scalar import Scalar, total
from tutor.notation.limits import USUAL_CHARACTERS
from tutor.notation.parsing.spelling import respell

SEQUENCE = {"kind": "inverse", "expr": "z/(z-2)"}
FUNCTION = {"kind": "ztransform", "expr": "2^k"}
POLES = {"kind": "transfer", "expr": "y(k) = y(k-2) + x(k)", "part": "poles"}


@pytest.mark.parametrize(
    ("problem", "text", "status", "words"),
    [
        (SEQUENCE, "exp(-exp(exp(exp(k + 1))))", "incorrect", "vanishingly small"),
        (SEQUENCE, "2^k + cos(k)^400", "invalid", "sine or cosine may be 24"),
        (FUNCTION, "exp(-" * 25 + "2" + ")" * 25, "invalid", "nested 8 deep"),
        (FUNCTION, "z" + "₁" * 1900, "invalid", "is not known"),
        (FUNCTION, "ﷺ" * 1900, "invalid", "spelled out"),
        (SEQUENCE, "2^k" + "+0" * USUAL_CHARACTERS, "invalid", f"limit of {USUAL_CHARACTERS} characters"),
        (SEQUENCE, "2^k" + " " * 1900 + "for k >= 0", "correct", "right"),
        (SEQUENCE, "2^k*(" + "*".join(f"(1+sqrt({n}))" for n in range(2, 99)) + ")", "undecided", "time allowed"),
        (POLES, "2 (x99), " * 200, "invalid", "numbers at most"),
    ],
    ids=["tiny", "wave", "nest", "subscript", "ligature", "length", "gap", "roots", "repeats"],
)
def test_each_gets_its_verdict(problem, text, status, words):
    verdict = tutor.check(answer=text, **problem)
    assert (verdict.status, words in verdict.feedback) == (status, True), verdict.feedback


def test_a_long_gap_is_shortened_and_positions_still_point_into_the_typed_text():
    assert respell("k \t\t\t + 1").text == "k  + 1"
    assert tutor.check(answer="k" + " " * 500 + "?", **SEQUENCE).position == 501


def test_a_long_right_answer_is_still_right():
    assert tutor.check(answer="2^k" + " + k - k" * 40, **SEQUENCE).status == "correct"


def test_a_sum_in_very_many_variables_is_left_unfactored():
    wide = total(Scalar.parameter(f"a{n}") for n in range(45)) * (Scalar.parameter("b") + 1)
    assert factoring.factor(wide.top)[1] == [(wide.top, 1)]
