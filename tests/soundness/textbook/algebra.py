"""Polynomials and partial fractions by hand. `calc` rounds each step."""

import math
import re
from collections import Counter

from tests.soundness.calculator import Unworkable
from tests.soundness.rational import floats, monic_factors
from tests.soundness.reading import read_rational
from tests.soundness.results import Transfer, Z

EXPANDED_DENOMINATOR = re.compile(r"/\([^()]*[zs]\^2|z\^\(-2\)")


def given_transfer(text, calc):
    """The function in a request. Its poles are known only if the request shows them."""
    exact = read_rational(text)
    below = monic_factors(exact.denominator)
    if exact.denominator.degree() == 2 and EXPANDED_DENOMINATOR.search(text):
        below = [floats(exact.denominator)]
    numerator = tuple(map(calc.given, floats(exact.numerator)))
    return quotient(numerator, [tuple(map(calc.given, factor)) for factor in below])


def quotient(numerator, below, variable="z"):
    numerator = trimmed(numerator)
    if len(numerator) == 1:
        return Transfer(numerator[0], (), tuple(below), variable)
    return Transfer(1.0, (numerator,), tuple(below), variable)


def trimmed(coefficients):
    first = next((index for index, value in enumerate(coefficients) if value != 0), -1)
    return tuple(coefficients[first:])


def collect(terms, calc):
    """One coefficient from its terms. A single term is only copied."""
    terms = [term for term in terms if term != 0]
    return terms[0] if len(terms) == 1 else calc.sum(*terms)


def times(first, second, calc):
    if abs(first) == 1 or abs(second) == 1:
        return first * second
    return calc(first * second)


def over(value, divisor, calc):
    return value * divisor if divisor in (1, -1) else calc(value / divisor)


def product(factors, calc):
    result = (1.0,)
    for factor in factors:
        columns = [[] for _ in range(len(result) + len(factor) - 1)]
        for i, first in enumerate(result):
            for j, second in enumerate(factor):
                columns[i + j].append(times(first, second, calc))
        result = tuple(collect(column, calc) for column in columns)
    return result


def add(polynomials, calc):
    length = max(map(len, polynomials))
    rows = [(0.0,) * (length - len(row)) + tuple(row) for row in polynomials]
    return trimmed([collect(column, calc) for column in zip(*rows, strict=True)])


def derivative(coefficients, calc):
    degree = len(coefficients) - 1
    return tuple(times(value, degree - index, calc) for index, value in enumerate(coefficients[:-1])) or (0.0,)


def value_at(coefficients, point, calc):
    return calc.sum(*(value * point**power for power, value in enumerate(reversed(coefficients))))


def numerator_of(transfer, calc):
    return product([*transfer.above, (transfer.gain,)], calc)


def series(first, second, calc):
    return Transfer(times(first.gain, second.gain, calc), first.above + second.above, first.below + second.below)


def parallel(terms, calc):
    """The sum over a common denominator."""
    if len(terms) == 1:
        return terms[0]
    common = Counter()
    for term in terms:
        common |= Counter(term.below)
    numerators = [product([numerator_of(t, calc), *(common - Counter(t.below)).elements()], calc) for t in terms]
    total = quotient(add(numerators, calc), common.elements())
    return Transfer(total.gain, total.above, total.below, terms=tuple(terms))


def solve(coefficients, calc):
    """The roots, by the quadratic formula."""
    match trimmed(coefficients):
        case (_,):
            return []
        case (*rest, 0):
            return [0.0, *solve(rest, calc)]
        case (a, b):
            return [over(-b, a, calc)]
        case (a, b, c):
            discriminant = calc.sum(calc(b * b), -calc(4 * a * c))
            root = calc(math.sqrt(abs(discriminant)))
            if discriminant < 0:
                upper = calc(complex(-b, root) / (2 * a))
                return [upper, upper.conjugate()]
            return [calc((-b + root) / (2 * a)), calc((-b - root) / (2 * a))]
    raise Unworkable("no formula for a cubic")


def cover_up(transfer, calc):
    """The partial fractions as (coefficient, pole, order). Of a complex pair, only the upper pole is listed."""
    numerator = numerator_of(transfer, calc)
    lead = math.prod(factor[0] for factor in transfer.below)
    poles = [pole for factor in transfer.below for pole in solve(factor, calc)]
    fractions = []
    for pole, order in Counter(poles).items():
        if order > 2:
            raise Unworkable("a triple pole")
        if pole.imag < 0:
            continue
        distances = [calc(pole - other) for other in poles if other != pole]
        rest = calc(lead * math.prod(distances))
        highest = calc(value_at(numerator, pole, calc) / rest)
        fractions.append((highest, pole, order))
        if order == 2:
            slope = calc(value_at(derivative(numerator, calc), pole, calc) / rest)
            corrections = [calc(-highest / distance) for distance in distances]
            fractions.append((calc.sum(slope, *corrections).real, pole, 1))
    return [(c if pole.imag else c.real, pole, order) for c, pole, order in fractions if c != 0]


def over_z(transfer, calc):
    """X(z)/z."""
    numerator = numerator_of(transfer, calc)
    if numerator[-1] == 0 and len(numerator) > 1:
        return quotient(numerator[:-1], transfer.below)
    return quotient(numerator, (*transfer.below, Z))


def excess(transfer):
    """How many more poles than zeros."""
    return sum(len(factor) - 1 for factor in transfer.below) - sum(len(factor) - 1 for factor in transfer.above)


def divide(numerator, denominator, count, calc):
    """The first terms of the long division."""
    terms = []
    for index in range(count):
        current = numerator[index] if index < len(numerator) else 0.0
        carried = [-times(a, earlier, calc) for a, earlier in zip(denominator[1:], reversed(terms), strict=False)]
        terms.append(over(collect([current, *carried], calc), denominator[0], calc))
    return tuple(terms)
