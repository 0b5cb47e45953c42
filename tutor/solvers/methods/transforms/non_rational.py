"""The table's entries that are not rational, in both directions."""

from dataclasses import replace

from tutor.algebra import functions, pairs
from tutor.algebra.region import Region
from tutor.algebra.scalar import ZERO, total
from tutor.algebra.sequence import Sequence
from tutor.algebra.special import Special, real_form
from tutor.notation.build import NOUGHT, UNITY, add, compare, equal, power, signal, whole
from tutor.notation.reading.special_functions import SpecialFunction
from tutor.notation.reading.special_sequences import SpecialSequence
from tutor.notation.sentence import say
from tutor.notation.shape import looks_like
from tutor.notation.tree import Call, Name, Negative, Node, Power, Quotient, Series, Transform
from tutor.notation.writing.special import entry_sequence, entry_transform
from tutor.solvers.answers import SequenceAnswer, SpecialFunctionAnswer
from tutor.solvers.methods.inversion.lookup import COLLECT
from tutor.solvers.methods.inversion.over_z import invert
from tutor.solvers.methods.transforms.convergence import REGION, pole_radii
from tutor.solvers.methods.transforms.forward import COMBINE, REWRITE, transform_aside
from tutor.solvers.steps import Rule
from tutor.solvers.steps.derivation import Derivation

SERIES = Rule("power-series", "Power series", "Compare with the power series of the exponential or of the logarithm.")

Z = Name("z")


def _show_series(work: Derivation, entries: list[Special]) -> None:
    """Each entry beside its transform, after the series that they come from."""
    writer, x, n = work.writer, Name(work.free_letter("xw")), Name("n" if work.writer.index != "n" else "k")
    series = {
        "exp": equal(Call("exp", (x,)), Series(Quotient(Power(x, n), Call("factorial", (n,))), n.name, NOUGHT)),
        "log": equal(
            Call("log", (Quotient(UNITY, add([UNITY, Negative(x)])),)), Series(Quotient(Power(x, n), n), n.name, UNITY)
        ),
    }
    sentence = say("The defining sum is a known power series, with a multiple of {w} for {x}.", w=power(Z, -1), x=x)
    if any(entry.delay for entry in entries):
        sentence += say("A shift of the index gives a power of {z}.", z=Z)
    items = real_form(entries)
    if any(term.wave for _, term in items):
        sentence += say("By Euler's formula, a wave is the real or the imaginary part of such a series.")
    first = min(0, *(entry.first for entry in entries))
    work.sequences.append(Sequence(replace(term, first=entry.first) for entry, term in items))
    lines = (
        equal(
            Transform(entry_sequence(writer, entry, term, first), writer.index, first),
            entry_transform(writer, entry, term),
        )
        for entry, term in items
    )
    work.step(SERIES, sentence, *(series[family] for family in dict.fromkeys(e.family for e in entries)), *lines)


def transform_special(
    work: Derivation, sequence: SpecialSequence, written: Node
) -> tuple[SpecialFunctionAnswer, Region]:
    writer, items, result = work.writer, real_form(sequence.entries), signal("X", "z")
    first = min(0, *(entry.first for entry in sequence.entries))
    in_table = add(
        [*(entry_sequence(writer, e, term, first) for e, term in items), writer.sequence(sequence.rest, first)]
    )
    if not looks_like(written, in_table):
        sentence = say("Write the sequence as a sum of table terms.")
        if first:
            sentence += say(
                "Those start before {k}, so impulses take their early samples away again.",
                k=equal(Name(writer.index), NOUGHT),
            )
        work.step(REWRITE, sentence, equal(signal("x", writer.index), in_table))
    _show_series(work, sequence.entries)
    rest = pairs.transform(sequence.rest)
    if sequence.rest.terms:
        target = Transform(writer.sequence(sequence.rest, first), writer.index, first)
        transform_aside(work, sequence.rest, target, say("The other terms are ordinary table entries."), COMBINE)
    added = add([*(entry_transform(writer, entry, term) for entry, term in items), writer.function(rest)])
    if len(items) > 1 or sequence.rest.terms:
        work.step(COMBINE, say("Add the terms."), equal(result, added))
    radii = [functions.magnitude(entry.base) if entry.family == "log" else ZERO for entry in sequence.entries]
    region = Region.between(radii + pole_radii(sequence.rest, rest))
    reasons = {
        "exp": "The exponential series converges everywhere but at the origin.",
        "log": "The logarithm's series converges outside the circle through its base.",
    }
    sentences = [say(reasons[family]) for family in dict.fromkeys(entry.family for entry in sequence.entries)]
    work.step(REGION, sum(sentences[1:], sentences[0]), writer.region(region))
    return SpecialFunctionAnswer(result, added, rest, "z", tuple(sequence.entries)), region


def invert_special(work: Derivation, function: SpecialFunction, typed: Node) -> SequenceAnswer:
    writer, items, label = work.writer, real_form(function.entries), signal("x", work.writer.index)
    in_table = add([*(entry_transform(writer, entry, term) for entry, term in items), writer.function(function.rest)])
    if not looks_like(typed, in_table):
        work.step(REWRITE, say("Write the transform as a sum of table entries."), equal(signal("X", "z"), in_table))
    _show_series(work, function.entries)
    rest = Sequence()
    if not function.rest.is_zero:
        name = work.name_signal("X_0", "z", function.rest)
        with work.aside() as substeps:
            rest = invert(work, function.rest, name, "x_0")
        sentence = say("Invert the rational part, {part}, as usual.", part=equal(name, writer.function(function.rest)))
        work.step(COLLECT, sentence, substeps=substeps)
    answer = SequenceAnswer(label, NOUGHT, rest, writer.index, 0, tuple(function.entries))
    early = range(min(0, *rest.edges, *(entry.first for entry in function.entries)), 0)
    first = next((k for k in early if not (rest.value(k) + total(e.value(k) for e in function.entries)).is_zero), 0)
    formulas = [entry_sequence(writer, entry, term, first) for entry, term in items]
    written = add([*formulas, writer.sequence(rest.between(first), first)])
    work.hold_from(first)
    work.step(COLLECT, say("So, for {k}:", k=compare(Name(writer.index), ">=", whole(first))), equal(label, written))
    return replace(answer, written=written, first=first)
