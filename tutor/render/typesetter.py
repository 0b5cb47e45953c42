"""Turn LaTeX into outlines. This is the only module that knows the typesetter, mathra."""

import re
from dataclasses import dataclass
from functools import lru_cache

import mathra

from tutor.errors import InternalError

INK = "#16202a"
LONGEST_LATEX = 8000
WIDEST_EM = 250
TALLEST_EM = 25
"""Half a printed page. A formula cannot be broken across two."""

_SIZE = re.compile(r'viewBox="([^"]+)" width="([\d.]+)em" height="([\d.]+)em" style="vertical-align: (-?[\d.]+)')
# The spoken text moves to the alt attribute. The rest only slows the PDF down.
_UNDRAWN = re.compile(r"<(title|metadata|text)\b.*?</\1>", re.DOTALL)
_ELEMENT = re.compile(r"<(\w+)([^>]*)>")
_ATTRIBUTE = re.compile(r'([\w-]+)="([^"]*)"')

Mark = tuple[str | None, str]
"""A glyph's outline with the PDF matrix that places it, or no outline and the PDF operators for a rule."""


class TypesettingError(InternalError):
    """A formula that the typesetter refuses, or that is too large to show as an image."""


@dataclass(frozen=True)
class Drawn:
    """A typeset formula. Lengths are in em, and the view box in thousandths of one."""

    shapes: str
    box: str
    width: float
    height: float
    depth: float
    speech: str

    def centred_at(self, x: float, y: float) -> str:
        """Place it in a larger SVG whose unit is one em."""
        top = float(self.box.split()[1]) / 1000
        move = f"translate({x - self.width / 2:.3f} {y - self.height / 2 - top:.3f}) scale(0.001)"
        return f'<g transform="{move}">{self.shapes}</g>'


@lru_cache(maxsize=1024)
def drawn(latex: str, display: bool = True) -> Drawn:
    """Typeset a formula, or raise `TypesettingError`."""
    if len(latex) > LONGEST_LATEX:
        raise TypesettingError("A formula is too long to typeset.")
    try:
        result = mathra.render(latex, display=display, strict=True)
    except ValueError as error:
        raise TypesettingError(f"A formula could not be typeset: {error}") from error
    svg = result["svg"]
    size = _SIZE.search(svg)
    if size is None:
        raise TypesettingError("The typesetter's output has changed its form.")
    width, height, depth = map(float, size.groups()[1:])
    if width > WIDEST_EM or height > TALLEST_EM:
        raise TypesettingError("A formula is too large to show as an image.")
    shapes = _UNDRAWN.sub("", svg[svg.index(">") + 1 :]).removesuffix("</svg>")
    return Drawn(shapes, size[1], width, height, depth, result["speech"])


@lru_cache(maxsize=512)
def marks(latex: str, display: bool) -> list[Mark]:
    """Take a typeset formula apart into what a PDF draws, or raise `TypesettingError`."""
    outlines: dict[str, str] = {}
    found: list[Mark] = []
    for tag, text in _ELEMENT.findall(drawn(latex, display).shapes):
        attributes = dict(_ATTRIBUTE.findall(text))
        if tag == "path" and "id" in attributes:
            outlines["#" + attributes["id"]] = attributes["d"]
        elif tag == "use":
            found.append((outlines[attributes["href"]], _matrix(attributes)))
        elif tag == "rect":
            found.append((None, " ".join(attributes[name] for name in ("x", "y", "width", "height")) + " re f"))
        elif tag not in ("style", "defs") and (tag, attributes.get("transform")) != ("g", "scale(1,-1)"):
            raise TypesettingError(f"A formula could not be printed: the typesetter's {tag} is not known.")
    return found


def _matrix(attributes: dict[str, str]) -> str:
    moves = [f"1 0 0 1 {attributes.get('x', 0)} {attributes.get('y', 0)} cm"]
    for name, listed in reversed(re.findall(r"(\w+)\(([^)]*)\)", attributes.get("transform", ""))):
        first, *rest = re.split(r"[ ,]+", listed)
        forms = {"translate": f"1 0 0 1 {first} {(rest or [0])[0]}", "scale": f"{first} 0 0 {(rest or [first])[0]} 0 0"}
        moves.insert(0, f"{forms[name]} cm")
    return " ".join(moves)
