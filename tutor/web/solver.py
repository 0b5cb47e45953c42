"""The solver page, for a problem of one's own, and the reference that its steps cite."""

from functools import cache
from typing import Any

from flask import Blueprint, g, render_template, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from tutor import workers
from tutor.bank.catalogue import bank
from tutor.bank.drawing import draw
from tutor.classroom.assignments import secrecy
from tutor.errors import TutorError
from tutor.render.html import solution_html
from tutor.solvers.kind import Kind
from tutor.solvers.mistakes.catalogue import ALL
from tutor.solvers.registry import all_kinds, find_kind
from tutor.teaching import reference
from tutor.web.access import Access, allow
from tutor.web.context import database

blueprint = Blueprint("solver", __name__)

_MOST_EXAMPLES = 6


@cache
def _examples(kind: str) -> list[tuple[str, dict[str, Any]]]:
    exercises = [exercise for exercise in bank().values() if exercise.kind.name == kind][:_MOST_EXAMPLES]
    return [(exercise.title, draw(exercise, "example").requests[0]) for exercise in exercises]


def _asked(kind: Kind) -> dict[str, Any]:
    """A repeated option has one field, with commas between its values."""
    asked: dict[str, Any] = {"kind": kind.name, "expr": request.args.get("expr", "")}
    for option in kind.options:
        values = [value for value in request.args.getlist(option.name) if value.strip()]
        asked |= {option.name: ", ".join(values)} if values else {}
    return asked


@blueprint.get("/solve")
@allow(Access.SOLVER)
def solve() -> ResponseReturnValue:
    kind = find_kind(request.args.get("kind", "ztransform"))
    asked, solution, error = _asked(kind), None, None
    if asked["expr"].strip():
        try:
            secrecy.require_not_own(database(), g.user, asked)
            solution = Markup(workers.run(solution_html, asked, url_for(".show_reference")))
        except TutorError as refusal:
            error = refusal
    page = render_template(
        "pages/solver.html",
        kinds=all_kinds().values(),
        kind=kind,
        asked=asked,
        examples=_examples(kind.name),
        solution=solution,
        error=error,
    )
    return page, 422 if error else 200


@blueprint.get("/reference")
@allow(Access.PUBLIC)
def show_reference() -> str:
    return render_template(
        "pages/reference.html",
        table=reference.transform_table(),
        theorems=reference.theorems(),
        sections=reference.rules_by_section(),
        mistakes=list(ALL.values()),
    )
