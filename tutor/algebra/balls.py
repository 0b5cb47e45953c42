"""Numbers for deciding equality: exact rationals where possible, certified balls otherwise."""

from fractions import Fraction
from typing import TypeAlias

from flint import acb, arb, fmpq

from tutor.algebra.precision import raise_precision
from tutor.errors import UndecidedError

# A host program does not see this: `tutor/__init__.py` loads the engine within `working_precision`.
raise_precision()

Numeric: TypeAlias = fmpq | acb

_WIDEST_TRUSTED = arb(10) ** -60
_LARGEST_DENOMINATOR = 10**9
_LARGEST_BINARY_EXPONENT = 100_000


def ball(value: Numeric | arb | int) -> acb:
    if isinstance(value, acb):
        return value
    return acb(arb(value))


def vanishes(value: Numeric) -> bool:
    if isinstance(value, fmpq):
        return value == 0
    return value.contains(0)


def agree(first: Numeric, second: Numeric) -> bool:
    """Whether two numbers are equal. A ball too wide to tell raises instead of passing."""
    if isinstance(first, fmpq) and isinstance(second, fmpq):
        return first == second
    difference = ball(first) - ball(second)
    if not difference.contains(0):
        return False
    if not difference.rad() < _WIDEST_TRUSTED * (1 + abs(ball(first).mid())):
        raise UndecidedError("The numbers involved are too extreme to compare reliably.")
    return True


def agree_in_ratio(value: Numeric, wanted: Numeric) -> bool:
    """As `agree`, but just as strict with the tiny values that a short period or a long delay gives."""
    return vanishes(value) if vanishes(wanted) else agree(value / wanted, fmpq(1))


def midpoint(value: arb) -> Fraction:
    mantissa, exponent = value.mid().man_exp()
    if abs(exponent) > _LARGEST_BINARY_EXPONENT:  # As a fraction, exp(-exp(30)) would fill the memory.
        raise UndecidedError("The numbers involved are too extreme to compare reliably.")
    return Fraction(int(mantissa)) * Fraction(2) ** int(exponent)


def as_rational(value: arb, largest_denominator: int = _LARGEST_DENOMINATOR) -> fmpq | None:
    """The simple fraction inside a narrow ball, if there is one."""
    if not value.is_finite() or not value.rad() < _WIDEST_TRUSTED:
        return None
    guess = midpoint(value).limit_denominator(largest_denominator)
    candidate = fmpq(guess.numerator, guess.denominator)
    return candidate if value.overlaps(arb(candidate)) else None


def whole_power(base: Numeric, exponent: int) -> Numeric:
    if exponent < 0 and vanishes(base):
        raise ZeroDivisionError
    return base**exponent


def argument(value: acb) -> arb:
    """The principal angle, also for a ball that straddles the negative real axis."""
    if value.imag.contains(0):
        return arb.pi() if value.real < 0 else arb(0)
    return value.arg()


def power(base: Numeric, exponent: Numeric) -> Numeric:
    whole = exponent if isinstance(exponent, fmpq) else None
    if whole is not None and whole.q == 1:
        return whole_power(base, int(whole.p))
    if vanishes(base):
        if not ball(exponent).real > 0:
            raise ZeroDivisionError
        return fmpq(0)
    return (logarithm(ball(base)) * ball(exponent)).exp()


def logarithm(value: acb) -> acb:
    return acb(abs(value).log(), argument(value))


def apply(function: str, value: Numeric) -> acb:
    """An elementary function by name. Raises ZeroDivisionError where it has no value."""
    number = ball(value)
    if function == "sqrt":
        result = ball(power(number, fmpq(1, 2)))
    elif function == "log":
        result = logarithm(number)
    elif function in ("abs", "arg", "re", "im"):
        result = acb({"abs": abs(number), "arg": argument(number), "re": number.real, "im": number.imag}[function])
    elif function == "factorial":
        result = (number + 1).gamma()
    elif function in ("asin", "acos") and number.imag.contains(0) and abs(number.real) <= 1:
        result = acb(number.real.asin() if function == "asin" else number.real.acos())
    else:
        result = getattr(number, function)()
    if not result.is_finite():
        raise ZeroDivisionError
    return result
