import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tutor.errors import LimitError, ReadError, TutorError
from tutor.notation.parsing.parser import parse
from tutor.notation.parsing.vocabulary import Vocabulary
from tutor.notation.printing.latex import to_latex
from tutor.notation.printing.plain import to_text
from tutor.render.formulas import typeset

ANSWER = Vocabulary(parameters=frozenset(["a", "T", "tau1", "Kp"])).for_answers("k")
PROBLEM = Vocabulary(frozenset("k"), is_open=True)


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        ("3k(k+1)", "3*k*(k + 1)"),
        ("1/2k", "1/2*k"),
        ("-3^k", "-3^k"),
        ("2^3^k", "2^(3^k)"),
        ("2^-k", "2^(-k)"),
        ("3**n", "3^k"),
        ("0,25^k", "0.25^k"),
        ("1.5e-2", "0.015"),
        ("e^(-akT)", "exp(-a*k*T)"),
        ("ae^-k", "a*exp(-k)"),
        ("τ1·K_p", "tau1*Kp"),
        ("3ᵏ⁻¹ − ¼", "3^(k - 1) - 1/4"),
        ("√2 k", "sqrt(2)*k"),
        ("sin 2k", "sin(2*k)"),
        ("cos^2(k)", "cos(k)^2"),
        ("ku[k-2] + δ_k", "k*u(k - 2) + delta(k)"),
        (r"\frac{\sqrt{3}}{2}\cos\left(\frac{\pi k}{3}\right)", "sqrt(3)/2*cos(pi*k/3)"),
        ("|a|^k", "abs(a)^k"),
        ("binomial(k,2)", "binomial(k, 2)"),
        ("2i", "2*j"),
    ],
)
def test_answers_are_read(typed, read):
    assert to_text(parse(typed, ANSWER)) == read


@pytest.mark.parametrize(
    ("typed", "names"),
    [
        ("exp(-akT)", {"a", "k", "T"}),
        ("Kp*k + tau1", {"Kp", "k", "tau1"}),
        ("gain*k", {"gain", "k"}),
        ("kp*k", {"kp", "k"}),
        ("sin(ωkT)", {"omega", "k", "T"}),
        ("Ae^(-k)", {"A", "k"}),
        ("(1+i)^k", {"i", "k"}),
    ],
)
def test_a_problem_names_its_parameters(typed, names):
    assert parse(typed, PROBLEM).names == names


@pytest.mark.parametrize(
    ("typed", "position", "cause"),
    [
        ("1+(k", 2, "never closed"),
        ("1+k)", 3, "closes nothing"),
        ("(k]", 2, "does not match"),
        ("k*", 1, "missing"),
        ("k+*2", 2, "not expected"),
        ("2 3", 2, "operator is missing"),
        ("π·k + x", 6, "not known"),
        ("floor(k)", 0, "not known"),
        ("k#", 1, "no meaning"),
        ("2½", 1, "mixed number"),
        (r"\input{x}", 0, "LaTeX"),
        ("__import__('os')", 0, "no meaning"),
        ("  ", 0, "nothing to read"),
    ],
)
def test_unreadable_text_gets_its_position(typed, position, cause):
    with pytest.raises(ReadError, match=cause) as caught:
        parse(typed, ANSWER)
    assert caught.value.position == position


@pytest.mark.parametrize(
    "typed",
    ["k+" * 4001, "(" * 31 + "k" + ")" * 31, "2^" * 900 + "2", "k/" * 900 + "2", "1" * 61, "1e999", "√" * 1500 + "2"],
)
def test_limits(typed):
    with pytest.raises(LimitError):
        parse(typed, ANSWER)


PIECES = [*"0123456789k+-*/^()[]{}|.,_ =<!√°", "sin", "u", "delta", r"\frac", "pi", "a", "e", "²", "binomial", "tau1"]


@settings(max_examples=500)
@given(st.one_of(st.text(max_size=12), st.lists(st.sampled_from(PIECES), max_size=10).map("".join)))
def test_any_text_is_read_and_typeset_or_refused(text):
    for vocabulary in (ANSWER, PROBLEM):
        tree = None
        with contextlib.suppress(TutorError):
            tree = parse(text, vocabulary)
        assert tree is None or typeset(to_latex(tree)).startswith("<img")
