"""Where roots lie with respect to the unit circle, and where a function is real on it."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

from flint import fmpq

from tutor.algebra import functions
from tutor.algebra.balls import midpoint
from tutor.algebra.polynomial import VARIABLE, Polynomial
from tutor.algebra.roots import Root, all_roots
from tutor.algebra.scalar import ONE, J, Scalar, total
from tutor.errors import UnsupportedError


@dataclass(frozen=True)
class Location:
    """Roots are counted with their multiplicity."""

    outside: int
    on_circle: int
    repeated_on_circle: bool

    @property
    def verdict(self) -> str:
        if self.outside or self.repeated_on_circle:
            return "unstable"
        return "marginal" if self.on_circle else "stable"


def side_of(value: Scalar) -> int | None:
    """-1 inside the circle, 0 on it, 1 outside, and None if that depends on parameters."""
    return functions.sign((value * value.conjugate()).real - 1)


def root_side(root: Root) -> int | None:
    if root.factor.degree == 2 and root.factor.is_real and not root.value.is_real:
        return functions.sign(root.factor[0] - 1)
    return side_of(root.value)


def locate(roots: list[Root]) -> Location:
    sides = [(root_side(root), root.multiplicity) for root in roots]
    if any(side is None for side, _ in sides):
        raise UnsupportedError("Whether a root lies inside the unit circle depends on a parameter.")
    on_circle = [count for side, count in sides if side == 0]
    outside = sum(count for side, count in sides if side == 1)
    return Location(outside, sum(on_circle), any(count > 1 for count in on_circle))


def locate_roots_of(polynomial: Polynomial) -> Location:
    return locate(all_roots(polynomial))


def on_circle(first: Polynomial, second: Polynomial) -> tuple[Polynomial, Polynomial]:
    """first(z)·second(1/z) at z = exp(jθ), as real(x) + j·sin(θ)·imaginary(x) with x = cos θ."""
    real, imaginary = Polynomial([]), Polynomial([])
    # Chebyshev's polynomials: cos(nθ) and sin(nθ)/sin(θ).
    cosines, sines = (VARIABLE, Polynomial([1])), (Polynomial([-1]), Polynomial([]))
    for n in range(max(first.degree, second.degree) + 1):
        ahead = total(first[power + n] * value for power, value in second.terms)
        behind = total(second[power + n] * value for power, value in first.terms)
        real = real + cosines[1] * (ahead + behind if n else ahead)
        imaginary = imaginary + sines[1] * (ahead - behind)
        cosines, sines = ((now, now.shifted(1) * Scalar.of(2) - before) for before, now in (cosines, sines))
    return real, imaginary


@dataclass(frozen=True)
class RealPoint:
    """A point of the upper half circle at which top/bottom is real. Its value is None at a pole."""

    cosine: Scalar
    value: Scalar | None

    @property
    def z(self) -> Scalar:
        return self.cosine + J * functions.sqrt(ONE - self.cosine * self.cosine)

    @property
    def angle(self) -> Scalar:
        return functions.angle(self.z)


def real_points(top: Polynomial, bottom: Polynomial) -> list[RealPoint]:
    """From z = 1 to z = -1, both included. Only the ends, if the function is real all the way."""
    real, imaginary = on_circle(top, bottom)
    roots = [root.value for root in all_roots(without_ends(imaginary)) if root.value.is_real]
    inner = sorted((x for x in roots if side_of(x) == -1), key=lambda x: -midpoint(x.ball().real))
    size = on_circle(bottom, bottom)[0]
    points = []
    for x in (ONE, *inner, -ONE):
        if x.is_exact:
            above, below = real(x), size(x)
        else:
            # In powers of cos θ, far more digits would cancel.
            z = RealPoint(x, None).z
            above, below = top(z), bottom(z)
        points.append(RealPoint(x, None if below.is_zero else functions.recognise((above / below).real)))
    return points


def without_ends(polynomial: Polynomial) -> Polynomial:
    """Without its roots at 1 and -1."""
    for end in (ONE, -ONE):
        while polynomial and polynomial(end).is_zero:
            polynomial //= Polynomial.with_root(end)
    return polynomial


def between(low: Scalar | None, high: Scalar | None) -> Scalar:
    """A simple number strictly between two constants. None is an open end."""
    below, above = (None if end is None else midpoint(end.ball().real) for end in (low, high))
    if below is None or above is None:
        if (below is None or below < -1e-30) and (above is None or above > 1e-30):
            return Scalar.of(0)
        return Scalar.of(floor(below) + 2 if below is not None else ceil(above or 0) - 2)
    scale, margin = Fraction(1), (above - below) / 10
    while True:
        candidate = round((below + above) / 2 * scale) / scale
        if below + margin < candidate < above - margin:
            return Scalar.of(fmpq(candidate.numerator, candidate.denominator))
        scale *= 10
