"""A statement is plain text with formulas between dollar signs, in the grammar of answers."""

import re

from tutor.errors import ReadError
from tutor.notation.parsing.parser import parse
from tutor.notation.parsing.vocabulary import Vocabulary
from tutor.notation.printing.plain import to_text
from tutor.notation.sentence import Sentence

VARIABLES = frozenset("knzst")
_SIGNAL = re.compile(r"(?<![A-Za-z])([A-Za-z])[(\[]")


def vocabulary_for(text: str, parameters: frozenset[str], is_open: bool) -> Vocabulary:
    """A letter before a bracket is a sequence or a transform, unless it is a parameter or a variable."""
    signals = frozenset(_SIGNAL.findall(text)) - parameters - VARIABLES
    return Vocabulary(VARIABLES, parameters, signals, is_open=is_open)


def read_statement(text: str, parameters: frozenset[str] = frozenset()) -> Sentence:
    pieces = re.sub(r"\s+", " ", text.strip()).split("$")
    if len(pieces) % 2 == 0:
        raise ReadError("A $ opens a formula that is never closed.")
    parts = (
        parse(piece, vocabulary_for(piece, parameters, is_open=True)) if place % 2 else piece
        for place, piece in enumerate(pieces)
    )
    return Sentence(tuple(part for part in parts if part != ""))


def write_statement(statement: Sentence) -> str:
    return "".join(part if isinstance(part, str) else f"${to_text(part)}$" for part in statement.parts)
