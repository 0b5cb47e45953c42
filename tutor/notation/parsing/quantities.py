"""One number as people write it: with a label, with a unit, in polar form or as a word."""

import re

from tutor.notation.build import INFINITY, whole
from tutor.notation.parsing.labels import upper_sign
from tutor.notation.parsing.parser import parse
from tutor.notation.parsing.spelling import Spelling
from tutor.notation.parsing.vocabulary import Vocabulary
from tutor.notation.tree import Call, Constant, Node, Power, Product, Quotient

_UNIT = re.compile(
    r"\s*(?<![A-Za-z])(rad(?:ians?)?(?:\s*/\s*s(?:ec|ample)?)?|k?Hz|hertz|ms|seconds?|sec|deg(?:rees?)?|dB|poles?|roots?"
    r"|(?<=[\d)] )s|%)\s*$",
    re.IGNORECASE,
)
_COUNTS = ("zero", "one", "two", "three", "four", "five", "six")
_TURN = Product((whole(2), Constant("pi")))


def from_decibels(value: Node) -> Node:
    return Power(whole(10), Quotient(value, whole(20)))


def _converted(value: Node, typed: str, wanted: str | None) -> Node:
    if typed == "khz":
        return _converted(Product((value, whole(1000))), "hz", wanted)
    if typed.startswith("deg"):
        return Call("degrees", (value,))
    if typed == "db":
        return from_decibels(value)
    if typed in ("hz", "hertz") and wanted == "rad/s":
        return Product((_TURN, value))
    if re.fullmatch(r"rad\w*/s(ec)?", typed) and wanted == "Hz":
        return Quotient(value, _TURN)
    return Quotient(value, whole({"ms": 1000, "%": 100}[typed])) if typed in ("ms", "%") else value


def parse_quantity(spelling: Spelling, vocabulary: Vocabulary, unit: str | None) -> Node:
    """In `unit`. A period may be given as its bound, as in T < 0.1."""
    spelling = spelling[max(map(spelling.text.rfind, "=<" if unit == "s" else "=")) + 1 :]
    typed = _UNIT.search(spelling.text)
    spelling = upper_sign(spelling[: typed.start()] if typed else spelling)
    word, angle = spelling.text.strip().lower(), spelling.text.find("∠")
    if re.fullmatch(r"\+?(?:infinity|infinite|unbounded|oo)", word):
        return INFINITY
    if word in _COUNTS:
        return whole(_COUNTS.index(word))
    value = _converted(
        parse(spelling[angle + 1 :], vocabulary), typed[1].lower().replace(" ", "") if typed else "", unit
    )
    if angle < 0:
        return value
    return Product((parse(spelling[:angle], vocabulary), Call("exp", (Product((Constant("j"), value)),))))
