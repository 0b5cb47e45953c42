import random

import pytest
from flint import acb, arb, fmpq

from tests.support import oracle
from tutor.algebra import balls
from tutor.algebra.deadline import time_limit
from tutor.errors import UndecidedError
from tutor.notation.parsing.parser import parse
from tutor.notation.parsing.vocabulary import Vocabulary
from tutor.notation.printing.plain import to_text
from tutor.notation.reading.scalars import read_scalar
from tutor.notation.writing import Writer


def scalar(text):
    return read_scalar(parse(text, Vocabulary(is_open=True)))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("1/(sqrt(5)-1)", "(sqrt(5)+1)/4"),
        ("sqrt(3+2*sqrt(2))", "1+sqrt(2)"),
        ("cos(2)", "2*cos(1)^2-1"),
        ("cos(pi/5)", "(1+sqrt(5))/4"),
        ("exp(j*pi/3)", "1/2+j*sqrt(3)/2"),
        ("(a^2-b^2)/(a-b)", "a+b"),
        ("exp(-a*T)*exp(a*T)", "1"),
        ("sqrt(a^2)", "abs(a)"),
        ("sqrt(2*j)", "1+j"),
        ("(-8)^(1/3)", "1+j*sqrt(3)"),
        ("log(6)", "log(2)+log(3)"),
    ],
)
def test_spellings_of_one_value_are_equal(first, second):
    assert scalar(first) == scalar(second)


@pytest.mark.parametrize(
    ("first", "second"),
    [("sqrt(a^2)", "a"), ("exp(1)", "exp(1)+1/10^150"), ("abs(a*b)", "a*b"), ("pi", "355/113"), ("a", "b")],
)
def test_near_misses_differ(first, second):
    assert scalar(first) != scalar(second)


@pytest.mark.parametrize("seed", range(60))
def test_arithmetic_survives_writing(seed):
    rng = random.Random(seed)
    atoms = ["2", "3/7", "0.25", "a", "b", "sqrt(2)", "sqrt(3)", "j", "pi", "exp(-a)", "cos(b)", "sin(b)", "exp(-0.5)"]

    def formula(depth):
        if not depth:
            return f"({rng.choice(atoms)}+{rng.randint(1, 3)}*{rng.choice(atoms)})"
        return f"({formula(depth - 1)}{rng.choice('+-*/')}{formula(rng.randrange(depth))})"

    text = formula(2)
    written = to_text(Writer(decimal=seed % 2).scalar(scalar(text)))
    assert oracle.value(written, a=0.3, b=-1.7) == pytest.approx(oracle.value(text, a=0.3, b=-1.7), rel=1e-11)


def test_a_wide_ball_is_undecided_rather_than_equal():
    with pytest.raises(UndecidedError):
        balls.agree(acb(arb(1, 0.01)), fmpq(1))


def test_a_calculation_stops_at_its_time_limit():
    with time_limit(-1), pytest.raises(UndecidedError):
        scalar("(a+b)^3")
