"""Rewrite typed text in plain ASCII, remembering where each character came from."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from tutor.errors import LimitError, ReadError
from tutor.notation import limits
from tutor.notation.parsing.symbols import CHARACTERS, LATEX, SUBSCRIPTS, SUPERSCRIPTS

_PIECE = re.compile(
    r"(?P<cases>\\(?:begin|end)\{cases\})|(?P<short>\\[dt]?frac ?\d ?\d)|(?P<pair>\+/-)|"
    rf"(?P<named>\\(?:mathrm|mathcal|operatorname|text)\{{[A-Za-z ]*\}})|(?P<command>\\(?:[A-Za-z]+|.))"
    rf"|(?P<raised>[{''.join(SUPERSCRIPTS)}]+)|(?P<lowered>[{''.join(SUBSCRIPTS)}]+)"
    r"|(?P<degrees>\^\s*\{?\\circ\}?)|(?P<matlab>\*\*|\.[*/^])|(?P<comma>\{,\})"
    r"|(?P<plain>(?:[A-Za-z0-9 ()/-]|\*(?!\*)|\+(?!/)|\.(?=[0-9])|\^(?=[-(0-9a-z]))+)|.",
    re.DOTALL,
)
_LONG_GAP = re.compile(r"\s{3,}")
_LONGEST_RESPELLED = 2 * limits.MOST_CHARACTERS


@dataclass(frozen=True)
class Spelling:
    text: str
    positions: tuple[int, ...]
    """The place in the typed text of each character, and of the end."""

    def __getitem__(self, part: slice) -> "Spelling":
        start, stop, _ = part.indices(len(self.text))
        return Spelling(self.text[start:stop], self.positions[start : stop + 1])


def require_length(typed: str, most: int) -> None:
    if len(typed) > most:
        raise LimitError(f"The text is longer than the limit of {most} characters.", most)


def with_short_gaps(spelling: Spelling) -> Spelling:
    """Keep only the ends of each run of spaces, over which a pattern would go back and forth for minutes."""
    dropped = {place for gap in _LONG_GAP.finditer(spelling.text) for place in range(gap.start() + 1, gap.end() - 1)}
    if not dropped:
        return spelling
    text = "".join(character for place, character in enumerate(spelling.text) if place not in dropped)
    return Spelling(text, tuple(origin for place, origin in enumerate(spelling.positions) if place not in dropped))


@lru_cache(maxsize=16)
def respell(typed: str) -> Spelling:
    require_length(typed, limits.MOST_CHARACTERS)
    text, positions = "", list[int]()
    for piece in _PIECE.finditer(typed):
        plain = _plain(piece)
        text += plain
        positions += range(*piece.span()) if piece.lastgroup == "plain" else [piece.start()] * len(plain)
        if len(text) > _LONGEST_RESPELLED:
            raise LimitError("The text is too long once its symbols are spelled out.", piece.start())
    spelling = with_short_gaps(Spelling(text, (*positions, len(typed))))
    # A closing semicolon or full stop is punctuation, not mathematics.
    return spelling[: len(re.sub(r"(;|(?<!\.)\.)$", "", spelling.text.rstrip()))]


def _plain(piece: re.Match[str]) -> str:
    found = piece.group()
    match piece.lastgroup:
        case "plain":
            return found
        case "cases":
            return " "
        case "short":
            return "\\frac{{{}}}{{{}}}".format(*filter(str.isdigit, found))
        case "pair":
            return "±"
        case "named":
            return f" {found[found.index('{') + 1 : -1]}"
        case "command":
            if found[1:] not in LATEX:
                raise ReadError(f"The LaTeX command {found[:20]} is not known here.", piece.start())
            return f" {LATEX[found[1:]]}"
        case "raised":
            return f"^({''.join(SUPERSCRIPTS[character] for character in found)})"
        case "lowered":
            lowered = "".join(SUBSCRIPTS[character] for character in found)
            return f"_{lowered}" if lowered.isalnum() else f"_{{{lowered}}}"
        case "degrees":
            return "°"
        case "matlab":
            return "^" if found == "**" else found[1]
        case "comma":
            return ","
    if found.isascii() or found in CHARACTERS:
        return CHARACTERS.get(found, found)
    compatible = unicodedata.normalize("NFKC", found)
    plain = "".join(CHARACTERS.get(character, character) for character in compatible)
    if "⁄" not in compatible:
        return plain
    if piece.string[: piece.start()][-1:].isdigit():
        raise ReadError("A mixed number could be a sum or a product: write it as one fraction.", piece.start())
    return f"({plain})"
