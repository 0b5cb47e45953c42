"""Transforms with exp(a/z), log(z/(z - a)) and their kin."""

from dataclasses import dataclass, replace

from tutor.algebra import functions
from tutor.algebra.polynomial import VARIABLE
from tutor.algebra.rational import RationalFunction
from tutor.algebra.roots import roots_of
from tutor.algebra.scalar import ONE, ZERO, J, Scalar, total
from tutor.algebra.special import Special, collected
from tutor.errors import UnsupportedError
from tutor.notation import limits
from tutor.notation.printing.plain import to_text
from tutor.notation.reading.products import monomials
from tutor.notation.reading.rationals import read_rational
from tutor.notation.reading.scalars import checked_call, defined
from tutor.notation.tree import Call, Constant, Node, Power


@dataclass(frozen=True)
class SpecialFunction:
    entries: list[Special]
    rest: RationalFunction


def _is_rational(node: Node) -> bool:
    try:
        read_rational(node, "z")
    except UnsupportedError:
        return False
    return True


def read_special_function(node: Node) -> SpecialFunction:
    entries: list[Special] = []
    rest = RationalFunction(ZERO)
    for monomial in monomials(node, _is_rational):
        with defined(node):
            weight = RationalFunction(Scalar.of(monomial.sign))
            others = []
            for factor, direction in monomial.factors:
                if _is_rational(factor):
                    weight = weight * read_rational(factor, "z") ** direction
                else:
                    others.append((factor, direction))
            constant, found = _transcendental(others, node) if others else (ONE, [])
        rest, weight = rest + weight * constant, weight.reduced()
        if found and any(factor != VARIABLE for factor, _ in weight.bottom_factors):
            raise _not_in_table(node)
        for power, value in weight.numerator.terms:
            delay = weight.denominator.degree - power
            entries += [replace(entry, coefficient=entry.coefficient * value, delay=delay) for entry in found]
    entries = collected(entries)
    # The base 0 stands for log(z), which is no transform unless it cancels.
    if any(entry.base.is_zero for entry in entries):
        raise _not_in_table(node)
    return SpecialFunction(entries, rest.reduced())


def _not_in_table(node: Node) -> UnsupportedError:
    return UnsupportedError(
        f"{to_text(node)[:60]} is not a rational function of z, nor a table entry such as exp(a/z) or log(z/(z - a)).",
        node.position,
    )


def _transcendental(factors: list[tuple[Node, int]], node: Node) -> tuple[Scalar, list[Special]]:
    """A product of such factors, as a constant plus entries."""
    calls = [
        (Call("exp", (f.exponent,)) if isinstance(f, Power) and f.base == Constant("e") else f, d) for f, d in factors
    ]
    waves = [(ONE, ZERO)]
    for call, direction in calls:
        if not isinstance(call, Call) or (direction < 0 and call.function != "exp"):
            raise _not_in_table(node)
        inside = read_rational(call.arguments[0], "z")
        if call.function in ("log", "atan") and len(calls) == 1:
            return _logarithm(inside, node) if call.function == "log" else _arctangent(inside, node)
        line = inside.delayed(-1).reduced()
        if call.function not in _EULER or line.bottom_factors or line.numerator.degree > 1:
            raise _not_in_table(node)
        rate, offset = line.numerator[0] * direction, line.numerator[1] * direction
        shares = [
            (share * checked_call("exp", offset * turn, node), rate * turn) for share, turn in _EULER[call.function]
        ]
        waves = [(a * b, p + q) for a, p in waves for b, q in shares]
        waves = [(e.coefficient, e.base) for e in collected(Special("exp", c, p) for c, p in waves)]
    return total(c for c, p in waves if p.is_zero), [Special("exp", c, p) for c, p in waves if not p.is_zero]


_HALF = ONE / 2
_EULER = {
    "exp": [(ONE, ONE)],
    "cosh": [(_HALF, ONE), (_HALF, -ONE)],
    "sinh": [(_HALF, ONE), (-_HALF, -ONE)],
    "cos": [(_HALF, J), (_HALF, -J)],
    "sin": [(_HALF / J, J), (-_HALF / J, -J)],
}


def _logarithm(function: RationalFunction, node: Node) -> tuple[Scalar, list[Special]]:
    function = function.reduced()
    if function.is_zero or function.numerator.degree > limits.HIGHEST_DEGREE:
        raise _not_in_table(node)
    entries = [Special("log", Scalar.of(-function.excess), ZERO)]
    for sign, polynomial in ((1, function.denominator), (-1, function.numerator)):
        roots = [root for root in roots_of(polynomial.factors()) if not root.value.is_zero]
        entries += [Special("log", Scalar.of(sign * root.multiplicity), root.value) for root in roots]
    return functions.apply("log", function.gain), collected(entries)


def _arctangent(function: RationalFunction, node: Node) -> tuple[Scalar, list[Special]]:
    if function.excess < 1:
        raise _not_in_table(node)
    one = RationalFunction(ONE)
    entries = _logarithm((one + function * J) / (one - function * J), node)[1]
    return ZERO, [replace(entry, coefficient=entry.coefficient / (J * 2)) for entry in entries]
