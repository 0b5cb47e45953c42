"""What every page with an answer field needs."""

from typing import Any

from flask import render_template, request

from tutor.bank.variant import Question
from tutor.checking.checker import Preview, preview_answer
from tutor.classroom.storage.models import new_token
from tutor.teaching.hints import hints_for


def reading(question: Question, text: str) -> Preview:
    return preview_answer(question.solution, question.part.name, text)


def preview_page(question: Question) -> str:
    return render_template("pages/preview.html", preview=reading(question, request.form.get("answer", "")))


TEMPLATE_GLOBALS: dict[str, Any] = {
    "reading": reading,
    "hints_for": hints_for,
    "new_nonce": new_token,
}
