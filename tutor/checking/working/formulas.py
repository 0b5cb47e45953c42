"""Reading the formulas of a working: those of an answer, with limits, sums, derivatives and transforms."""

import re
from dataclasses import dataclass

from tutor.checking.working.clauses import AT, GIVEN, TOWARDS, top_level
from tutor.errors import LimitError, ReadError
from tutor.notation import limits
from tutor.notation.build import INFINITY
from tutor.notation.parsing.parser import parse
from tutor.notation.parsing.spelling import Spelling
from tutor.notation.parsing.vocabulary import Vocabulary
from tutor.notation.tree import (
    Call,
    Constant,
    Derivative,
    Evaluated,
    Limit,
    Name,
    Node,
    Product,
    Samples,
    Series,
    Transform,
)

INVERSE = "Z^-1"
"""Z^-1{...} is read as a call of this name."""

_DEEPEST_OPERATORS = 5
_MINUS_ONE = r"\s*\^\s*(?:-\s*1|[({]\s*-\s*1\s*[)}])"
_PART_NAMES = {"real": "re", "imag": "im", "angle": "arg", "phase": "arg"}
_OPERATOR = re.compile(
    rf"(?<![A-Za-z_])(?:(?P<limit>lim[\s_]*[({{]?\s*(?:as\s+)?(?P<variable>[a-z])\s*{TOWARDS}\s*"
    r"(?P<towards>[-+]?[\w.]+)\s*[)}]?)"
    r"|(?P<series>(?:sum|Σ)\s*_\s*[({](?P<index>[a-z])\s*=(?P<lower>[^)}]+)[)}]\s*\^\s*(?P<upper>\{[^}]+\}|\([^)]+\)|\w+))"
    r"|(?:(?P<bracketed>lim|sum)"
    r"|(?P<derivative>d(?:\^\(?(?P<order>\d{1,2})\)?)?\s*/\s*d(?P<by>[a-z])(?:\^\(?(?P=order)\)?)?)"
    rf"|(?P<inverse>Z{_MINUS_ONE}(?=\s*[\[{{]))|(?P<laplace>L{_MINUS_ONE})"
    r"|(?P<part>[Rr]e|[Ii]m|[Aa]rg|real|imag|angle|phase))\s*(?=[(\[{]))"
    r"|(?P<forward>Z\s*(?=[\[{])|Z(?=\())|(?P<group>(?=[(\[{]))"
)


def edited(spelling: Spelling, start: int, stop: int, text: str) -> Spelling:
    """With other text in a span. All of it counts as typed at the span's start."""
    positions = (*spelling.positions[:start], *[spelling.positions[start]] * len(text), *spelling.positions[stop:])
    return Spelling(spelling.text[:start] + text + spelling.text[stop:], positions)


def split(spelling: Spelling, pattern: str) -> tuple[list[Spelling], list[str]]:
    """The pieces between the matches outside all brackets, and those matches."""
    cuts = list(top_level(spelling.text, pattern))
    starts = [0, *(cut.end() for cut in cuts)]
    stops = [*(cut.start() for cut in cuts), len(spelling.text)]
    return [spelling[start:stop] for start, stop in zip(starts, stops, strict=True)], [cut.group() for cut in cuts]


def _closing(spelling: Spelling, opening: int) -> int:
    depth = 0
    for place, character in enumerate(spelling.text[opening:], opening):
        depth += (character in "([{") - (character in ")]}")
        if depth > limits.DEEPEST_NESTING:
            raise LimitError("The brackets are nested too deeply.", spelling.positions[place])
        if not depth:
            return place
    raise ReadError(f"This {spelling.text[opening]} is never closed.", spelling.positions[opening])


@dataclass(frozen=True)
class FormulaReader:
    """Each operator is read by itself, and stands in the formula around it as a name. The grammar stays as it is."""

    vocabulary: Vocabulary
    index: str
    depth: int = 0

    def read(self, spelling: Spelling) -> Node:
        if self.depth > _DEEPEST_OPERATORS:
            raise LimitError("The operators are nested too deeply.", spelling.positions[0])
        if mark := next(top_level(spelling.text, AT), None):
            return self._evaluated(spelling[: mark.start()], spelling[mark.end() :])
        if mark := next(top_level(spelling.text, "∠"), None):
            return self._polar(spelling[: mark.start()], spelling[mark.end() :])
        operators: dict[str, Node] = {}
        place = 0
        while found := _OPERATOR.search(spelling.text, place):
            node, stop = self._operator(spelling, found)
            if node is not None:
                name = f"q_{9000 + len(operators)}"
                operators[name] = node
                spelling = edited(spelling, found.start(), stop, f" {name} ")
            place = found.start() + 1
        known = self.vocabulary
        wider = Vocabulary(known.variables, known.parameters.union(operators), known.signals, known.aliases, True)
        return parse(spelling, wider).substitute(operators)

    def _inner(self, spelling: Spelling) -> Node:
        return FormulaReader(self.vocabulary, self.index, self.depth + 1).read(spelling)

    def _letter(self, letter: str) -> str:
        return self.vocabulary.aliases.get(letter, letter)

    def _evaluated(self, operand: Spelling, place: Spelling) -> Node:
        found = re.fullmatch(rf"\s*([{{(]?)\s*([A-Za-z])\s*{GIVEN}(.*?)\s*", place.text)
        if found is None:
            raise ReadError("Write a value that is put in as [formula at z = 1].", place.positions[0])
        value = place[found.start(3) : found.end(3) - len(found[1])]
        return Evaluated(self._inner(operand), self._letter(found[2]), self._inner(value))

    def _polar(self, size: Spelling, angle: Spelling) -> Node:
        if not size.text.strip():
            return Call("arg", (self._inner(angle),))
        return Product((self._inner(size), Call("exp", (Product((Constant("j"), self._inner(angle))),))))

    def _operator(self, spelling: Spelling, found: re.Match[str]) -> tuple[Node | None, int]:
        """What starts at a match, and where it ends. A plain bracket is no operator."""
        if found["limit"] or found["series"]:
            rest = spelling[found.end() :]
            length = next((end.start() for end in top_level(rest.text, r"[)\]}]")), len(rest.text))
            return self._prefixed(spelling, found, self._inner(rest[:length])), found.end() + length
        closing = _closing(spelling, found.end())
        inside, stop = spelling[found.end() + 1 : closing], closing + 1
        if found["group"] is not None:
            return self._group(spelling, inside, stop)
        if found["bracketed"]:
            return self._bracketed(found["bracketed"], inside), stop
        operand = self._inner(inside)
        if found["derivative"]:
            order = int(found["order"] or 1)
            if order > limits.HIGHEST_POWER_OF_INDEX:
                raise LimitError("The order of the derivative is too high.", inside.positions[0])
            return Derivative(operand, found["by"], order), stop
        if found["part"]:
            name = found["part"].lower()
            return Call(_PART_NAMES.get(name, name), (operand,)), stop
        if found["forward"]:
            is_laplace = isinstance(operand, Call) and operand.function == "L^-1"
            return Transform(operand.children[0] if is_laplace else operand, self.index), stop
        return Call(INVERSE if found["inverse"] else "L^-1", (operand,)), stop

    def _prefixed(self, spelling: Spelling, found: re.Match[str], operand: Node) -> Node:
        def part(name: str) -> Node:
            return self._inner(spelling[found.start(name) : found.end(name)])

        if found["limit"]:
            return Limit(operand, self._letter(found["variable"]), part("towards"))
        return _series(operand, self._letter(found["index"]), part("lower"), part("upper"))

    def _group(self, spelling: Spelling, inside: Spelling, stop: int) -> tuple[Node | None, int]:
        if next(top_level(inside.text, f"[{AT}∠]"), None):
            return self._inner(inside), stop
        items, _ = split(inside, ",")
        start = re.compile(rf"\s*{GIVEN}\s*(-?\d{{1,3}})").match(spelling.text, stop)
        if spelling.text[stop - 1] == ")" or not (start or len(items) > 1):
            return None, stop
        values = tuple(self._inner(item) for item in items if item.text.strip() != "...")
        return Samples(values, self.index, int(start[1]) if start else 0), start.end() if start else stop

    def _bracketed(self, name: str, inside: Spelling) -> Node:
        pieces, _ = split(inside, ",")
        pattern = rf"\s*([a-z])\s*{TOWARDS}(.+)" if name == "lim" else r"\s*([a-z])\s*=(.+?)\.\.(.+)"
        found = re.fullmatch(pattern, pieces[-1].text)
        if len(pieces) != 2 or found is None:
            example = "lim[X(z), z -> 1]" if name == "lim" else "sum[x(k), k = 0..inf]"
            raise ReadError(f"Write it as in {example}.", inside.positions[0])
        operand, letter = self._inner(pieces[0]), self._letter(found[1])
        ends = [self._inner(pieces[1][found.start(n) : found.end(n)]) for n in range(2, len(found.groups()) + 1)]
        return Limit(operand, letter, ends[0]) if name == "lim" else _series(operand, letter, *ends)


def _series(operand: Node, index: str, lower: Node, upper: Node) -> Node:
    return Series(operand, index, lower, None if upper == INFINITY else upper)


def bound_letter(node: Node) -> str | None:
    """The name that an operator takes for itself within its operand, which is its first child."""
    if isinstance(node, Limit | Evaluated):
        return node.variable
    return node.index if isinstance(node, Series | Transform) else None


def free_names(node: Node) -> frozenset[str]:
    """The names on whose values a formula depends."""
    if isinstance(node, Name) or not node.children:
        return node.names
    first, *others = map(free_names, node.children)
    if isinstance(node, Transform):
        return first - {node.index, "s", "t"} | {"z"}
    if isinstance(node, Call) and node.function == INVERSE:
        return first - {"z"}
    return (first - {bound_letter(node)}).union(*others)
