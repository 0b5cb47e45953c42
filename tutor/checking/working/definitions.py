"""The names that a student brings in. A definition is never wrong, but one that nothing bears out stays unchecked."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from tutor.algebra.balls import Numeric
from tutor.checking.working.comparing import Fit, equality_fit
from tutor.checking.working.findings import HOLDS, Finding, unknown_name
from tutor.checking.working.formulas import free_names
from tutor.checking.working.knowledge import Key
from tutor.checking.working.meanings import (
    Meaning,
    formula_meaning,
    function_meaning,
)
from tutor.checking.working.modes import partial_sums
from tutor.checking.working.operations import Known, number_node, roundings_in
from tutor.checking.working.trials import Reading, Trials
from tutor.errors import TutorError, UnsupportedError
from tutor.notation.build import NOUGHT
from tutor.notation.evaluation import Scope
from tutor.notation.tree import IMPULSE, STEP, Name, Node, Product, Quotient, Signal, signals_in
from tutor.solvers.answers import EquationAnswer, FunctionAnswer, RangeAnswer


class Definitions:
    def __init__(self, trials: Trials) -> None:
        self.trials, self.names, self.known = trials, trials.names, trials.names.known
        self.unused: dict[Key, Meaning] = {}
        """Definitions that no other line has borne out yet."""
        self.is_announced = False
        """The words before the clause at hand say that it is a definition."""
        self.used_later = ""
        """What the later lines have to the right of an equals sign."""
        self._solved: set[str] = set()

    def is_solved(self, name: str) -> bool:
        """Whether a constant got its value from an identity, as the A of partial fractions does."""
        return name in self._solved

    def subject(self, left: Node, right: Node) -> Key | None:
        """The name that an equality could be defining."""
        key = self._key(left)
        if key is None or key[0] in self.known.variables | self.known.parameters | {IMPULSE}:
            return None
        name, variable = key
        if any(slot[0] == name and variable in (slot[1] or ("",)) for slot in self.trials.slots(right)):
            return None
        if not variable and key not in self.names.own and self._is_signal_without_argument(name, right):
            return None
        if self._is_open_input(key, right) or self._is_taken_over(key, right):
            return key
        if name == STEP or (name in self._solved and not variable):
            return None
        if key in self.names.own:
            is_settled = self.names.is_the_solutions(key) and len(self.known.meanings[key]) == 1
            return None if is_settled else key
        return None if self.names.is_sure(key) or key in self.known.public else key

    def _key(self, left: Node) -> Key | None:
        if isinstance(left, Quotient) and isinstance(left.top, Signal) and left.bottom == left.top.argument:
            left = left.top
        if isinstance(left, Name):
            return left.name, ""
        if not isinstance(left, Signal) or not isinstance(left.argument, Name):
            return None
        variables = self.names.slot(left)[1]
        return (left.name, left.argument.name) if variables == (left.argument.name,) else None

    def _is_signal_without_argument(self, name: str, right: Node) -> bool:
        variables = free_names(right) & self.known.variables
        return any(self.names.is_sure((name, variable)) for variable in variables)

    def _is_taken_over(self, key: Key, right: Node) -> bool:
        """Whether the student uses one of the problem's names otherwise. Some books call the open loop G_0."""
        is_product = isinstance(right, Product) and all(isinstance(f, Name | Signal) for f in right.factors)
        is_short_name = "_" in key[0] and is_product and key[0] in self.used_later
        return bool(key[1]) and key[0] != STEP and (self.is_announced or is_short_name)

    def _is_open_input(self, key: Key, right: Node) -> bool:
        system = self.known.system
        is_plain = all(signal.name in (STEP, IMPULSE) for signal in signals_in(right))
        return system is not None and is_plain and key in ((system.source.upper(), "z"), (system.source, system.index))

    def define(self, key: Key, left: Node, right: Node) -> Finding:
        if isinstance(left, Quotient):
            right = Product((left.bottom, right))
        reading = next(self.trials.readings(right))
        for (name, variables), option in reading.options.items():
            is_given = name in self.known.variables | self.known.parameters | {key[1], "w"}
            if option is None and not variables and not is_given:
                self.names.own.pop(key, None)
                return unknown_name(name)
        meaning = self._meaning(key, right, reading)
        self.names.define(key, meaning)
        if self.known.system is not None and self._is_open_input(key, right):
            self._drive(self.known.system, key)
        # What is made of the problem's own signals, as L(z) = D(z)G(z) is, is only a short name for them.
        is_short_name = any(option.key[1] for option in reading.chosen) and key not in self.known.meanings
        self.unused.pop(key, None)
        if not is_short_name and not self.is_known(key, reading.sides[0]):
            self.unused[key] = meaning
        return HOLDS

    def _meaning(self, key: Key, right: Node, reading: Reading) -> Meaning:
        tree, variable = reading.sides[0], key[1]
        at = formula_meaning(tree, variable).at
        if variable == self.known.index and not self.known.is_two_sided:
            at = self.known.sequence(tree, 0).at
        formula = None
        with suppress(TutorError):
            formula = self.names.written_out(right)
        return Meaning(
            at,
            formula,
            variables=tree.names & self.known.variables - {variable},
            roundings=roundings_in(tree),
            is_series=any(option.meaning.is_series for option in reading.chosen),
            rests_on=frozenset(k for option in reading.chosen for k in (option.key, *option.meaning.rests_on)),
        )

    def _drive(self, system: EquationAnswer, key: Key) -> None:
        """Once the student chooses the input that the problem leaves open, the output is the response to it."""
        self.names.own.pop((key[0].swapcase(), "z" if key[1] != "z" else system.index), None)
        source = self.names.meanings((system.source.upper(), "z"))[0]

        def at(scope: Scope, z: Numeric) -> Numeric:
            return system.transfer.at(z, scope.point) * source.at(scope, z)

        self.names.define((system.output.upper(), "z"), Meaning(at, rests_on=frozenset([key])))

    def is_known(self, key: Key, tree: Node) -> bool:
        """Whether it is something that the solution has too, under whatever name."""
        scopes = [self.trials.scope(0, place).with_value(self.known.index, place) for place in range(5)]
        for other in self._counterparts(key, tree):
            with suppress(UnsupportedError):
                if equality_fit(other, tree, scopes).holds:
                    return True
        return False

    def _counterparts(self, key: Key, tree: Node) -> Iterator[Node]:
        name, variable = key
        variable = variable or min(tree.names & self.known.variables, default="")
        for (other, own), meanings in self.known.meanings.items():
            is_kin = other.partition("_")[0] == name.partition("_")[0]
            if key in self.known.meanings:
                is_comparable = is_kin and other[-1].isdigit() and not variable
            else:
                # A constant with a capital is a residue or a gain, and no pole.
                is_comparable = bool(variable) or not (name[0].isupper() and other[0].islower() and other[-1].isdigit())
            if own == variable and is_comparable:
                yield from (Known(meaning, Name(own) if own else NOUGHT) for meaning in meanings)
        if key in self.known.meanings:
            return
        if variable in ("", self.known.index) and name[0].islower():
            yield from (Known(meaning, Name(self.known.index)) for meaning in partial_sums(self.known.solution))
        for answer in self.known.solution.parts.values():
            if isinstance(answer, RangeAnswer) and not variable:
                yield from (number_node(end) for interval in answer.intervals for end in interval if end is not None)
            if isinstance(answer, FunctionAnswer) and answer.variable == variable:
                for polynomial in (answer.function.numerator, answer.function.denominator):
                    yield Known(function_meaning(polynomial), Name(variable))

    def note_solved(self, constants: Mapping[str, Meaning]) -> None:
        for name, meaning in constants.items():
            self.names.define((name, ""), meaning)
            self.unused.pop((name, ""), None)
            self._solved.add(name)

    def accept(self, fit: Fit, reading: Reading, left: Node, right: Node) -> Finding:
        """Take note of an equality that holds in one reading."""
        self._note_use(reading, left, right)
        if fit is Fit.ROUNDED:
            self.carry(left, right)
        return replace(HOLDS, is_rounded=fit is Fit.ROUNDED)

    def _note_use(self, reading: Reading, left: Node, right: Node) -> None:
        """A true line bears out the definitions that it uses, and shows how its other names are meant."""
        has_variable = bool((free_names(left) | free_names(right)) & self.known.variables)
        is_repeat = self._key(left) in self.names.own and len(reading.chosen) == 1
        for option in reading.chosen:
            key = option.key
            if not is_repeat:
                for used in (key, *option.meaning.rests_on):
                    self.unused.pop(used, None)
            if key in self.names.own or self.names.is_sure(key) or key[0] in self.known.variables | {STEP}:
                continue
            if option.meaning in self.known.meanings.get(key, []) and left != right:
                self.names.own[key] = option.meaning
                if not key[1] and has_variable and not option.meaning.variables:
                    self._solved.add(key[0])

    def carry(self, left: Node, right: Node) -> None:
        """Later lines may be worked out from the rounded numbers of this one."""
        key = self._key(left)
        if key is None or any(slot[0] == key[0] for slot in self.trials.slots(right)):
            return
        value = Product((left.bottom, right)) if isinstance(left, Quotient) else right
        reading = next(self.trials.readings(value))
        self.names.carried[key] = replace(self._meaning(key, value, reading), roundings=())
