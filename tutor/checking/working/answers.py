"""Where a working meets the check of single answers. No other module of this package calls that."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from tutor.algebra.deadline import time_limit
from tutor.checking.checker import Marking, check_answer
from tutor.checking.verdict import Status, Verdict
from tutor.checking.working.claims import Claims
from tutor.checking.working.knowledge import Key
from tutor.checking.working.meanings import (
    Meaning,
    function_meaning,
    responses,
    sampled,
)
from tutor.checking.working.names import Option
from tutor.errors import TutorError
from tutor.notation.tree import Name, Node, Signal
from tutor.solvers.answers import Answer, EquationAnswer, FunctionAnswer, NumberAnswer, SequenceAnswer, WordAnswer
from tutor.solvers.mistakes.catalogue import Misconception
from tutor.solvers.solution import Solution

_DIAGNOSIS_SECONDS = 1
_FILLERS = re.compile(r"\b(?:the|so|hence|thus|therefore|and|is|are|at|of|its|we|get|have|equals|point|points)\b")
_OTHER_SUBJECT = re.compile(r"\b(?:open|plant|poles?|roots?|modes?|controller|if|not|whether|check|for|when|be)\b|\?")
_ANSWER = re.compile(r"(?:final )?(?:answer|result|ans)")


class Answers:
    def __init__(self, solution: Solution, part: str, marking: Marking) -> None:
        self.solution, self.part, self.marking = solution, part, marking
        self.asked = solution.parts[part]
        self._verdicts: dict[tuple[str, str], Verdict] = {}

    def verdict(self, text: str, part: str | None = None) -> Verdict:
        part = part or self.part
        if (part, text) not in self._verdicts:
            marking = self.marking if part == self.part else replace(self.marking, form=None)
            self._verdicts[part, text] = check_answer(self.solution, part, text, marking)
        return self._verdicts[part, text]

    def is_right(self, text: str, part: str | None = None) -> bool:
        return self.verdict(text, part).status is Status.CORRECT

    def parts_of(self, *types: type[Answer]) -> list[str]:
        return [name for name, answer in self.solution.parts.items() if isinstance(answer, types)]

    def part_labelled(self, label: Node) -> str | None:
        return next((name for name, answer in self.solution.parts.items() if answer.label == label), None)

    def part_called(self, words: str) -> str | None:
        """The part that some words name, as "the final value is" does."""
        wanted = _plain_words(re.split(r"[.;,⇒]|:(?=.*\w)", words)[-1])
        if _ANSWER.fullmatch(wanted):
            return self.part
        for name in self.solution.parts:
            title = _plain_words(self.solution.kind.part(name).title)
            if wanted and wanted in (_plain_words(name), title):
                return name
        return None

    def words_in(self, prose: str) -> Iterator[tuple[str, str]]:
        """The parts to which a remark such as "so the loop is stable" gives an answer, each with that answer."""
        in_words = {name: answer for name, answer in self.solution.parts.items() if isinstance(answer, WordAnswer)}
        for piece in re.split(r"[.;,:⇒→()]|\b(?:so|hence|thus|therefore|since|because|as)\b", prose):
            for part, answer in in_words.items():
                phrases = [phrase for word, others in answer.choices.items() for phrase in (word, *others)]
                for phrase in sorted(phrases, key=len, reverse=True):
                    found = re.fullmatch(rf"(.*\b(?:is|are|it's)\s|\s*){re.escape(phrase)}[\s!]*", piece)
                    is_bare = phrase in ("yes", "no", "true", "false")
                    is_meant = not is_bare or (part == self.part and prose.startswith(phrase))
                    if found and is_meant and not _OTHER_SUBJECT.search(found[1]):
                        yield part, phrase
                        break

    def mistake_behind(self, claims: Claims, left: Node, right: Node) -> Misconception | None:
        """A known mistake whose result makes a false equality true."""
        slots = claims.trials.slots(left, right)
        with suppress(TutorError, ZeroDivisionError), time_limit(_DIAGNOSIS_SECONDS):
            for part, answer in self.solution.parts.items():
                keys = _meanings(answer).keys()
                used = {
                    slot: key for slot in slots for key in keys if key[0] == slot[0] and key[1] in (slot[1] or ("",))
                }
                for mistake, result in self.solution.mistakes(part) if used else ():
                    meanings = _meanings(result)
                    fixed = {slot: Option(key, meanings[key]) for slot, key in used.items() if key in meanings}
                    if fixed and claims.trials.best(left, right, {**fixed})[0].holds:
                        return mistake
        return None


def _plain_words(text: str) -> str:
    return " ".join(_FILLERS.sub(" ", re.sub(r"[^a-z]", " ", text.lower())).split())


def _meanings(answer: Answer) -> dict[Key, Meaning]:
    """What the names of an answer would stand for, were it the right one."""
    label = answer.label
    if isinstance(answer, EquationAnswer):
        keys = (answer.output.upper(), "z"), (answer.output, answer.index)
        return dict(zip(keys, responses(answer.transfer), strict=True))
    if isinstance(answer, FunctionAnswer) and isinstance(label, Signal):
        return {(label.name, answer.variable): function_meaning(answer.function)}
    if isinstance(answer, SequenceAnswer) and isinstance(label, Signal):
        return {(label.name, answer.index): Meaning(sampled(answer.samples))}
    if isinstance(answer, NumberAnswer) and isinstance(label, Name) and (value := answer.value) is not None:
        return {(label.name, ""): Meaning(lambda scope, _: value.at(scope.point))}
    return {}
