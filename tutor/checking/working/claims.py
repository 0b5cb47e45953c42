"""Whether one equality of a working follows from the problem."""

from contextlib import suppress
from dataclasses import replace

from tutor.algebra.rational import RationalFunction
from tutor.algebra.roots import roots_of
from tutor.checking.diagnosis import closeness_to, diagnose
from tutor.checking.registry import type_of
from tutor.checking.rounding.levels import Level
from tutor.checking.typed import Typed
from tutor.checking.verdict import EXACTLY_RIGHT, NOT_DECIDED, Status, Verdict
from tutor.checking.working.knowledge import ANY_INPUT, FORWARD, INVERSE, Knowledge
from tutor.checking.working.unknowns import is_linear, solve_constants, solved_for
from tutor.errors import ProblemError, UnsupportedError
from tutor.notation.build import NOUGHT, equal
from tutor.notation.plain import to_text
from tutor.notation.reading.rationals import read_rational
from tutor.notation.reading.scalars import read_scalar
from tutor.notation.tree import (
    IMPULSE,
    STEP,
    Name,
    Negative,
    Node,
    Quotient,
    Relation,
    Signal,
    Sum,
    signals_in,
)
from tutor.solvers.answers import Answer, FunctionAnswer, NumberAnswer, SequenceAnswer, SpecialFunctionAnswer
from tutor.solvers.solution import Solution

_Z, _S = Name("z"), Name("s")
_OPERATORS = {FORWARD, INVERSE, STEP, IMPULSE}


def _difference(left: Node, right: Node) -> Node:
    return Sum((left, Negative(right)))


def _match(typed: Typed, expected: Answer) -> Verdict | None:
    found = type_of(expected).compare(typed)
    if found is None:
        return NOT_DECIDED
    return EXACTLY_RIGHT if found.level <= Level.COARSE else None


def _is_match(typed: Typed, expected: Answer) -> bool:
    return closeness_to(typed, expected).level <= Level.COARSE


class Claims:
    """Judges equalities in turn, and remembers what each one introduces."""

    def __init__(self, solution: Solution, tolerance: float) -> None:
        self.solution, self.known, self._share = solution, Knowledge(solution), tolerance
        self._own_constants: set[str] = set()

    def judge(self, left: Node, right: Node, first_index: int | None) -> Verdict:
        known, line = self.known, equal(left, right)
        if any(isinstance(part, Relation) for side in (left, right) for part in side.walk()):
            raise UnsupportedError("Only equalities are checked.")
        samples = {sample.name for sample in signals_in(line) if known.index in sample.argument.names}
        if known.system is not None and known.system.output in samples and not line.names & {"z"}:
            return self._compared(line, known.system)
        if isinstance(left, Signal) and isinstance(left.argument, Name) and left.name not in known.names | _OPERATORS:
            known.define(left, known.resolved(right))
            return EXACTLY_RIGHT
        taken = known.constants.keys() | self.solution.problem.given.parameters | {known.index, "z", "s"}
        if isinstance(left, Name) and left.name not in taken and right.names & {known.index, "z", "s"}:
            known.constants[left.name] = known.resolved(right)  # A short name for a formula.
            return EXACTLY_RIGHT
        first = known.first_index(line) if first_index is None else first_index
        verdict = self._with_constants(left, right, first)
        if verdict.status is Status.INCORRECT and signals_in(left) and right.names & self._own_constants:
            # A second expansion may use the same letters again.
            before = dict(known.constants)
            known.constants = {n: v for n, v in before.items() if n not in right.names & self._own_constants}
            with suppress(UnsupportedError):
                if right.names & {"z"} and self._with_constants(left, right, first).status is Status.CORRECT:
                    return EXACTLY_RIGHT
            known.constants = before
        return verdict

    def _with_constants(self, left: Node, right: Node, first: int | None) -> Verdict:
        known = self.known
        both = _difference(known.resolved(left), known.resolved(right))
        variables = both.names & {known.index, "z", "s"} - self.solution.problem.given.parameters
        names = sorted(both.names - variables - self.solution.problem.given.parameters)
        if names:
            variable = min(variables, default="z")
            start = (first or 0) if variable == known.index else None
            values = solve_constants(both, list(map(Name, names)), variable, start, self.solution.points[0])
            known.constants |= {name: known.writer.scalar(value) for name, value in zip(names, values, strict=True)}
            self._own_constants |= set(names)
        if left == _S and variables == {"s", "z"}:
            return self._substitution(known.resolved(right))
        if len(variables) > 1:
            return Verdict(Status.INCORRECT, f"It mixes {' and '.join(sorted(variables))} in one equality.")
        verdict = self._identity(left, right, min(variables, default=None), first)
        seeks_roots = variables == {"z"} and (left == _Z or right == NOUGHT) and not signals_in(equal(left, right))
        if verdict.status is Status.INCORRECT and seeks_roots and self._names_roots(read_rational(both, "z")):
            return EXACTLY_RIGHT
        return verdict

    def _typed(self, tree: Node) -> Typed:
        return Typed(tree, self.solution.points, self._share)

    def _compared(self, tree: Node, expected: Answer) -> Verdict:
        typed = self._typed(tree)
        verdict = _match(typed, expected)
        if verdict is not None:
            return verdict
        part = next((name for name, answer in self.solution.parts.items() if answer is expected), None)
        return Verdict.explained(
            type_of(expected).evidence(typed), (part and diagnose(self.solution, part, typed)) or None
        )

    def _identity(self, left: Node, right: Node, variable: str | None, first: int | None) -> Verdict:
        known = self.known
        sides = [known.resolved(side) for side in (left, right)]
        expected = self._as_answer(sides[0], variable, first)
        verdict = _match(self._typed(sides[1]), expected)
        if verdict is not None:
            return verdict
        for part in self.solution.parts.values():
            # Solved for a part, the line can be told what is wrong with it, and rounded on both of its sides.
            if isinstance(part, FunctionAnswer | SequenceAnswer) and isinstance(part.label, Signal):
                solved = self._solved(_difference(left, right), part.label)
                if solved is not None:
                    outcome = self._compared(solved, part)
                    lead = "" if left == part.label else f"Solve it for {to_text(part.label)}. "
                    is_right = outcome.status is Status.CORRECT and isinstance(part, FunctionAnswer)
                    if is_right or outcome.status is Status.INCORRECT:
                        return outcome if is_right else replace(outcome, feedback=lead + outcome.feedback)
        if known.system is not None:
            output = self._solved(_difference(left, right), Signal(known.system.output.upper(), _Z))
            wanted = FunctionAnswer(None, NOUGHT, known.system.transfer, "z")
            if output is not None and _is_match(self._typed(Quotient(output, ANY_INPUT)), wanted):
                return EXACTLY_RIGHT
        if isinstance(expected, SequenceAnswer):
            return Verdict(Status.INCORRECT, type_of(expected).evidence(self._typed(sides[1])))
        return Verdict(Status.INCORRECT, "Its two sides are not equal.")

    def _solved(self, difference: Node, unknown: Signal) -> Node | None:
        others = [s for s in signals_in(difference) if s != unknown and s.name.lower() == unknown.name.lower()]
        if unknown not in difference.walk() or any(s.argument.names for s in others):
            return None
        if not is_linear(difference, [unknown]):
            return None
        left, right = difference.children
        if left == unknown and unknown not in right.walk():
            return self.known.resolved(right.children[0])
        if unknown.argument != _Z:
            return None
        solved = self.known.resolved(solved_for(difference, unknown))
        with suppress(ZeroDivisionError, ProblemError, UnsupportedError):
            return self.known.writer.function(read_rational(solved, "z").reduced())
        return None

    def _as_answer(self, tree: Node, variable: str | None, first: int | None) -> Answer:
        if variable is None:
            return NumberAnswer(None, tree, read_scalar(tree))
        if variable == self.known.index:
            sequence = self._typed(tree).sequence(variable, first)
            return SequenceAnswer(None, tree, sequence.rest, variable, first, tuple(sequence.entries))
        function = self._typed(tree).function(variable)
        return SpecialFunctionAnswer(None, tree, function.rest, variable, tuple(function.entries))

    def _substitution(self, rule: Node) -> Verdict:
        """A line s = f(z) follows if it turns the continuous system into the discrete one, or back."""
        functions = self.known.functions
        pairs = [[tree for (_, own), tree in functions.items() if own == variable] for variable in "sz"]
        if not all(pairs):
            raise UnsupportedError("The problem has no function of s.")
        wanted = FunctionAnswer(None, NOUGHT, read_rational(pairs[1][0], "z"), "z")
        if _is_match(self._typed(pairs[0][0].substitute({"s": rule})), wanted):
            return EXACTLY_RIGHT
        return Verdict(Status.INCORRECT, "This is not the substitution of the method that is asked for.")

    def _names_roots(self, function: RationalFunction) -> bool:
        """A line such as z^2 - z - 1 = 0 or z = 2 is no identity: it follows if its roots are poles or zeros."""
        known = [read_rational(tree, "z") for (_, own), tree in self.known.functions.items() if own == "z"]
        factors = [factor for one in known for factor in (*one.top_factors, *one.bottom_factors)]
        points = [root.value for factor in factors for root in roots_of([factor])]
        typed = self._typed(NOUGHT)
        roots = [root.value for root in roots_of(function.reduced().top_factors)]
        return bool(roots) and all(root.is_zero or any(typed.passes_for(root, p) for p in points) for root in roots)
