"""Trees that are regions of convergence."""

import re

from tutor.algebra import functions
from tutor.algebra.region import Region
from tutor.algebra.scalar import ZERO, Scalar
from tutor.errors import ProblemError
from tutor.notation.build import NOUGHT, compare
from tutor.notation.parsing.parser import parse
from tutor.notation.parsing.spelling import Spelling
from tutor.notation.parsing.vocabulary import Vocabulary
from tutor.notation.reading.scalars import read_scalar
from tutor.notation.tree import Call, Constant, Listing, Name, Node, Relation, Words

MODULUS = Call("abs", (Name("z"),))
EVERYWHERE = Words("all z")

_LABEL = re.compile(r"\s*ROC\b\s*[:=]?", re.IGNORECASE)
_PLANE = r"(?:(?:all|every|any)(?: values of)? z|(?:the )?(?:whole|entire) (?:complex |z[- ])?plane|everywhere|all|C)"
_EVERYWHERE = re.compile(rf"{_PLANE}", re.IGNORECASE)
_BUT_ORIGIN = re.compile(rf"{_PLANE},? (?:(?:except|but)(?: for| at)? (?:z ?= ?0|0|the origin)|!= ?0)", re.IGNORECASE)


def parse_region(spelling: Spelling, vocabulary: Vocabulary) -> Node:
    label = _LABEL.match(spelling.text)
    spelling = spelling[label.end() :] if label else spelling
    words = " ".join(spelling.text.split())
    if _EVERYWHERE.fullmatch(words):
        return EVERYWHERE
    if _BUT_ORIGIN.fullmatch(words):
        return compare(MODULUS, ">", NOUGHT)
    return parse(spelling, vocabulary, lists=not re.search(r"\d,\d", words))


def includes_boundary(node: Node) -> bool:
    """Whether a typed region has ≤ or ≥ at a finite circle."""
    return any(
        operator in ("<=", ">=") and not {NOUGHT, Constant("inf")} & set(part.sides[place : place + 2])
        for part in node.walk()
        if isinstance(part, Relation)
        for place, operator in enumerate(part.operators)
    )


def read_region(node: Node) -> Region:
    if node == EVERYWHERE:
        return Region()
    inner: list[Scalar] = []
    outer: list[Scalar] = []
    for condition in node.items if isinstance(node, Listing) else (node,):
        if not isinstance(condition, Relation):
            raise _not_a_region(condition)
        for place, operator in enumerate(condition.operators):
            left, right = condition.sides[place : place + 2]
            if operator == "!=" and left in (MODULUS, Name("z")) and right == NOUGHT:
                inner.append(ZERO)
                continue
            bound = right if left == MODULUS else left
            if operator[0] not in "<>" or MODULUS not in (left, right) or "z" in bound.names:
                raise _not_a_region(condition)
            is_inner = (operator[0] == ">") == (left == MODULUS)
            if bound != Constant("inf") or is_inner:
                radius = read_scalar(bound)
                if not radius.is_real:
                    raise ProblemError("A radius must be a real number.", bound.position)
                if not (is_inner and (functions.sign(radius) == -1 or (radius.is_zero and "=" in operator))):
                    (inner if is_inner else outer).append(radius)
    return Region.between(inner, outer)


def _not_a_region(node: Node) -> ProblemError:
    return ProblemError("Write the region as a condition on |z|, such as |z| > 0.5.", node.position)
