"""The outline of a formula: what is left of it if order, signs, terms 0 and factors 1 make no difference."""

from collections import Counter
from collections.abc import Hashable, Iterator

from tutor.notation.tree import Call, Constant, Name, Negative, Node, Number, Product, Quotient, Relation, Signal, Sum

_NOUGHT, _UNITY = "0", "1"


def outline(*sides: Node) -> Hashable:
    """Of a formula, or of the sides of an equation, between which terms may have been moved."""
    terms = [term for side in sides for term in _terms(side) if term != _NOUGHT]
    if len(terms) < 2:
        return terms[0] if terms else _NOUGHT
    return "+", frozenset(Counter(terms).items())


def unscaled(*sides: Node) -> Hashable:
    """The outlines of the sides of an equation without their plain numbers, so that doubling both changes nothing."""
    return frozenset(_product([f for f in _factors(side, 1) if not isinstance(f[0], Number)]) for side in sides)


def _terms(node: Node) -> Iterator[Hashable]:
    match node:
        case Sum() | Negative() | Relation():
            for child in node.children:
                yield from _terms(child)
        case Product() | Quotient():
            yield _product(list(_factors(node, 1)))
        case Number(value):
            yield str(value)
        case Name(name) | Constant(name):
            yield name
        case Signal(name) | Call(name):
            yield name, *map(outline, node.children)
        case _:
            yield type(node).__name__, *map(outline, node.children)


def _factors(node: Node, power: int) -> Iterator[tuple[Node, int]]:
    if isinstance(node, Quotient):
        yield from _factors(node.top, power)
        yield from _factors(node.bottom, -power)
    elif isinstance(node, Product | Negative):
        for child in node.children:
            yield from _factors(child, power)
    else:
        yield node, power


def _product(factors: list[tuple[Node, int]]) -> Hashable:
    outlined = [(outline(factor), power) for factor, power in factors]
    kept = [factor for factor in outlined if factor[0] != _UNITY]
    if len(kept) == 1 and kept[0][1] == 1:
        return kept[0][0]
    return ("*", frozenset(Counter(kept).items())) if kept else _UNITY
