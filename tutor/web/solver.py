"""The solver page, for a problem of one's own, and the reference that its steps cite."""

from typing import Any

from flask import Blueprint, g, render_template, request, url_for
from flask.typing import ResponseReturnValue

from tutor.bank import listings
from tutor.bank.catalogue import bank
from tutor.classroom.assignments import secrecy
from tutor.errors import TutorError
from tutor.render import pooled
from tutor.web.access import Access, allow
from tutor.web.context import database

blueprint = Blueprint("solver", __name__)

_MOST_EXAMPLES = 6


def _examples(kind: str) -> list[tuple[str, dict[str, Any]]]:
    exercises = [exercise for exercise in bank().values() if exercise.kind.name == kind]
    return pooled.examples(exercises[:_MOST_EXAMPLES])


def _asked(kind: listings.KindListing) -> dict[str, Any]:
    """Read the problem from the address. A repeated option has one field, with commas between its values."""
    asked: dict[str, Any] = {"kind": kind.name, "expr": request.args.get("expr", "")}
    for option in kind.options:
        values = [value for value in request.args.getlist(option.name) if value.strip()]
        if values:
            asked[option.name] = ", ".join(values)
    return asked


@blueprint.get("/solve")
@allow(Access.SOLVER)
def solve() -> ResponseReturnValue:
    kind = listings.find_kind(request.args.get("kind", "ztransform"))
    asked, solution, error = _asked(kind), None, None
    if asked["expr"].strip():
        try:
            secrecy.require_not_own(database(), g.user, asked)
            solution = pooled.own_solution(asked, url_for(".show_reference"))
        except TutorError as refusal:
            error = refusal
    page = render_template(
        "pages/solver.html",
        kinds=listings.kinds().values(),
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
        tables=pooled.formula_tables(),
        sections=pooled.rules_by_section(),
        mistakes=list(listings.MISCONCEPTIONS.values()),
    )
