"""Mistakes on the way from a transform to partial fractions and to a sequence."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations

from tutor.algebra import pairs
from tutor.algebra.expansion import PolePart, expand
from tutor.algebra.rational import RationalFunction, sum_of
from tutor.algebra.scalar import ZERO, total
from tutor.algebra.sequence import Sequence, Term, Wave
from tutor.solvers.answers import ExpansionAnswer, SequenceAnswer
from tutor.solvers.mistakes import catalogue as known
from tutor.solvers.mistakes.catalogue import Misconception, Mistakes

# Beyond this, trying every term on its own costs more than it is likely to find.
_MOST_TERMS = 6


def _changed(
    terms: Iterable[Term], change: Callable[[Term], Iterable[Term]], applies: Callable[[Term], object]
) -> Iterator[Sequence]:
    """With the change made to all the terms that it applies to, and then to each pole's alone."""
    everything = list(terms)
    chosen = [term for term in everything if applies(term)]
    groups = [chosen] if chosen else []
    for term in chosen:
        own = [other for other in chosen if other.base == term.base]
        groups += [own] if own not in groups else []
    for group in groups:
        yield Sequence(new for term in everything for new in (change(term) if term in group else [term]))


def _shifted(term: Term, samples: int) -> list[Term]:
    """The formula at k + samples, on the window that it had."""
    return replace(term, first=term.origin - samples).on_window(term.first, term.last)


def _with_wave(term: Term, change: Callable[[Wave], Wave]) -> list[Term]:
    return [replace(term, wave=term.wave and change(term.wave))]


def _slips(sequence: Sequence, first: int) -> Iterator[tuple[Misconception, Iterable[Sequence]]]:
    terms = sequence.as_steps().terms

    def lasts(term: Term) -> bool:
        return not term.is_impulse

    has_no_z = any(term.is_impulse or term.origin > first for term in terms)
    yield (
        known.STEP_MISSING,
        _changed(terms, lambda t: t.on_window(first, None), lambda t: lasts(t) and t.origin > first),
    )
    yield known.IMPULSE_MISSING, _changed(terms, lambda _: [], lambda t: t.is_impulse and any(map(lasts, terms)))
    yield known.FACTOR_Z_IGNORED if has_no_z else known.INDEX_OFF_BY_ONE, [sequence.delayed(-1).between(first)]
    yield (
        known.REPEATED_ENTRY,
        _changed(terms, lambda t: [replace(t, coefficient=t.coefficient * t.base)], lambda t: t.power == 1),
    )
    yield known.POLE_SIGN, _changed(terms, lambda t: [replace(t, base=-t.base)], lambda t: lasts(t) and not t.wave)
    for samples in (1, -1):
        yield known.INDEX_OFF_BY_ONE, _changed(terms, partial(_shifted, samples=samples), lasts)
    yield known.INDEX_OFF_BY_ONE, [sequence.delayed(1)]
    if sequence.value(first).is_zero:  # Each leading zero is a sample by which the start can be mistaken.
        yield known.INDEX_OFF_BY_ONE, [sequence.delayed(2)]
    for a, b in combinations([term for term in terms if lasts(term)], 2):
        swapped = [replace(a, coefficient=b.coefficient), replace(b, coefficient=a.coefficient)]
        yield known.RESIDUES_SWAPPED, [sequence - Sequence([a, b]) + Sequence(swapped)]
    yield known.REPEATED_AS_SIMPLE, _changed(terms, lambda _: [], lambda t: t.power)
    yield known.REPEATED_AS_SIMPLE, _changed(terms, lambda t: [replace(t, power=0)], lambda t: t.power)
    yield known.PAIR_FACTOR, _changed(terms, lambda t: [replace(t, coefficient=t.coefficient / 2)], lambda t: t.wave)
    yield (
        known.PAIR_PHASE,
        _changed(terms, lambda t: _with_wave(t, lambda w: replace(w, angle=-w.angle)), lambda t: t.wave),
    )
    yield known.PAIR_RADIUS, _changed(terms, lambda t: [replace(t, base=t.base * t.base)], lambda t: t.wave)
    yield known.SINE_FOR_COSINE, _changed(terms, lambda t: _with_wave(t, other_shape), lambda t: t.wave)
    yield known.RESIDUE_SIGN, _changed(terms, lambda t: [replace(t, coefficient=-t.coefficient)], lasts)


def other_shape(wave: Wave) -> Wave:
    return replace(wave, shape="sin" if wave.shape == "cos" else "cos")


def sequence_mistakes(answer: SequenceAnswer) -> Mistakes:
    sequence = answer.sequence
    if answer.special or len(sequence.terms) > _MOST_TERMS:
        return
    if answer.first is None:
        left = Sequence(term for term in sequence.terms if term.first is None)
        yield known.SIDE_IGNORED, replace(answer, sequence=sequence - left + left.continued_right())
        yield known.LEFT_SIGN, replace(answer, sequence=sequence - left - left)
        return
    for mistake, sequences in _slips(sequence, answer.first):
        yield from ((mistake, replace(answer, sequence=wrong)) for wrong in sequences)


def from_transform(answer: SequenceAnswer, transform: RationalFunction) -> SequenceAnswer:
    """What inverting a wrong transform without a further slip gives."""
    return replace(answer, sequence=pairs.inverse(transform.reduced()).between(answer.first))


def expansion_mistakes(answer: ExpansionAnswer) -> Mistakes:
    expansion = expand(answer.function)
    parts = expansion.parts

    def with_parts(changed: dict[int, PolePart]) -> ExpansionAnswer:
        fractions = (fraction for n, part in enumerate(parts) for fraction in changed.get(n, part).fractions())
        return replace(
            answer, function=sum_of([RationalFunction.ratio(expansion.polynomial), *(f.function() for f in fractions)])
        )

    if len(parts) > _MOST_TERMS:
        return
    if expansion.polynomial:
        yield (
            known.POLYNOMIAL_PART,
            replace(answer, function=answer.function - RationalFunction.ratio(expansion.polynomial)),
        )
    for (m, a), (n, b) in combinations(enumerate(parts), 2):
        yield (
            known.RESIDUES_SWAPPED,
            with_parts({m: replace(a, coefficients=b.coefficients), n: replace(b, coefficients=a.coefficients)}),
        )
    yield (
        known.POLE_SIGN,
        with_parts({n: replace(p, pole=replace(p.pole, value=-p.pole.value)) for n, p in enumerate(parts)}),
    )
    for n, part in enumerate(parts):
        yield (
            known.RESIDUE_SIGN,
            with_parts({n: replace(part, coefficients=tuple(-value for value in part.coefficients))}),
        )
        if len(part.coefficients) > 1:
            highest = part.coefficients[-1]
            for kept in ((highest,), (*[ZERO] * (len(part.coefficients) - 1), highest), (total(part.coefficients),)):
                yield known.REPEATED_AS_SIMPLE, with_parts({n: replace(part, coefficients=kept)})
