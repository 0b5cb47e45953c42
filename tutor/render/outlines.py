"""Formulas and plots in a PDF. Each glyph of a formula is stored once and reused.

WeasyPrint would parse and draw every outline of every formula again. It looks an image up in its cache first, so this
cache answers with images that draw themselves. That leans on its stream class, which is why its version is capped.
"""

import re
from typing import Any

from tutor.render.formulas import LINK, linked_formula
from tutor.render.plots import PLOT_LINK, linked_plot
from tutor.render.typesetter import INK, drawn, marks

_OPERATORS = {"M": "m", "L": "l", "C": "c", "Z": "h"}
_COLOUR = " ".join(f"{int(INK[place : place + 2], 16) / 255:.3f}" for place in (1, 3, 5))
_GLYPH_BOX = (-5000, -10_000, 15_000, 20_000)


def _path(outline: str) -> bytes:
    steps = re.findall(r"([A-Za-z])([^A-Za-z]*)", outline)
    return " ".join(f"{numbers.strip()} {_OPERATORS[letter]}" for letter, numbers in steps).encode() + b" f"


class DrawnImages(dict[str, Any]):
    """One for each document."""

    def __init__(self) -> None:
        super().__init__()
        self._glyphs: dict[tuple[int, str], str] = {}

    def __contains__(self, url: object) -> bool:
        return str(url).startswith((LINK, PLOT_LINK)) or super().__contains__(url)

    def __missing__(self, url: str) -> "_Image | _Plot":
        return _Plot(*linked_plot(url)) if url.startswith(PLOT_LINK) else _Image(self, *linked_formula(url))

    def glyph(self, stream: Any, outline: str) -> str:
        key = (id(stream._resources), outline)
        if key not in self._glyphs:
            form = stream.add_group(*_GLYPH_BOX)
            del form.extra["Group"]  # No transparency, which printers would flatten.
            form.stream.append(_path(outline))
            self._glyphs[key] = form.id
        return self._glyphs[key]


class _Image:
    def __init__(self, images: DrawnImages, latex: str, display: bool) -> None:
        self._images, self._marks = images, marks(latex, display)
        self._left, self._top, self._width, self._height = map(float, drawn(latex, display).box.split())

    def get_intrinsic_size(self, *_: object) -> tuple[None, None, float]:
        return None, None, max(self._width, 1) / max(self._height, 1)

    def draw(self, stream: Any, width: float, height: float, *_: object) -> None:
        across, down = width / max(self._width, 1), height / max(self._height, 1)
        place = f"{across:.7f} 0 0 {-down:.7f} {-self._left * across:.4f} {-self._top * down:.4f} cm"
        placed = (
            f"q {text} /{self._images.glyph(stream, outline)} Do Q" if outline else text
            for outline, text in self._marks
            if outline != ""
        )
        stream.stream.append(f"q {_COLOUR} rg {place} {' '.join(placed)} Q".encode())


class _Plot:
    def __init__(self, width: float, height: float, operators: bytes) -> None:
        self._width, self._height, self._operators = width, height, operators

    def get_intrinsic_size(self, *_: object) -> tuple[None, None, float]:
        return None, None, self._width / self._height

    def draw(self, stream: Any, width: float, height: float, *_: object) -> None:
        place = f"q {width / self._width:.5f} 0 0 {-height / self._height:.5f} 0 {height:.3f} cm "
        stream.stream.append(place.encode() + self._operators + b" Q")
