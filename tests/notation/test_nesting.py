"""However a formula is nested, each of its parts is written once."""

import pytest

import tutor
from tutor.notation.printing.latex import inline_latex, to_latex
from tutor.notation.printing.plain import to_text
from tutor.notation.tree import Call, Name, Negative, Number, Power, Product, Quotient, Signal, Sum

X = Name("x")
FUNCTIONS = ["factorial", "exp", "degrees", "sqrt", "abs", "sin", "log", "re"]
WRAPPERS = {name: lambda inner, name=name: Call(name, (inner,)) for name in FUNCTIONS} | {
    "binomial": lambda inner: Call("binomial", (inner, X)),
    "base": lambda inner: Power(inner, X),
    "exponent": lambda inner: Power(X, Negative(Quotient(inner, X))),
    "squared sine": lambda inner: Power(Call("sin", (inner,)), Number(2)),
    "quotient": lambda inner: Quotient(Quotient(X, inner), X),
    "product of sums": lambda inner: Product((X, Sum((X, Negative(inner))))),
    "signal": lambda inner: Signal("u", inner),
}


class CountedDigits(str):
    """Both printers ask once whether a number has digits, each time that they write it."""

    uses = 0

    def __bool__(self):
        self.uses += 1
        return True


@pytest.mark.parametrize("write", [to_latex, inline_latex, to_text])
@pytest.mark.parametrize("wrapper", WRAPPERS)
def test_the_innermost_part_is_written_once(wrapper, write):
    digits = CountedDigits("7.0")
    tree = Number(7, digits)
    for _ in range(8):
        tree = WRAPPERS[wrapper](tree)
    assert "7.0" in write(tree)
    assert digits.uses == 1


@pytest.mark.parametrize("count", [30, 7000])
def test_a_row_of_factorials_gets_a_verdict(count):
    assert tutor.check("ztransform", "2^k", "z" + "!" * count).status in ("invalid", "incorrect")
