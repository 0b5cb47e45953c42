"""Builders that keep a formula tidy: no factor 1, no term 0, no `+ -`."""

from collections.abc import Callable, Iterable, Sequence

from flint import fmpq

from tutor.notation.tree import (
    Constant,
    Listing,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Relation,
    Signal,
    Sum,
    Words,
)

NOUGHT = Number(fmpq(0))
UNITY = Number(fmpq(1))
INFINITY = Constant("inf")
NONE = Words("none")
DOTS = Words("...")


def whole(value: int) -> Node:
    """Build a whole number of either sign."""
    return Number(fmpq(value)) if value >= 0 else Negative(Number(fmpq(-value)))


def split_sign(node: Node) -> tuple[bool, Node]:
    """Whether it starts with a minus, and the rest."""
    return (True, node.operand) if isinstance(node, Negative) else (False, node)


def negate(node: Node) -> Node:
    """Change the sign, without making a double minus or -0."""
    if node == NOUGHT:
        return node
    return node.operand if isinstance(node, Negative) else Negative(node)


def _terms_of(node: Node) -> tuple[Node, ...]:
    return node.terms if isinstance(node, Sum) else (node,)


def _joined(items: Sequence[Node], join: Callable[[tuple[Node, ...]], Node], empty: Node) -> Node:
    """Join two or more items. A single one stands alone."""
    if not items:
        return empty
    if len(items) == 1:
        return items[0]
    return join(tuple(items))


def add(terms: Iterable[Node]) -> Node:
    """Build a flat sum without its zero terms."""
    kept = [part for term in terms for part in _terms_of(term) if part != NOUGHT]
    return _joined(kept, Sum, empty=NOUGHT)


def subtract(first: Node, second: Node) -> Node:
    """Build a difference, with the minus carried into each term of `second`."""
    return add([first, *map(negate, _terms_of(second))])


def multiply(*factors: Node) -> Node:
    """Build a flat product, with one sign in front and no factor 1. A factor 0 makes it 0."""
    negative = False
    kept: list[Node] = []
    for factor in factors:
        minus, rest = split_sign(factor)
        negative ^= minus
        parts = rest.factors if isinstance(rest, Product) else (rest,)
        for part in parts:
            if not isinstance(part, Number) or part.digits is not None:
                kept.append(part)
            elif not part.value:
                return NOUGHT
            elif part.value != 1:
                kept.append(part)
    result = _joined(kept, Product, empty=UNITY)
    return Negative(result) if negative else result


def divide(top: Node, bottom: Node) -> Node:
    """Build a fraction, with its sign in front. A denominator 1 is left out, and a numerator 0 makes it 0."""
    top_minus, top = split_sign(top)
    bottom_minus, bottom = split_sign(bottom)
    result = top if bottom == UNITY or top == NOUGHT else Quotient(top, bottom)
    return negate(result) if top_minus != bottom_minus else result


def power(base: Node, exponent: Node | int) -> Node:
    """Build a power, working out x^0, x^1 and 1^x."""
    exponent = whole(exponent) if isinstance(exponent, int) else exponent
    if exponent == NOUGHT or base == UNITY:
        return UNITY
    return base if exponent == UNITY else Power(base, exponent)


def without_factor(node: Node, name: str) -> Node:
    """Put 1 in place of a name, and leave no factor 1 standing."""
    if node == Name(name):
        return UNITY
    changed = node.map_children(lambda child: without_factor(child, name))
    return multiply(*changed.factors) if isinstance(changed, Product) else changed


def shifted(index: str, shift: int) -> Node:
    """Build an index plus a shift, such as k - 1."""
    return add([Name(index), whole(shift)])


def signal(name: str, index: str, shift: int = 0) -> Signal:
    """Build a signal at a shifted index, such as y(k - 1)."""
    return Signal(name, shifted(index, shift))


def equal(first: Node, *others: Node) -> Relation:
    """A chain of equalities, without the links that change nothing."""
    sides = [first]
    for side in others:
        if side != sides[-1]:
            sides.append(side)
    return Relation(tuple(sides), ("=",) * (len(sides) - 1))


def listed(items: Iterable[Node], separator: str = ",") -> Node:
    """Build a list. A single item stands alone, and no items give the word none."""
    return _joined(tuple(items), lambda found: Listing(found, separator), empty=NONE)


def compare(left: Node, operator: str, right: Node) -> Relation:
    """Build a relation with two sides, such as |z| > 1."""
    return Relation((left, right), (operator,))
