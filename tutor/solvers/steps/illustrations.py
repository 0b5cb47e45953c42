"""Tables and figures of a step, as plain data. How they are drawn is the renderer's business."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from tutor.notation.printing.plain import to_text
from tutor.notation.tree import Node

Cell = Node | str | None


@dataclass(frozen=True)
class Table:
    header: tuple[Cell, ...]
    rows: tuple[tuple[Cell, ...], ...]
    ruled: frozenset[int] = frozenset()
    """The rows with a line below them."""

    @staticmethod
    def of(header: Sequence[Cell], rows: Sequence[Sequence[Cell]], ruled: Sequence[int] = ()) -> "Table":
        """Short rows are filled up with empty cells."""
        width = max(map(len, [header, *rows]))
        head, *body = ((*row, *[None] * (width - len(row))) for row in [header, *rows])
        return Table(head if header else (), tuple(body), frozenset(ruled))

    def to_dict(self) -> dict[str, Any]:
        return {"header": list(map(cell_text, self.header)), "rows": [list(map(cell_text, row)) for row in self.rows]}


def cell_text(cell: Cell) -> str:
    return to_text(cell, board=True) if isinstance(cell, Node) else cell or ""


@dataclass(frozen=True)
class Curve:
    style: Literal["line", "dashed", "arrowed", "stems", "stairs", "poles", "zeros", "marks"]
    points: Sequence[complex]
    """The real part runs to the right, and the imaginary part up."""
    label: str = ""


@dataclass(frozen=True)
class Panel:
    x_label: str
    y_label: str
    curves: list[Curve]
    plane: bool = False
    """A complex plane, with equal scales."""
    unit_circle: bool = False
    ring: tuple[float, float] | None = None
    """The radii between which to shade."""
    logarithmic: bool = False
    window: tuple[complex, complex] | None = None
    """The lower left and the upper right corner, for curves that run off to infinity."""
    annotated: bool = False
    """Each point has its value written next to it."""


def label_of(point: complex) -> str:
    real, imaginary = (round(part, 4) + 0 for part in (point.real, point.imag))
    return (f"{real:g}" if not imaginary else f"{real:g}{imaginary:+g}j" if real else f"{imaginary:g}j").replace(
        "-", "−"
    )


@dataclass(frozen=True)
class DelayDiagram:
    """The gains on the input and on the output, by how many samples they are delayed."""

    source: Node
    output: Node
    forward: dict[int, Node] = field(hash=False)
    feedback: dict[int, Node] = field(hash=False)


Drawing = list[Panel] | DelayDiagram


@dataclass(frozen=True)
class Figure:
    kind: str
    caption: str
    drawing: Callable[[], Drawing]
    """Worked out only when the figure is shown."""
    description: str = ""
    """Its data in words, if they stand nowhere else."""

    def to_dict(self) -> dict[str, Any]:
        return {"kind": self.kind, "caption": self.caption}
