"""One copy of a worksheet on paper: its sheet, its table of answers, or its worked solutions."""

import re

import segno

from tutor.bank.variant import Question, Task, Variant
from tutor.bank.worksheet import Copy, Output, Paper, SheetQuestion
from tutor.checking.registry import type_of
from tutor.render.pdf import print_template
from tutor.teaching import reference


def _blank_axes(task: Task) -> str | None:
    """The type of axes, if the student is asked for a drawing."""
    if not re.search(r"\b(sketch|draw|plot)\b", task.statement, re.IGNORECASE):
        return None
    kinds = [step.figure.kind for step in task.solution.steps_for(task.asked) if step.figure]
    if kinds[-1:] in (["root-locus"], ["pole-zero"]):
        return "plane"
    return "cross" if "nyquist" in kinds else "grid"


def _qr_code(paper: Paper, copy: Copy) -> str:
    content = f"{paper.address}{copy.code}"
    return segno.make(content, error="m", micro=False).svg_data_uri(border=2, omitsize=True, xmldecl=False)


def print_copy(paper: Paper, copy: Copy, output: Output, reuse_glyphs: bool = True) -> bytes:
    """Print a copy's sheet, its table of answers or its worked solutions as a PDF."""
    exercises: list[tuple[Variant, list[tuple[SheetQuestion, Question]]]] = []
    for number, variant in enumerate(map(Variant.of, copy.variants), 1):
        questions = [(listed, variant.question(listed.key)) for listed in copy.questions_of(number)]
        exercises.append((variant, questions))
    return print_template(
        output,
        reuse_glyphs=reuse_glyphs,
        title=paper.title,
        paper=paper,
        copy=copy,
        exercises=exercises,
        blank_axes=_blank_axes,
        qr_code=_qr_code,
        with_decimals=lambda answer: type_of(answer).for_marker,
        reference=reference,
    )
