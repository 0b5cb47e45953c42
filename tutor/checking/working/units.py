"""Numbers in a working that carry a unit, or are angles."""

from collections.abc import Iterator

from flint import fmpq

from tutor.notation.build import subtract, whole
from tutor.notation.tree import (
    Call,
    Constant,
    Name,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
)

_TURN = Product((whole(2), Constant("pi")))
_ANGLE_NAMES = {"phi", "theta", "psi"}
_SCALES: dict[str, Node] = {"ms": Number(fmpq(1, 1000)), "khz": whole(1000), "%": Number(fmpq(1, 100))}


def in_units(number: Node, unit: str, *equals: Node) -> Iterator[Node]:
    """What a number may stand for, given its unit and what it `equals`. An angle may be in any turn."""
    degrees = Call("degrees", (number,))
    if unit in _SCALES:
        number = Product((number, _SCALES[unit]))
    if unit == "db":
        yield Power(whole(10), Quotient(number, whole(20)))
    yield degrees if unit.startswith("deg") else number
    if unit in ("hz", "khz"):
        yield Product((number, _TURN))
    elif unit.startswith("rad/s"):
        yield Quotient(number, _TURN)
    elif any(map(_is_angle, equals)):
        yield degrees
        yield from (Sum((angle, turn)) for angle in (number, degrees) for turn in (_TURN, subtract(whole(0), _TURN)))


def _is_angle(side: Node) -> bool:
    is_named = isinstance(side, Name) and side.name.partition("_")[0] in _ANGLE_NAMES
    return is_named or any(isinstance(part, Call) and part.function in ("arg", "atan") for part in side.walk())
