"""Tests of regions and of growth, by poles that are found in plain numbers and not by the solver's formulas."""

from collections.abc import Iterable

from flint import acb, acb_poly, arb

from tutor.algebra import balls
from tutor.algebra.points import Point
from tutor.algebra.polynomial import VARIABLE, Polynomial
from tutor.algebra.rational import RationalFunction
from tutor.algebra.region import Region
from tutor.algebra.special import Special
from tutor.errors import UndecidedError

_ROOT_ERROR = arb(10) ** -60
_SAME = arb(10) ** -40
_RANK_DIGITS = 12


def _roots(factor: Polynomial, point: Point) -> list[acb]:
    """Of a monic factor."""
    coefficients = [value.ball(point) for value in factor.coefficients]
    if factor.degree == 1:
        return [-coefficients[0]]
    if factor.degree == 2:
        centre = coefficients[1] / -2
        spread = balls.apply("sqrt", centre * centre - coefficients[0])
        return [centre + spread, centre - spread]
    try:
        return list(acb_poly(coefficients).roots(_ROOT_ERROR, maxprec=2048))
    except ValueError:
        raise UndecidedError("The roots lie too close together to be told apart.") from None


def poles_in_numbers(function: RationalFunction, point: Point) -> list[acb]:
    """The poles off the origin, each as often as it occurs."""
    factors = [(factor, count) for factor, count in function.reduced().bottom_factors if factor != VARIABLE]
    return [root for factor, count in factors for root in _roots(factor, point) * count]


def _is_on(size: arb, radius: arb) -> bool:
    return not abs(size - radius) > size * _SAME


def is_region_of(region: Region, function: RationalFunction, point: Point, special: Iterable[Special] = ()) -> bool:
    """Whether the ring holds no singularity, and reaches to one on each side on which it ends."""
    sizes = [abs(pole) for pole in poles_in_numbers(function, point)]
    if function.order_at_origin < 0:
        sizes.append(arb(0))
    for entry in special:
        sizes.append(abs(entry.base.ball(point)) if entry.family == "log" else arb(0))
    inner, outer = region.radii(point)
    edges = [edge for edge in (inner, outer) if edge is not None]
    for size in sizes:
        is_between = (inner is None or size > inner) and (outer is None or size < outer)
        if is_between and not any(_is_on(size, edge) for edge in edges):
            return False
    is_empty = outer is not None and not outer > (0 if inner is None else inner)
    return not is_empty and all(any(_is_on(size, edge) for size in sizes) for edge in edges)


def is_stable(function: RationalFunction, point: Point) -> bool:
    return all(abs(pole) < 1 - _SAME for pole in poles_in_numbers(function, point))


def growth_of(function: RationalFunction, point: Point) -> int:
    """The sign of the infinity that the sequence tends to, or 0. It is the function's sign just past its last pole."""
    poles = poles_in_numbers(function, point)
    sizes = [round(float(abs(pole)), _RANK_DIGITS) for pole in poles]
    outermost = [pole for pole, size in zip(poles, sizes, strict=True) if size == max(sizes)]
    counts = [sum(not abs(pole - other) > _SAME for other in outermost) for pole in outermost]
    leading = [pole for pole, count in zip(outermost, counts, strict=True) if count == max(counts)]
    if not poles or (max(sizes), max(counts)) <= (1, 1):
        return 0
    if any(abs(pole.imag) > _SAME or pole.real < 0 for pole in leading):
        return 0
    beyond = acb(leading[0].real.mid() * (1 + _SAME))
    return 1 if balls.ball(function.at(beyond, point)).real > 0 else -1
