"""How close a typed answer is to a key that it does not equal."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from itertools import islice
from typing import Generic, Protocol, TypeVar

from tutor.algebra.points import Point
from tutor.checking.rounding import carried
from tutor.checking.rounding.behaviour import Behaviour
from tutor.checking.rounding.digits import ENOUGH_DIGITS, Literal, has_arithmetic, has_unit, working_digits
from tutor.checking.rounding.numbers import NOISE, Entry, Quantity, Reading, in_order_of, is_within, readings
from tutor.checking.typed import Typed
from tutor.errors import GrowthError, ProblemError, UnsupportedError

Value = TypeVar("Value")
Measure = TypeVar("Measure")

_NO_VALUE = (UnsupportedError, GrowthError, ProblemError, ZeroDivisionError)
_PLAINEST_WAYS = 3
# By these factors a behaviour may differ through rounding alone and still count as shown.
_WIDEST_FACTOR = 2
_WIDEST_FACTOR_OF_SHORT_KEY = 1.1
_ROUNDED_STEPS = 4
"""How many roundings of a working may add up in one number."""


class Level(IntEnum):
    EXACT = 0
    ROUNDED = 1
    """Right: rounded to enough digits, or within the tolerance."""
    COARSE = 2
    """A right working could end in it, by two digits or by rounding carried too far. That does not show it right."""
    ROUGH = 3
    """The same, but only by rounding to one digit."""
    OFF = 4


_FEWEST_DIGITS = {Level.ROUNDED: ENOUGH_DIGITS, Level.COARSE: 2, Level.ROUGH: 1}
# Digits excuse no more than this share, or 1000.0 - 999.0 would pass for anything.
_MOST_EXCUSED = {Level.ROUNDED: 0.0125, Level.COARSE: 0.1, Level.ROUGH: 0.34}


class Described(Protocol[Value]):
    """What a type of answer provides, to have its rounded answers judged."""

    key: Value

    def read(self, typed: Typed) -> Value | None: ...

    def ways(self, typed: Typed) -> Iterable[Hashable]: ...

    def describe(self, value: Value, way: Hashable, point: Point) -> list[Entry]: ...

    def behaviours(self, value: Value, point: Point) -> list[Behaviour]: ...


@dataclass(frozen=True)
class Closeness:
    level: Level
    distance: float = 0
    """The largest relative error of a number."""
    is_explained: Callable[[], bool] = lambda: True
    """Whether each number is the key's, rounded to two digits or more, or drifts only as the key's formula does."""
    is_rounding: Callable[[], bool] = lambda: True
    """Whether each number is the key's, rounded to however few digits."""
    complaint: str | None = None
    """The behaviour that differs, though the numbers are close."""


FAR = Closeness(Level.OFF, 1, lambda: False, lambda: False)


def closeness(answer_type: Described[Value], typed: Typed) -> Closeness:
    """By the way of writing the answer that suits the typed one best."""
    if not typed.literals:
        return FAR
    best = FAR
    for pairing in pairings(answer_type, typed, answer_type.ways(typed)):
        found = pairing.closeness()
        if found.level < best.level or (found.level == best.level and best.complaint is None):
            best = found
        if best.level is Level.ROUNDED:
            break
    return best


def pairings(answer_type: Described[Value], typed: Typed, ways: Iterable[Hashable]) -> Iterable["Pairing[Value]"]:
    """One for each of these ways of writing in which the typed answer has the terms of the key."""
    for way in ways:
        try:
            pairing = Pairing(answer_type, typed, way)
        except _NO_VALUE:
            continue  # Its roots cannot be found, so it was not typed in a form that shows them.
        if pairing.got is not None:
            yield pairing


def _reach(start: float, goal: float, moved: Iterable[Sequence[float]]) -> list[float]:
    """How far each typed number, moved within its digits, takes a measure from `start` towards `goal`."""
    direction = 1 if goal > start else -1
    steps = (max(((value - start) * direction for value in values), default=0) for values in moved)
    return [step for step in steps if step > 0]


class Pairing(Generic[Value]):
    """The numbers of a typed answer beside those of the key, in one way of writing both."""

    def __init__(self, answer_type: Described[Value], typed: Typed, way: Hashable) -> None:
        self.type, self.typed, self.way = answer_type, typed, way
        self._entries = {point: answer_type.describe(answer_type.key, way, point) for point in typed.points}
        self.wanted = [own for entries in self._entries.values() for entry in entries for own in entry.quantities]
        self.got = self._numbers(typed)
        self._moved_numbers: dict[Level, list[list[list[Quantity]]]] = {}

    def _numbers(self, typed: Typed) -> list[Quantity] | None:
        value, found = self.type.read(typed), []
        for point, wanted in self._entries.items():
            paired = None if value is None else in_order_of(wanted, self.type.describe(value, self.way, point))
            if paired is None:
                return None
            found += paired
        return found

    def _behaviours(self, typed: Typed) -> list[Behaviour]:
        value = self.type.read(typed)
        return [] if value is None else [own for point in typed.points for own in self.type.behaviours(value, point)]

    @cached_property
    def pairs(self) -> list[tuple[Quantity, Quantity]]:
        return list(zip(self.got or (), self.wanted, strict=True))

    @cached_property
    def _digits(self) -> int:
        """A calculator shows many digits of a result whose data had four."""
        return min(working_digits(self.typed.literals), ENOUGH_DIGITS + 1)

    @cached_property
    def _has_arithmetic(self) -> bool:
        return has_arithmetic(self.typed.tree)

    @cached_property
    def _is_key_short(self) -> bool:
        """Whether the key can be written in short decimals. It needs no rounding then, so little is carried."""
        for way in [self.way, *islice(self.type.ways(self.typed), _PLAINEST_WAYS)]:
            with suppress(*_NO_VALUE):
                entries = self.type.describe(self.type.key, way, self.typed.points[0])
                if all(carried.is_short(own.value) for entry in entries for own in entry.quantities):
                    return True
        return False

    def is_within_tolerance(self) -> bool:
        return all(is_within(self.typed.tolerance, got, wanted.value) for got, wanted in self.pairs)

    def closeness(self) -> Closeness:
        errors = [abs(got.value - wanted.value) / (abs(wanted.value) or 1) for got, wanted in self.pairs]
        distance = max(errors, default=0)
        levels = [Level.ROUNDED, Level.COARSE, Level.ROUGH]
        if not self.typed.has_decimals:
            levels = self._levels_without_decimals(levels, distance)
        near = Closeness(Level.COARSE, distance, self._is_explained, lambda: self._is_rounding(Level.ROUGH))
        fault = None
        for level in levels:
            if not all(self._passes(place, level) for place in range(len(self.pairs))):
                continue
            if level is Level.ROUGH and self._is_key_short and not has_unit(self.typed.tree):
                break  # Nobody rounds 0.25 to 0.3.
            fault = self._other_behaviour(level)
            if fault is None:
                return replace(near, level=level)
        if fault is None:
            return FAR
        if fault.is_pole and not self._is_key_short and self._is_rounded_as_typed(Level.COARSE):
            return near
        return replace(FAR, complaint=fault.complaint)

    def _is_rounded_as_typed(self, level: Level) -> bool:
        """Whether each number is the key's rounded, and comes from one typed number.

        A number that several typed ones go into has the slack of them all, so it shows less.
        """
        if not self._is_rounding(level):
            return False
        moved = self._moved(self._numbers, Level.COARSE, self._loose_literals)
        for place, (got, _) in enumerate(self.pairs):
            if sum(any(end[place].value != got.value for end in ends) for ends in moved) > 1:
                return False
        return True

    def _levels_without_decimals(self, levels: list[Level], distance: float) -> list[Level]:
        """Only a whole number may then be rounded: to the nearest, from a number that is not whole."""
        if not NOISE < distance <= _MOST_EXCUSED[Level.ROUGH]:
            return []
        for place, (got, wanted) in enumerate(self.pairs):
            is_whole = wanted.value == complex(round(wanted.value.real), round(wanted.value.imag))
            is_nearest = not is_whole and self._is_excused(place, Level.ROUGH, 0)
            if not is_nearest and not is_within(0, got, wanted.value):
                return [Level.COARSE] if any(own.ends_in_filler for own in self.typed.literals) else []
        return levels

    def _moved(
        self, measure: Callable[[Typed], list[Measure] | None], level: Level, literals: Iterable[Literal]
    ) -> list[list[list[Measure]]]:
        """For each typed number, the measures when it is moved to either end of what its digits allow."""
        count, found = len(measure(self.typed) or ()), []
        for literal in literals:
            own = []
            for end in self.typed.moved(literal, _FEWEST_DIGITS[level]):
                try:
                    measures = measure(end)
                except _NO_VALUE:
                    continue
                if measures is not None and len(measures) == count:
                    own.append(measures)
            found.append(own)
        return found

    def _slack(self, place: int, reading: Reading, level: Level) -> float:
        """How much of one number's error the typed digits explain."""
        if level not in self._moved_numbers:
            self._moved_numbers[level] = self._moved(self._numbers, level, self.typed.literals)
        got, wanted = self.pairs[place]
        moved = ([reading.of(end[place].value) for end in ends] for ends in self._moved_numbers[level])
        return sum(_reach(reading.of(got.value), reading.of(wanted.value), moved))

    def _is_excused(self, place: int, level: Level, share: float, extra: float = 0) -> bool:
        """Whether each reading of a number is within `share`, or within what its digits explain plus `extra`."""
        got, wanted = self.pairs[place]
        size = abs(wanted.value)
        if self._has_arithmetic:
            level = Level.ROUNDED
        last_place = wanted.last_place * (1 if level is Level.ROUNDED else 10)
        most = max(_MOST_EXCUSED[level] * size, min(last_place, size / 2)) + extra
        if not abs(got.value - wanted.value) <= max(most, share * size):
            return False

        def holds(reading: Reading, unit: float) -> bool:
            error = abs(reading.of(got.value) - reading.of(wanted.value)) - NOISE * size / unit
            if error <= max(share * reading.size, extra / unit):
                return True
            # An angle moves a number along an arc, a little further than its two parts show.
            margin = 1.02 if got.value.imag or wanted.value.imag else 1
            return error <= self._slack(place, reading, level) * margin + extra / unit

        parts, *polar = readings(got, wanted.value)
        is_by_parts = all(holds(reading, 1) for reading in parts)
        return is_by_parts or any(holds(modulus, 1) and holds(angle, size) for modulus, angle in polar)

    def _passes(self, place: int, level: Level) -> bool:
        got, wanted = self.pairs[place]
        tolerance = self.typed.tolerance
        if is_within(tolerance, got, wanted.value) or self._is_excused(place, level, tolerance):
            return True
        if level is Level.ROUNDED or abs(got.value - wanted.value) > (abs(wanted.value) or float("inf")):
            return False
        room = _ROUNDED_STEPS * carried.relative_error(self._digits) * abs(wanted.value)
        return self._is_excused(place, Level.ROUNDED, tolerance, room + wanted.drift(self._digits))

    def _is_rounding(self, level: Level) -> bool:
        """Whether each number is the key's, rounded to the digits typed."""
        return all(self._is_excused(place, level, 0) for place in range(len(self.pairs)))

    def _is_explained(self) -> bool:
        return all(
            self._is_excused(place, Level.COARSE, 0) or self._is_excused(place, Level.ROUNDED, 0, drift)
            for place, drift in enumerate(own.drift(working_digits(self.typed.literals)) for own in self.wanted)
        )

    def _other_behaviour(self, level: Level) -> Behaviour | None:
        """The first that differs by more than the digits and carried rounding explain."""
        moved: dict[Level, list[list[list[Behaviour]]]] = {}

        def slack(place: int, own: Behaviour, level: Level) -> list[float]:
            if level not in moved:
                moved[level] = self._moved(self._behaviours, level, self._loose_literals)
            return _reach(own.got, own.wanted, ([end[place].got for end in ends] for ends in moved[level]))

        for place, own in enumerate(self._behaviours(self.typed)):
            error = abs(own.got - own.wanted) - NOISE * (own.terms or own.size or 1)
            room = self._share * own.size
            if error <= room:
                continue
            steps = slack(place, own, level)
            if self._is_blurred(own, level, len(steps)):
                return own
            # A short key is either rounded as it is, or its digits explain nothing.
            if error <= room + sum(steps) and (not self._is_key_short or self._is_rounded_as_typed(level)):
                continue
            if own.is_pole and self._is_rounded_as_typed(Level.ROUNDED):
                continue  # Close roots move by fits and starts, so the steps can fall short of the digits.
            if level is Level.ROUNDED or error > self._carried_room(own, slack(place, own, Level.ROUNDED)):
                return own
        return None

    @cached_property
    def _loose_literals(self) -> list[Literal]:
        """Those whose digits may explain a behaviour. The 1 of z - 1 is meant as it stands."""
        are_wholes_rounded = not self._is_key_short or self._is_rounding(Level.ROUNDED)
        wholes = (own for own in self.typed.literals if own.is_whole and own.digits >= ENOUGH_DIGITS)
        return [own for own in self.typed.literals if not own.is_whole] + list(wholes if are_wholes_rounded else ())

    @property
    def _share(self) -> float:
        """Of a behaviour, for carried rounding. Four digits of a key that needs no rounding carry less than three."""
        has_less = self._digits > ENOUGH_DIGITS and self._is_key_short
        return self.typed.tolerance / 10 if has_less else self.typed.tolerance

    def _is_blurred(self, own: Behaviour, level: Level, causes: int) -> bool:
        """Whether it is too far off for this level, even if rounding alone did that."""
        if level is Level.ROUNDED:
            is_exact = self._is_key_short and own.size > 0
            return own.factor > (_WIDEST_FACTOR_OF_SHORT_KEY if is_exact else _WIDEST_FACTOR)
        # 1.01 for 1.005 rounds one number that needs no rounding, and doubles the rate of growth.
        is_changed = self._is_key_short and own.factor >= _WIDEST_FACTOR * (1 - 1e-9)
        return is_changed and (causes == 1 or not self._is_rounded_as_typed(Level.COARSE))

    def _carried_room(self, own: Behaviour, slack: list[float]) -> float:
        """How far a working that was rounded at each step can move a behaviour."""
        step = carried.relative_error(self._digits)
        if self._is_key_short and not own.is_pole:
            return sum(slack) + max(self._share * own.size, sum(slack))
        room = sum(slack) + max(2 * self._share, _ROUNDED_STEPS * step) * own.size
        if self._is_key_short:
            return room
        # Numbers that were worked out apart do not keep their sum to the last digit. One number alone has no excuse.
        return room + 2 * step * own.terms + (sum(slack) if len(slack) > 1 else 0)
