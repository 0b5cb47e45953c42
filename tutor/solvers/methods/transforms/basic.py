"""The transforms of the basic sequences: looked up in the table, or summed from the definition."""

from tutor.algebra import pairs
from tutor.algebra.rational import RationalFunction
from tutor.algebra.scalar import ONE
from tutor.algebra.sequence import Term, Wave
from tutor.notation.build import NOUGHT, UNITY, add, compare, equal, multiply, negate, power, subtract, whole
from tutor.notation.sentence import say
from tutor.notation.shape import looks_like
from tutor.notation.tree import Call, Constant, Name, Negative, Node, Power, Quotient, Series, Transform
from tutor.solvers.steps import Rule
from tutor.solvers.steps.derivation import Derivation

TABLE = Rule("table", "Transform table", "Look the basic sequence up in the transform table.")
DEFINITION = Rule("definition", "The definition", "Write out the sum of x(k) z^(-k), and look for a geometric series.")

Z = Name("z")


def _transform(term: Term) -> RationalFunction:
    return RationalFunction(ONE) if term.is_impulse else pairs.basic_transform(term.base, term.wave)


def _wave_forms(work: Derivation, wave: Wave, function: RationalFunction) -> list[Node]:
    """The table's formula at this angle, and with the sine and cosine worked out."""
    angle = work.writer.angle(wave.angle)
    cosine = Call("cos", (angle,))
    top = subtract(Z, cosine) if wave.shape == "cos" else Call("sin", (angle,))
    entry = Quotient(multiply(Z, top), add([power(Z, 2), negate(multiply(whole(2), Z, cosine)), UNITY]))
    worked = work.writer.function(function)
    return [entry] if looks_like(entry, worked) else [entry, worked]


def look_up(work: Derivation, term: Term, target: Transform) -> RationalFunction:
    writer, function = work.writer, _transform(term)
    if term.wave is not None:
        sentence = say(
            "The table gives the transform of a {shape} with the angle {angle} per sample.",
            shape="cosine" if term.wave.shape == "cos" else "sine",
            angle=writer.angle(term.wave.angle),
        )
        work.step(TABLE, sentence, equal(target, *_wave_forms(work, term.wave, function)))
        return function
    entry = (
        "the unit impulse" if term.is_impulse else "the unit step" if term.base == 1 else "an exponential with base {a}"
    )
    sentence = say(f"The table gives the transform of {entry}.", a=writer.scalar(term.base))
    work.step(TABLE, sentence, equal(target, writer.function(function)))
    return function


def from_definition(work: Derivation, term: Term, target: Transform) -> RationalFunction:
    writer, function, index = work.writer, _transform(term), Name(work.writer.index)
    defined = Series(multiply(target.operand, Power(Z, Negative(index))), index.name, NOUGHT)
    if term.is_impulse:
        sentence = say("Only the term at {k} is not zero.", k=equal(index, NOUGHT))
        work.step(DEFINITION, sentence, equal(target, defined, UNITY))
    elif term.wave is None:
        ratio = writer.times(term.base, power(Z, -1))
        sentence = say(
            "The sum is a geometric series with the ratio {ratio}. It converges where {condition}.",
            ratio=ratio,
            condition=compare(Call("abs", (ratio,)), "<", UNITY),
        )
        geometric = Series(Power(ratio, index), index.name, NOUGHT)
        summed: Node = Quotient(UNITY, add([UNITY, negate(ratio)]))
        work.step(DEFINITION, sentence, equal(target, defined, geometric, summed, writer.function(function)))
    else:
        turns = [writer.polar(ONE, term.wave.angle * direction) for direction in (1, -1)]
        front = Quotient(UNITY, whole(2) if term.wave.shape == "cos" else multiply(whole(2), Constant("j")))

        def both(first: Node, second: Node) -> Node:
            return multiply(front, add([first, second if term.wave and term.wave.shape == "cos" else negate(second)]))

        euler = both(
            *(Call("exp", (writer.scaled(term.wave.angle * d, multiply(Constant("j"), index)),)) for d in (1, -1))
        )
        summed = both(*(Quotient(Z, subtract(Z, turn)) for turn in turns))
        sentence = say("By Euler's formula the wave is two exponentials, and the sum of each is a geometric series.")
        work.step(
            DEFINITION,
            sentence,
            equal(target.operand, euler),
            equal(target, summed, *_wave_forms(work, term.wave, function)),
        )
    return function
