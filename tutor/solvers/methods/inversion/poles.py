"""The step that finds the poles of a function."""

from tutor.algebra.polynomial import Polynomial
from tutor.algebra.rational import RationalFunction
from tutor.algebra.roots import Root
from tutor.algebra.scalar import Scalar
from tutor.notation.build import NOUGHT, add, equal, negate, power, whole
from tutor.notation.sentence import Sentence, say
from tutor.notation.shape import looks_like
from tutor.notation.tree import Call, Listing, Name, Negative, Node, Product, Quotient, Sum, is_rounded
from tutor.notation.writing import Writer
from tutor.solvers.steps import Rule
from tutor.solvers.steps.derivation import Derivation

POLES = Rule("poles", "Find the poles", "The poles are the roots of the denominator.")

_MULTIPLES = {2: "double", 3: "triple"}


def multiplicity_word(count: int) -> str:
    return "simple" if count == 1 else _MULTIPLES.get(count, f"{count}-fold")


def choose_rounding(work: Derivation, function: RationalFunction, poles: list[Root]) -> None:
    """Once a pole is shown in decimals, everything that follows from it is."""
    awkward = [pole.value for pole in poles if pole.value.is_constant and pole.value.rational is None]
    from_decimals = work.writer.decimal and function.denominator.rational() is not None
    if awkward and (from_decimals or any(is_rounded(work.writer.scalar(value)) for value in awkward)):
        work.writer = work.writer.rounded()


def show_poles(work: Derivation, function: RationalFunction, poles: list[Root], variable: str) -> list[Name]:
    """Returns the names given to the poles."""
    writer, letter = work.writer, work.free_letter("pqr")
    labels = [letter] if len(poles) == 1 else [f"{letter}_{n}" for n in range(1, len(poles) + 1)]
    names = [work.name_value(label, pole.value) for label, pole in zip(labels, poles, strict=True)]
    lines: list[Node] = []
    sentence = say("The poles are the roots of the denominator.")
    if all(factor.degree == 1 for factor, _ in function.bottom_factors):
        sentence = say(
            "Read the pole off the denominator." if len(poles) == 1 else "Read the poles off the denominator."
        )
    plain = [equal(n, writer.scalar(p.value)) for n, p in zip(names, poles, strict=True) if p.factor.degree == 1]
    if plain:
        lines.append(Listing(tuple(plain)))
    for factor, _ in function.bottom_factors:
        own = [(name, pole) for name, pole in zip(names, poles, strict=True) if pole.factor == factor]
        if factor.degree > 1 and own:
            how = (
                "The quadratic formula solves {p}." if factor.degree == 2 else "The roots of {p} are found numerically."
            )
            sentence += say(how, p=equal(writer.polynomial(factor, variable), NOUGHT))
            lines += [_root_line(work, name, pole) for name, pole in own]
    work.step(POLES, sentence + _multiplicities(names, poles), *lines)
    return names


def _root_line(work: Derivation, name: Name, pole: Root) -> Node:
    value = work.writer.scalar(pole.value)
    formula = _quadratic_formula(work, pole.factor, pole.value)
    return equal(name, value) if formula is None or looks_like(formula, value) else equal(name, formula, value)


def _quadratic_formula(work: Derivation, factor: Polynomial, root: Scalar) -> Node | None:
    if factor.degree != 2 or factor[1].is_zero or not all(c.rational is not None for c in factor.coefficients):
        return None
    exact = Writer(work.writer.decimal)
    linear, constant = exact.scalar(factor[1]), exact.scalar(factor[0])
    radical = Call("sqrt", (Sum((power(linear, 2), Negative(Product((whole(4), constant))))),))
    offset = (root * 2 + factor[1]).ball()
    is_plus = offset.real > 0 or offset.imag > 0
    return Quotient(add([negate(linear), radical if is_plus else negate(radical)]), whole(2))


def _multiplicities(names: list[Name], poles: list[Root]) -> Sentence:
    repeated = [(name, pole) for name, pole in zip(names, poles, strict=True) if pole.multiplicity > 1]
    if not repeated:
        return say({1: "The pole is simple.", 2: "Both poles are simple."}.get(len(poles), "All poles are simple."))
    first, *others = (say("{p} is a {m} pole.", p=n, m=multiplicity_word(p.multiplicity)) for n, p in repeated)
    return sum(others, first)
