"""Prose with formulas in it."""

from dataclasses import dataclass
from string import Formatter

from tutor.notation.printing.plain import to_text
from tutor.notation.tree import Node


@dataclass(frozen=True)
class Sentence:
    """Words and formulas in reading order. `+` joins two sentences with a space."""

    parts: tuple[str | Node, ...]

    def __add__(self, other: "Sentence") -> "Sentence":
        return Sentence((*self.parts, " ", *other.parts))

    def __str__(self) -> str:
        return "".join(part if isinstance(part, str) else to_text(part, board=True) for part in self.parts)


def say(template: str, **values: Node | str | int) -> Sentence:
    """Fill the braces of one of our own sentences. The template is never a user's text."""
    parts: list[str | Node] = []
    for words, name, _, _ in Formatter().parse(template):
        parts.append(words)
        if name is not None:
            value = values[name]
            parts.append(value if isinstance(value, Node) else str(value))
    return Sentence(tuple(part for part in parts if part != ""))
