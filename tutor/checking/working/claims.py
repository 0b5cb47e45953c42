"""Whether one equality or inequality of a working follows from the problem."""

from contextlib import suppress
from dataclasses import replace

from tutor.checking.working.comparing import Fit, is_ordered
from tutor.checking.working.conditions import MODULUS, Conditions
from tutor.checking.working.definitions import Definitions
from tutor.checking.working.equations import Equations
from tutor.checking.working.findings import HOLDS, TOO_COARSE, Finding, unchecked, unknown_name, wrong
from tutor.checking.working.knowledge import GAIN
from tutor.checking.working.names import Option
from tutor.checking.working.roots import Roots
from tutor.checking.working.templates import Templates
from tutor.checking.working.trials import Trials
from tutor.errors import UnsupportedError
from tutor.notation.tree import (
    IMPULSE,
    STEP,
    Evaluated,
    Limit,
    Node,
    Number,
    Sum,
    signals_in,
)

_UNEQUAL = wrong("Its two sides are not equal.")
_LATE_START = 6


class Claims:
    """Judges relations in turn, and remembers what each one introduces."""

    def __init__(self, trials: Trials) -> None:
        self.trials, self.names, self.known = trials, trials.names, trials.names.known
        self.roots = Roots(trials)
        self.conditions = Conditions(trials, self.roots)
        self.definitions = Definitions(trials)
        self.templates = Templates(self.definitions)
        self.equations = Equations(self.roots, self.conditions)
        self.is_identity = True
        """Whether the last equality that held did so for all values of its variables."""

    def equality(self, left: Node, right: Node) -> Finding:
        self.is_identity = True
        if self.definitions.subject(left, right) is None and self.definitions.subject(right, left) is not None:
            left, right = right, left
        subject = self.definitions.subject(left, right)
        try:
            fit, reading = self.trials.best(left, right)
        except UnsupportedError:
            unknown = next(
                (s for s in signals_in(Sum((left, right))) if not self.names.options(self.names.slot(s))), None
            )
            if unknown is not None and (subject is None or unknown in right.walk()):
                return unknown_name(unknown.name, unknown.position)
            if subject is None:
                raise
            return self.definitions.define(subject, left, right)
        if fit.holds:
            return self.definitions.accept(fit, reading, left, right)
        if subject is not None and not self.equations.is_equation(left, right):
            return self.definitions.define(subject, left, right)
        outcome = self.templates.judge(left, right)
        if outcome is None:
            outcome = self.equations.judge(left, right)
            self.is_identity = outcome is None
        if outcome is not None:
            return outcome
        return TOO_COARSE if fit is Fit.DOUBTFUL else self._doubt(left, right) or self._blamed(left, right)

    def _blamed(self, left: Node, right: Node) -> Finding:
        """If a line is false with an untested definition, and true with the solution's, the slip lies there."""
        for slot in self.trials.slots(left, right):
            for key in ((slot[0], variable) for variable in slot[1] or ("",)):
                ours = self.known.meanings.get(key, []) if key in self.definitions.unused else []
                if any(self.trials.best(left, right, {slot: Option(key, meaning)})[0].holds for meaning in ours):
                    return replace(wrong("It does not agree with what later lines make of it."), culprit=key)
        return _UNEQUAL

    def _doubt(self, left: Node, right: Node) -> Finding | None:
        """Why a line that is false as we read it may still be true as it is meant."""
        if unsure := self.trials.unsure(left, right):
            place = next(p for side in (left, right) for p in side.walk() if getattr(p, "name", "") == unsure[0])
            return unknown_name(unsure[0], place.position)
        for part in (*left.walk(), *right.walk()):
            is_delicate = isinstance(part, Limit) or (isinstance(part, Evaluated) and signals_in(part))
            if is_delicate and any(isinstance(n, Number) and len(n.digits or "") > 4 for n in part.walk()):
                return unchecked("A limit at a rounded pole is not checked.")
        variables = self.trials.variables_in(left, right)
        if {"s", "z"} <= variables and not ({("s", ""), ("z", "")} & self.known.meanings.keys()):
            return unchecked("It does not say how s and z are related.")
        if {"t", self.known.index} <= variables or (variables == {GAIN} and not signals_in(Sum((left, right)))):
            return unchecked("It holds for some values only.") if self.equations.is_equation(left, right) else None
        return self._holds_later(left, right)

    def _holds_later(self, left: Node, right: Node) -> Finding | None:
        """A recurrence is often written without the impulses that start it."""
        samples = {s for s in signals_in(Sum((left, right))) if self.known.index in s.argument.names}
        named = [sample.name for sample in samples if sample.name not in (STEP, IMPULSE)]
        if self.trials.first_index is not None or self.known.system or len(named) == len(set(named)):
            return None
        self.trials.first_index = _LATE_START + max(self.known.edges, default=0)
        try:
            fit, _ = self.trials.best(left, right)
        finally:
            self.trials.first_index = None
        return unchecked("It holds only from some index on. Say from which.") if fit.holds else None

    def inequality(self, left: Node, operator: str, right: Node, of_term: bool = False) -> Finding:
        variables = self.trials.variables_in(left, right)
        if MODULUS in (left, right) and variables == {"z"}:
            return self.conditions.region(left, operator, right, of_term)
        is_on_gain = self.known.has_gain and variables <= {GAIN} and (variables or signals_in(Sum((left, right))))
        if is_on_gain and not self.trials.unsure(left, right):
            return self.conditions.gain(left, operator, right)
        if variables:
            return unchecked("This inequality is not checked.")
        for reading in self.trials.readings(left, right):
            is_generic = any(
                option is None and name not in self.known.parameters for (name, _), option in reading.options.items()
            )
            first, second = reading.sides
            with suppress(ZeroDivisionError, UnsupportedError):
                scopes = self.trials.scopes((left, right), reading)
                if not is_generic and all(is_ordered(first, operator, second, scope) for scope in scopes):
                    return HOLDS
        if (left.names | right.names) & self.known.parameters:
            return unchecked("Whether it holds depends on the parameters.")
        return self._doubt(left, right) or wrong("This inequality is false.")
