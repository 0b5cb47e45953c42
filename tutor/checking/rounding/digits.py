"""The numbers that a student typed, and how far each may lie from the value that it was rounded from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from flint import fmpq

from tutor.notation.tree import (
    Call,
    Constant,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Relation,
    Signal,
    Sum,
    has_decimals,
)

ENOUGH_DIGITS = 3
ENOUGH_DECIMALS = 4
_HALF = fmpq(1, 2)
# Cutting 0.25 to two digits does not give 0.24, so the next digit up is just out of reach.
_ALMOST_ONE = 1 - fmpq(1, 10**6)
_ROUNDED_WITHIN = ("degrees", "sin", "cos", "exp")


@dataclass(frozen=True)
class Literal:
    """One typed number. Where the same digits stand twice, they are taken for the same number."""

    number: Number
    positions: frozenset[int | None]

    @property
    def is_whole(self) -> bool:
        return "." not in (self.number.digits or "")

    @property
    def _text(self) -> str:
        return self.number.digits or str(self.number.value)

    @property
    def digits(self) -> int:
        """Its significant digits."""
        return len(self._text.replace(".", "").lstrip("0"))

    @property
    def kept_digits(self) -> int:
        """Those of the working that it comes from: 0.0902 stands beside 0.1065, and has four as well."""
        if self.is_whole:
            return len(self._text.rstrip("0")) if self.ends_in_filler else 0
        has_four_decimals = len(self._text.partition(".")[2]) == ENOUGH_DECIMALS
        return max(self.digits, ENOUGH_DECIMALS) if has_four_decimals else self.digits

    @property
    def ends_in_filler(self) -> bool:
        """Whether its last zeros may only fill up a rounded number, as those of 17300 do."""
        return self.is_whole and self.digits > ENOUGH_DIGITS and self._text.endswith("0")

    def slack(self, fewest: int) -> tuple[fmpq, ...]:
        """The steps down and up to the furthest values that give these digits, by rounding or by cutting.

        With fewer than `fewest` significant digits, it is read as if zeros followed: 0.17 as 0.170.
        """
        if self.is_whole:
            return self._whole_slack(fewest)
        decimals = len(self._text.partition(".")[2])
        if decimals < ENOUGH_DECIMALS:
            decimals += max(0, fewest - self.digits)
        unit = fmpq(1, 10**decimals)
        may_be_cut = max(fewest, self.digits) > 1 or decimals >= ENOUGH_DECIMALS
        return -unit * _HALF, unit * (_ALMOST_ONE if may_be_cut else _HALF)

    def _whole_slack(self, fewest: int) -> tuple[fmpq, ...]:
        if self.digits == 1:
            # 3 may stand for 2.86, but 1 does not stand for 0.6.
            reach = min(_HALF, self.number.value / 10)
            return (-reach, reach) if fewest == 1 else ()
        zeros = len(self._text) - len(self._text.rstrip("0"))
        filler = max(0, min(zeros, self.digits - ENOUGH_DIGITS))
        unit = fmpq(10**filler, 10 ** max(0, fewest - self.digits))
        may_be_cut = fewest < ENOUGH_DIGITS <= self.digits
        return -unit * _HALF, unit * (_ALMOST_ONE if may_be_cut else _HALF)

    def moved(self, tree: Node, step: fmpq) -> Node:
        """The tree with this number changed by `step`."""
        if tree == self.number and tree.position in self.positions:
            return replace(self.number, value=self.number.value + step)
        return tree.map_children(lambda child: self.moved(child, step)) if tree.children else tree


def literals_of(tree: Node) -> list[Literal]:
    """The numbers in a typed answer that may be rounded ones."""
    if not has_decimals(tree) and any(map(_shows_exactness, tree.walk())):
        return []
    places: dict[Number, set[int | None]] = {}
    for number in _roundable(tree, is_exact=False):
        places.setdefault(number, set()).add(number.position)
    found = [Literal(number, frozenset(positions)) for number, positions in places.items() if number.value]
    # Whoever writes 0.5488 has not rounded 1.8 to 2, and whoever writes 0.548812 has not rounded 20.8 to 21.
    longest = max((own.digits for own in found if not own.is_whole), default=0)
    shortest_whole = longest if longest > ENOUGH_DIGITS + 1 else min(longest + 1, 2)
    return [own for own in found if not own.is_whole or own.digits >= shortest_whole]


def _shows_exactness(node: Node) -> bool:
    """Whoever writes 2 + 1/1000 or (22z - 18)/(5z - 3) means each number exactly."""
    if isinstance(node, Sum):
        return sum(not term.names and Constant("j") not in term.walk() for term in node.terms) > 1
    if isinstance(node, Quotient) and node.bottom.names:
        return any(number.value > 1 for number in _roundable(node.bottom, is_exact=False))
    return isinstance(node, Relation) and node.operators == ("=",)


def _roundable(node: Node, is_exact: bool) -> Iterator[Number]:
    """A decimal anywhere. A whole number unless it is in a fraction, an exponent, a root or an index."""
    if isinstance(node, Number):
        is_typed_whole = node.position is not None and not is_exact
        if node.digits is not None or is_typed_whole:
            yield node
        return
    if _is_power_of_ten(node):
        return
    # A node without a position was not typed: it converts a unit, such as decibels.
    is_typed = node.position is not None
    is_exact |= isinstance(node, Signal)
    is_exact |= isinstance(node, Call) and node.function not in _ROUNDED_WITHIN
    is_exact |= isinstance(node, Quotient) and is_typed and not node.bottom.names
    for child in node.children:
        is_exponent = isinstance(node, Power) and is_typed and child is node.exponent
        yield from _roundable(child, is_exact or is_exponent)


def _is_power_of_ten(node: Node) -> bool:
    """Whether it only places a decimal point, as in 2.5*10^-3."""
    if not isinstance(node, Power) or node.names or has_decimals(node) or node.position is None:
        return False
    return isinstance(node.base, Number) and node.base.value == 10


def _plain_numbers(node: Node) -> int:
    if isinstance(node, Number):
        return 1
    return 0 if _is_power_of_ten(node) else sum(map(_plain_numbers, node.children))


def has_arithmetic(tree: Node) -> bool:
    """Whether a decimal is combined with other plain numbers, as in 0.2*(5/6).

    Its few digits could then be moved about at will, to feel for the answer without using an attempt.
    """
    for part in tree.walk():
        is_plain = not part.names and part.position is not None and Constant("j") not in part.walk()
        is_operation = isinstance(part, Sum | Product | Quotient | Power)
        if is_plain and is_operation and has_decimals(part) and _plain_numbers(part) > 1:
            return True
    return False


def has_unit(tree: Node) -> bool:
    """Whether it is given in degrees or another unit, in which a short key may need rounding after all."""
    is_converted = not tree.names and isinstance(tree, Product | Quotient | Power) and tree.position is None
    return is_converted or any(isinstance(part, Call) and part.function == "degrees" for part in tree.walk())
