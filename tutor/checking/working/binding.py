"""Turning a typed formula into one that can be evaluated, given a meaning for each of its names."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from tutor.algebra import pairs
from tutor.algebra.continuous import modes_of
from tutor.algebra.expansion import expand
from tutor.algebra.rational import sum_of
from tutor.algebra.scalar import Scalar
from tutor.checking.working.formulas import INVERSE, bound_letter
from tutor.checking.working.meanings import (
    Meaning,
)
from tutor.checking.working.names import Names, Option, Slot
from tutor.checking.working.operations import Approached, Forward, Inverse, Known, Settled, Summed, number_node
from tutor.errors import UnsupportedError
from tutor.notation.build import INFINITY, NOUGHT, add, signal
from tutor.notation.reading.rationals import read_rational
from tutor.notation.tree import (
    IMPULSE,
    Call,
    Derivative,
    Evaluated,
    Limit,
    Name,
    Negative,
    Node,
    Number,
    Product,
    Samples,
    Series,
    Signal,
    Transform,
    signals_in,
)
from tutor.solvers.answers import NumberAnswer


def within(node: Node, bound: frozenset[str]) -> frozenset[str]:
    """The names that are bound within the operand of a node."""
    letter = bound_letter(node)
    return bound if letter is None else bound | {letter}


@dataclass(frozen=True)
class Binder:
    names: Names
    inexact: Callable[[Number], Node]
    options: Mapping[Slot, Option | None]
    reach: int
    is_two_sided: bool
    is_rounded: bool
    """The line shows rounding, so a large whole number in it may be rounded too."""

    def side(self, node: Node) -> Node:
        number = node.operand if isinstance(node, Negative) else node
        is_lone = isinstance(number, Number)
        return replace(self, is_rounded=self.is_rounded or is_lone)._bound(node, frozenset(), is_exact=False)

    def _bound(self, node: Node, bound: frozenset[str], is_exact: bool) -> Node:
        names = self.names
        if isinstance(node, Number):
            may_be_rounded = node.digits is not None or (self.is_rounded and node.value >= 100)
            return self.inexact(node) if may_be_rounded and not is_exact else node
        if isinstance(node, Name):
            option = None if node.name in bound | names.known.variables else self.options[node.name, ()]
            return node if option is None else Known(option.meaning, Name(option.key[1]) if option.key[1] else NOUGHT)
        if isinstance(node, Signal):
            return self._signal(node, bound, is_exact)
        if isinstance(node, Samples):
            terms = (Product((v, signal(IMPULSE, node.index, -k))) for k, v in enumerate(node.items, node.first))
            plain = replace(self, options={**self.options, (IMPULSE, (node.index,)): None})
            return plain._bound(add(terms), bound, is_exact)
        if isinstance(node, Limit | Evaluated | Series | Transform):
            return self._operator(node, bound, is_exact)
        if isinstance(node, Call) and node.function == "degrees" and isinstance(node.arguments[0], Number):
            return replace(node, arguments=(self.inexact(node.arguments[0]),))
        changed = node.map_children(lambda child: self._bound(child, bound, is_exact))
        if isinstance(node, Derivative):
            return Approached(changed, Name(node.variable), node.variable, is_limit=False)
        if isinstance(node, Call) and node.function in (INVERSE, "L^-1"):
            if node.function != INVERSE or names.known.is_two_sided:
                raise UnsupportedError("This inverse transform is not checked.", node.position)
            sizes = [int(part.value.floor()) + 1 for part in node.walk() if isinstance(part, Number)]
            return Inverse(changed.children[0], names.index, self.reach, max([names.known.radius, *sizes]))
        return changed

    def _signal(self, node: Signal, bound: frozenset[str], is_exact: bool) -> Node:
        names = self.names
        option = self.options[names.slot(node)]
        is_index = option is None or option.key[1] == names.index
        argument = self._bound(node.argument, bound, is_exact or is_index)
        if option is None:
            return replace(node, argument=argument)
        if node.argument == INFINITY and is_index:
            return Settled(Known(option.meaning, Name(names.index)), names.index)
        if node.argument == INFINITY:
            return Approached(Known(option.meaning, Name("z")), INFINITY, "z", is_limit=True)
        return Known(option.meaning, argument)

    def _operator(self, node: Limit | Evaluated | Series | Transform, bound: frozenset[str], is_exact: bool) -> Node:
        index = self.names.index
        for answer in self.names.known.solution.parts.values():
            if isinstance(answer, NumberAnswer) and answer.label == node and answer.value is not None:
                return number_node(answer.value)
        if isinstance(node, Transform) and "s" in node.operand.names - self.names.known.parameters:
            return Known(self._sampled(node.operand), Name("z"))
        # A pole that is moved for its rounding no longer cancels.
        is_exact |= isinstance(node, Limit) or (isinstance(node, Evaluated) and bool(signals_in(node)))
        operand = self._bound(node.operand, within(node, bound), is_exact)
        if isinstance(node, Transform):
            if "z" in operand.names:
                raise UnsupportedError("What is transformed must be a sequence.", node.operand.position)
            if "t" in operand.names - self.names.known.parameters:
                operand = Approached(operand, Product((Name("T"), Name(index))), "t", is_limit=False)
            return Forward(operand, index, self.reach, self.is_two_sided)
        ends = [self._bound(end, bound, is_exact) for end in node.children[1:]]
        if isinstance(node, Series):
            return Summed(operand, ends[0], ends[1] if node.upper else None, node.index, self.reach)
        if node.variable == index and ends[0] == INFINITY:
            return Settled(operand, index)
        return Approached(operand, ends[0], node.variable, isinstance(node, Limit) or ends[0] == INFINITY)

    def _sampled(self, laplace: Node) -> Meaning:
        """Z{F(s)} is the transform of the samples of the signal whose Laplace transform is F."""
        names = self.names
        function = read_rational(names.written_out(laplace), "s").reduced()
        if function.excess < 1:
            raise UnsupportedError("This function of s has no samples.", laplace.position)
        period = names.known.solution.problem.given.known.get("T", Scalar.parameter("T"))
        transform = sum_of(
            pairs.transform(mode.sampled(period).without_phases()) for mode in modes_of(expand(function))
        )
        return Meaning(lambda scope, z: transform.at(z, scope.point))
