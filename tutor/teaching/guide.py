"""Guided mode: the intermediate results of an exercise's first problem, as questions."""

from dataclasses import dataclass, replace

from tutor.bank.records import GUIDED
from tutor.bank.variant import AskedPart, Question, Variant
from tutor.checking.checker import Marking
from tutor.errors import TutorError
from tutor.notation.printing.plain import to_text
from tutor.solvers.kind import Meaning, Part
from tutor.solvers.solution import Solution
from tutor.teaching.consequences import expansion_answer, roots_answer, source_of


@dataclass(frozen=True)
class IntermediateQuestion(Question):
    """A question about a result that the kind itself does not offer as a part."""

    extended: Solution
    own_wording: Part

    @property
    def solution(self) -> Solution:
        return self.extended

    @property
    def wording(self) -> Part:
        return self.own_wording


def guide(variant: Variant) -> list[Question]:
    """Empty if there is nothing between the problem and its answer to ask for."""
    task = variant.tasks[0]
    solution, source = task.solution, source_of(task.solution)
    if source is None:
        return []
    (label, function), writer = source, solution.problem.given.writer()
    name, parts = to_text(label), dict(solution.parts)
    wordings = {part.name: part for part in solution.kind.parts}
    names = list(filter(None, [solution.part_meaning(Meaning.FUNCTION)]))
    asked = set(map(solution.meaning_of, task.asked))
    has_poles = function.order_at_origin + function.denominator.degree > 0
    try:
        if has_poles and asked & {Meaning.SEQUENCE, Meaning.STABILITY, Meaning.REGION}:
            parts["poles"] = roots_answer(function.denominator, writer)
            advice = "List them with commas, a repeated one each time. A pair can be written as 0.5 ± 0.5j."
            wordings["poles"] = Part("poles", f"Poles of {name}", advice, Meaning.POLES)
            names.append("poles")
        if has_poles and Meaning.SEQUENCE in asked:
            parts["residues"] = expansion_answer(label, function, writer)
            advice = "Write the fractions with their residues, such as 2/(z-1) - 3/(z-0.5)."
            wordings["residues"] = Part("residues", f"Partial fractions of {name}/z", advice, Meaning.FRACTIONS)
            names.append("residues")
    except TutorError:
        return []
    forms = {part.name: part.form for part in task.parts}
    names += [part for part in task.asked if part not in names]
    extended = replace(solution, parts=parts)
    stages: list[Question] = [
        IntermediateQuestion(
            task, AskedPart(GUIDED + n, n, 1), Marking(variant.tolerance, forms.get(n)), extended, wordings[n]
        )
        for n in names
    ]
    return stages if len(stages) > 1 else []
