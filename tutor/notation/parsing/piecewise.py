"""A sequence given in pieces, such as `0 for k = 0, 2^k for k ≥ 1`, as one formula with steps and impulses."""

import re

from tutor.errors import ReadError
from tutor.notation.build import add, multiply, negate, signal, subtract, whole
from tutor.notation.parsing.parser import parse
from tutor.notation.parsing.spelling import Spelling
from tutor.notation.parsing.vocabulary import Vocabulary
from tutor.notation.tree import IMPULSE, STEP, Name, Node, Power, Quotient, Signal

_WHOLE = r"-?\d{1,3}(?![\d.])"
_CONDITION = re.compile(
    r"(?:[,;&]\s*|\s+)(?:(?:for|if|when|where)\s+(?:all\s+)?)?\(?(?:(?P<otherwise>otherwise|elsewhere|else)"
    r"|[A-Za-z]\s+(?:is\s+)?(?P<parity>even|odd)"
    rf"|(?:(?P<low>{_WHOLE})\s*(?P<above><=?)\s*)?(?<![A-Za-z])[A-Za-z]\s*(?P<sign>[<>]=?|==?)\s*(?P<edge>{_WHOLE})"
    r"(?P<run>(?:\s*,\s*\d+)*\s*,?\s*\.\.\.)?)\)?\s*(?:[,;]\s*(?:and\s+|else\s+)?|and\s+|(?=else\s+\S)else\s+|$|(?<=\s))"
)
Window = tuple[int | None, int | None]


def parse_pieces(spelling: Spelling, vocabulary: Vocabulary, index: str, first: int | None) -> Node:
    """A plain formula is one piece. An index that no piece covers has the sample 0."""
    if re.fullmatch(r"\s*\{[^{}]*(\{[^{}]*\}[^{}]*)*\}?\s*", spelling.text) and _CONDITION.search(
        spelling.text.rstrip("} ")
    ):
        start = spelling.text.index("{") + 1
        spelling = spelling[
            start : len(spelling.text.rstrip()) - (spelling.text.count("{") == spelling.text.count("}"))
        ]
    pieces: list[tuple[Node, re.Match[str] | None]] = []
    place = 0
    while spelling.text[place:].strip() or not pieces:
        found = _CONDITION.search(spelling.text, place + 1)
        pieces.append((parse(spelling[place : found.start() if found else None], vocabulary), found))
        place = found.end() if found else len(spelling.text)
    if len(pieces) == 1 and pieces[0][1] is None:
        return pieces[0][0]
    conditions = [found for _, found in pieces if found and not found["otherwise"]]
    _require_disjoint([found for found in conditions if not found["parity"]], spelling)
    gates = {found: _gate(found, index, first) for found in conditions}
    rest = subtract(whole(1), add(gates.values()))
    return add(multiply(formula, gates.get(found, rest) if found else rest) for formula, found in pieces)


def _window(found: re.Match[str]) -> Window:
    edge, sign = int(found["edge"]), found["sign"]
    low = None if found["low"] is None else int(found["low"]) + (found["above"] == "<")
    if sign[0] == "=":
        return edge, None if found["run"] else edge
    return (edge + (sign == ">"), None) if sign[0] == ">" else (low, edge - (sign == "<"))


def _require_disjoint(conditions: list[re.Match[str]], spelling: Spelling) -> None:
    covered: set[int] = set()
    for found in conditions:
        low, high = _window(found)
        own = set(range(-1000 if low is None else low, 1000 if high is None else high + 1))
        if covered & own:
            raise ReadError("Two pieces cover the same index.", spelling.positions[found.start()])
        covered |= own


def _gate(found: re.Match[str], index: str, first: int | None) -> Node:
    """1 where the condition holds, and 0 elsewhere."""
    if found["parity"]:
        alternating = Power(whole(-1), Name(index))
        return Quotient(add([whole(1), alternating if found["parity"] == "even" else negate(alternating)]), whole(2))
    low, high = _window(found)
    if low is not None and low == high:
        return signal(IMPULSE, index, -low)
    starts = [] if low is None or (first is not None and low <= first) else [signal(STEP, index, -low)]
    ends = [] if high is None else [Signal(STEP, add([negate(Name(index)), whole(high)]))]
    return multiply(*starts, *ends)
