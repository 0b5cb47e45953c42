"""Whether a working shows any step between the problem and the answer."""

from contextlib import suppress

from tutor.algebra.balls import Numeric
from tutor.checking.working.claims import Claims
from tutor.checking.working.knowledge import Key, is_plain
from tutor.checking.working.meanings import (
    Meaning,
)
from tutor.checking.working.names import Option, Slot
from tutor.checking.working.outlines import outline, unscaled
from tutor.errors import TutorError
from tutor.notation.evaluation import Scope
from tutor.notation.printing.plain import to_text
from tutor.notation.tree import (
    IMPULSE,
    STEP,
    Call,
    Limit,
    Name,
    Node,
    Series,
    Signal,
    Transform,
    signals_in,
)

Shown = tuple[list[tuple[Node, Node, bool]], set[str], int]


def _arbitrary(name: str) -> Meaning:
    def at(scope: Scope, argument: Numeric) -> Numeric:
        return scope.point.value(name) + argument / (argument * argument + scope.point.value(f"{name}'"))

    return Meaning(at)


class Progress:
    def __init__(self, claims: Claims) -> None:
        self.claims, self.known = claims, claims.known
        self._statement = self.known.solution.problem.statement
        self._given = {outline(part) for line in self._statement for part in (line, *line.children)}
        self._links: list[tuple[Node, Node, bool]] = []
        self._other_steps = 0
        self._conditions: set[str] = set()
        self._texts: set[str] = set()

    def note_line(self, text: str) -> None:
        self._texts.add(_squeezed(text))

    def note_link(self, left: Node, right: Node, is_identity: bool) -> None:
        self._links.append((left, right, is_identity))

    def note_condition(self, left: Node, right: Node, text: str) -> None:
        if outline(left) != outline(right):
            self._conditions.add(text)

    def note_step(self) -> None:
        """Of a claim that is no single relation, such as a list of poles."""
        self._other_steps += 1

    def shown(self) -> Shown:
        return list(self._links), set(self._conditions), self._other_steps

    def go_back_to(self, shown: Shown) -> None:
        """Forget the pieces of a line that turns out to be the answer as a whole."""
        self._links, self._conditions, self._other_steps = shown

    def restates(self, left: Node, right: Node) -> bool:
        sides = [right] if _is_name(left) else [left, right]
        is_copy = all(outline(side) in self._given and outline(side) not in ("0", "1") for side in sides)
        is_scaled = bool(signals_in(left)) and any(
            unscaled(left, right) == unscaled(*g.children) for g in self._statement
        )
        return is_copy or is_scaled or outline(left, right) in self._given

    @property
    def has_restated(self) -> bool:
        return any(self.restates(left, right) for left, right, _ in self._links)

    def shows_steps(self, answer: Node | None, text: str = "") -> bool:
        """`answer` and `text` are the formula and the text in which the answer was given, if it was."""
        if any(_squeezed(condition) not in _squeezed(text) for condition in self._conditions):
            return True
        return self._other_steps > 0 or any(self._is_step(*link, answer) for link in self._links)

    def _is_step(self, left: Node, right: Node, is_identity: bool, answer: Node | None) -> bool:
        if self.restates(left, right):
            return False
        if answer is not None:
            spent = self._given | {outline(answer)}
            is_label = _is_name(left) or any(left == part.label for part in self.known.solution.parts.values())
            if outline(left, right) == outline(answer) or (
                outline(right) in spent and (is_label or outline(left) in spent)
            ):
                return False
            if not left.names and not signals_in(left) and outline(right) == outline(answer):
                return True
        with suppress(TutorError, ZeroDivisionError):
            return not is_identity or self._bears_on_problem(left, right)
        return True

    def _bears_on_problem(self, left: Node, right: Node) -> bool:
        if outline(left) == outline(right):
            return False
        parts = [*left.walk(), *right.walk()]
        letters = {part.name.lower() for part in parts if isinstance(part, Signal)}
        is_bare = all(isinstance(part, Signal | Name | Transform | Call) for part in parts)
        if len(letters) == 1 and is_bare and signals_in(left) and signals_in(right):
            return False  # X(z) = Z{x(k)} says only what the names mean.
        if any(isinstance(part, Transform | Limit | Series) for part in parts):
            return True
        claims, free = self.claims, self.known.variables | self.known.parameters | {STEP, IMPULSE}
        named = [slot for slot in claims.trials.slots(left, right) if slot[0] not in free]
        variables = claims.trials.variables_in(left, right)
        if {"s", "z"} <= variables:
            return True
        if any(self._is_tied((name, variable)) for name, own in named for variable in own or ("", "z")):
            # What holds whatever the names stand for says nothing about them.
            anything: dict[Slot, Option | None] = {slot: Option((slot[0], ""), _arbitrary(slot[0])) for slot in named}
            return not claims.trials.best(left, right, anything)[0].holds
        for variable in variables & {"z", "s"}:
            return any(claims.roots.has_root_in(side, variable) for side in (left, right) if is_plain(side))
        return any(isinstance(part, Call) for part in parts)

    def _is_tied(self, key: Key) -> bool:
        """Whether a name has to do with the problem, and is not just made up."""
        own = self.claims.names.own.get(key)
        if own is not None and own.formula is not None and self.claims.roots.has_root_in(own.formula, key[1] or "z"):
            return True
        keys = {key, *(own.rests_on if own else ())}
        is_solved = any(self.claims.definitions.is_solved(name) for name, _ in keys)
        return is_solved or any(one in self.known.meanings or self.known.is_public(one) for one in keys)

    def repeats_solution(self, part: str) -> bool:
        """Whether the solution ends in a sentence or a table, and the working has all of its lines up to there."""
        solution = self.known.solution
        steps = solution.steps_for([part])
        lines = [line for step in steps for line in step.lines]
        return bool(lines) and all(_squeezed(to_text(line, board=True)) in self._texts for line in lines)


def _is_name(side: Node) -> bool:
    return isinstance(side, Name) or (isinstance(side, Signal) and isinstance(side.argument, Name))


def _squeezed(text: str) -> str:
    return "".join(text.replace("≈", "=").replace("*", "").split())
