"""Hints, one at a time: a step's idea, then its set-up, then the step itself."""

from dataclasses import dataclass
from typing import Literal

from tutor.bank.variant import Question
from tutor.notation.printing.plain import to_text
from tutor.notation.tree import Relation
from tutor.solvers.solution import ASSUME
from tutor.solvers.steps import Step


@dataclass(frozen=True)
class Hint:
    depth: Literal["idea", "set-up", "step"]
    step: Step


def _reaches(step: Step, answer: str) -> bool:
    ends = (end for line in step.lines for end in (line, line.sides[-1] if isinstance(line, Relation) else line))
    return any(to_text(end, board=True) == answer for end in ends) or any(_reaches(s, answer) for s in step.substeps)


def hints_for(question: Question, ideas_only: bool = False) -> list[Hint]:
    """List the hints, which stop short of the step that gives the answer.

    An idea is the same for every problem, so it reveals nothing.
    """
    steps = [step for step in question.task.solution.steps_for([question.part.name]) if step.rule is not ASSUME]
    answer = to_text(question.answer.written, board=True)
    concludes = (n for n, step in enumerate(steps) if _reaches(step, answer) or step.rule.id == "verdict")
    last = next(concludes, len(steps) - 1)
    hints: list[Hint] = []
    for place, step in enumerate(steps[: last + 1]):
        if all(hint.step.rule is not step.rule for hint in hints):
            hints.append(Hint("idea", step))
        if place < last and not ideas_only:
            hints.append(Hint("set-up", step))
            if step.lines or step.table or step.substeps:
                hints.append(Hint("step", step))
    return hints
