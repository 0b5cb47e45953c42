"""One drawn exercise. It is plain data that stands on its own, so it outlives any change to its exercise."""

from dataclasses import asdict, dataclass, field
from typing import Any

from tutor import api
from tutor.bank.given_figures import given_figure
from tutor.bank.statement import read_statement
from tutor.checking.answer_type import AnswerType
from tutor.checking.checker import Marking
from tutor.checking.registry import type_of
from tutor.checking.verdict import Verdict
from tutor.errors import TutorError, quoted
from tutor.notation.sentence import Sentence
from tutor.solvers.answers import Answer
from tutor.solvers.exhibits import Figure
from tutor.solvers.kind import Part
from tutor.solvers.solution import Solution


@dataclass(frozen=True)
class AskedPart:
    key: str
    """The part's name, followed from the second problem on by that problem's number: `verdict-2`."""
    name: str
    points: float
    form: str | None = None
    has_few_answers: bool | None = None
    """Noted when the variant is drawn, so that counting attempts needs no solution. Release 0.1.0 did not note it."""


@dataclass(frozen=True)
class Task:
    statement: str
    request: dict[str, Any]
    parts: list[AskedPart]
    display: str = "formula"
    carries: str | None = None
    """The entry of the request that holds the first answer of the task before."""

    @property
    def prose(self) -> Sentence:
        return read_statement(self.statement)

    @property
    def solution(self) -> Solution:
        return api.solve(**self.request)

    @property
    def asked(self) -> list[str]:
        return [part.name for part in self.parts]

    @property
    def figure(self) -> Figure | None:
        return given_figure(self.display, self.request["expr"], self.solution)


@dataclass(frozen=True)
class Question:
    task: Task
    part: AskedPart
    marking: Marking
    handed_on: str | None = field(default=None, kw_only=True)
    """The key of the question whose answer its problem starts from, if any."""

    @property
    def key(self) -> str:
        return self.part.key

    @property
    def solution(self) -> Solution:
        return self.task.solution

    @property
    def answer(self) -> Answer:
        return self.solution.parts[self.solution.part_named(self.part.name)]

    @property
    def type(self) -> AnswerType[Any]:
        return type_of(self.answer)

    @property
    def has_few_answers(self) -> bool:
        noted = self.part.has_few_answers
        return self.type.has_few_answers if noted is None else noted

    @property
    def wording(self) -> Part:
        return self.solution.kind.part(self.part.name)

    def check(self, text: str) -> Verdict:
        return api.judge(self.solution, self.part.name, text, self.marking)


@dataclass(frozen=True)
class Variant:
    exercise: str
    seed: str
    title: str
    skill: str
    tasks: list[Task]
    tolerance: float

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    @staticmethod
    def from_dict(data: dict[str, Any]) -> "Variant":
        tasks = [Task(**{**task, "parts": [AskedPart(**part) for part in task["parts"]]}) for task in data["tasks"]]
        return Variant(**{**data, "tasks": tasks})

    @property
    def requests(self) -> list[dict[str, Any]]:
        return [task.request for task in self.tasks]

    def questions_of(self, task: Task) -> list[Question]:
        place = next(place for place, own in enumerate(self.tasks) if own is task)
        handed_on = self.tasks[place - 1].parts[0].key if task.carries else None
        return [Question(task, part, Marking(self.tolerance, part.form), handed_on=handed_on) for part in task.parts]

    @property
    def questions(self) -> list[Question]:
        return [question for task in self.tasks for question in self.questions_of(task)]

    def question(self, key: str) -> Question:
        found = next((question for question in self.questions if question.key == key), None)
        if found is None:
            raise TutorError(f"This exercise has no part {quoted(key)}.")
        return found

    @property
    def points(self) -> float:
        return sum(question.part.points for question in self.questions)
