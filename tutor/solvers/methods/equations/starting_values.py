"""Bring an equation and its conditions into the form that the one-sided transform takes."""

from dataclasses import dataclass, replace

from tutor.algebra.scalar import ZERO, Scalar, total
from tutor.algebra.sequence import Sequence, Term
from tutor.notation.build import NOUGHT, compare, equal, shifted, whole
from tutor.notation.sentence import Sentence, say
from tutor.notation.shape import looks_like
from tutor.notation.tree import Listing, Name, Node, Signal
from tutor.solvers.methods.equations.initial_value_problem import InitialValueProblem
from tutor.solvers.steps import Rule
from tutor.solvers.steps.derivation import Derivation

AT_REST = Rule("at-rest", "At rest", "With no conditions given, every earlier value is zero.")
MOVE_CONDITIONS = Rule(
    "move-conditions", "Conditions at the start", "Run the equation to get the values next to k = 0."
)
ARRANGE = Rule("arrange", "Arrange the equation", "Put the unknown on the left and the forcing on the right.")

_MOST_SHOWN = 6


@dataclass(frozen=True)
class Prepared:
    """The sum of `own[shift]` · y(k + shift) equals `forcing` for k ≥ 0, from the `known` values."""

    own: dict[int, Scalar]
    forcing: Sequence
    known: dict[int, Scalar]

    def residual(self, k: int) -> Scalar:
        """How far the equation at k is from holding, with a missing value counted as zero."""
        return total(c * self.known.get(k + shift, ZERO) for shift, c in self.own.items()) - self.forcing.value(k)


def prepare(work: Derivation, problem: InitialValueProblem) -> Prepared:
    state = Prepared(problem.own, problem.forcing, dict(problem.conditions))
    order, index = problem.order, Name(problem.index)
    if not state.known:
        state.known.update(dict.fromkeys(range(-order, 0), ZERO))
        if order:
            sentence = say("No condition is given, so the system is at rest before {k}.", k=equal(index, NOUGHT))
            work.step(AT_REST, sentence, _values(work, problem, state, range(-1, -order - 1, -1)))
    elif order:
        _run_to_start(work, problem, state)
    last = max(state.known, default=-1)
    first = min(last - order + 1, 0)
    offset = first - min(state.own)
    state = Prepared({s + offset: c for s, c in state.own.items()}, state.forcing.delayed(-offset), state.known)
    # Values given beyond the order overrule the equation there, as impulses in the forcing would.
    overruled = Sequence(Term.impulse(k, state.residual(k)) for k in range(last - max(state.own) + 1))
    state = replace(state, forcing=state.forcing.between(0) + overruled)
    _show_equation(work, problem, state, offset, bool(overruled.terms))
    return state


def _values(work: Derivation, problem: InitialValueProblem, state: Prepared, indices: range) -> Node:
    return Listing(tuple(equal(Signal(problem.unknown, whole(k)), work.writer.scalar(state.known[k])) for k in indices))


def _run_to_start(work: Derivation, problem: InitialValueProblem, state: Prepared) -> None:
    first, last = min(state.known), max(state.known)
    backwards = first > 0
    shift = min(state.own) if backwards else max(state.own)
    wanted = range(first - 1, -1, -1) if backwards else range(last + 1, 0)
    for k in wanted:
        state.known[k] = -state.residual(k - shift) / state.own[shift]
    if not wanted:
        return
    work.nonzero.append(state.own[shift])
    sentence = say("The conditions lie well before the start, so run the equation forwards from them.")
    if backwards:
        sentence = say(
            "The transform needs the values from {start}, so run the equation backwards to there. "
            "They are only a means: the solution is claimed for {claimed}.",
            start=equal(Name(problem.index), NOUGHT),
            claimed=compare(Name(problem.index), ">=", whole(first)),
        )
    work.step(MOVE_CONDITIONS, sentence, _values(work, problem, state, wanted[-max(problem.order, _MOST_SHOWN) :]))


def _show_equation(
    work: Derivation, problem: InitialValueProblem, state: Prepared, offset: int, overruled: bool
) -> None:
    writer, index = work.writer, Name(problem.index)
    line = compare(writer.samples_of(problem.unknown, state.own), "=", writer.sequence(state.forcing))
    if looks_like(line, problem.typed):
        return
    sentences: list[Sentence] = []
    if problem.input:
        put_in = "Put the input in." if problem.input.starts_early else "Put the input in; it is zero before {k}."
        sentences.append(say(put_in, k=equal(index, NOUGHT)))
    if offset:
        moved = shifted(problem.index, offset)
        sentences.append(
            say("Replace {k} by {moved}, so that the known values start the equation off.", k=index, moved=moved)
        )
    sentences.append(
        say("Collect the unknown on the left. The equation holds for {k}.", k=compare(index, ">=", NOUGHT))
    )
    if overruled:
        sentences.append(say("The impulses make it yield the extra values that were given."))
    work.step(ARRANGE, sum(sentences[1:], sentences[0]), line)
