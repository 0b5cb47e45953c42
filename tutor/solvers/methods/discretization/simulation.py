"""Samples of a continuous response by the matrix exponential: no pole is found, and no fraction expanded."""

from flint import acb, acb_mat

from tutor.algebra.balls import Numeric
from tutor.algebra.points import Point
from tutor.algebra.rational import RationalFunction
from tutor.solvers.methods.discretization.plant import Continuous
from tutor.solvers.verification import all_agree


def sampled_response(system: Continuous, integrations: int, count: int, point: Point) -> list[Numeric]:
    """The response to an impulse, integrated so many times."""
    found: list[Numeric] = [acb(0)] * count
    period = system.period.value.ball(point)
    for delay, piece in system.pieces:
        function = piece.delayed(integrations)
        if function.is_zero:
            continue
        order = function.denominator.degree
        companion = [[acb(column == row + 1) for column in range(order)] for row in range(order - 1)]
        dynamics = acb_mat([*companion, [-function.denominator[n].ball(point) for n in range(order)]])
        output = acb_mat([[function.numerator[n].ball(point) for n in range(order)]])
        samples, advance = system.split_delay(delay)
        state = (dynamics * advance.ball(point)).exp() * acb_mat([[acb(row == order - 1)] for row in range(order)])
        step = (dynamics * period).exp()
        for k in range(samples, count):
            found[k] = found[k] + (output * state)[0, 0]
            state = step * state
    return found


def agrees_when_sampled(system: Continuous, integrations: int, transform: RationalFunction, point: Point) -> bool:
    latest = max(system.split_delay(delay)[0] for delay, _ in system.pieces)
    count = latest + 2 * sum(piece.denominator.degree + integrations for _, piece in system.pieces) + 3
    return all_agree(sampled_response(system, integrations, count, point), transform.samples(range(count), point))
