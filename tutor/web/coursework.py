"""Doing an assignment. Staff see the same pages as a preview."""

from flask import Blueprint, abort, g, render_template, request
from werkzeug import Response

from tutor.classroom.assignments import coursework
from tutor.classroom.grading.graded_pdf import print_graded
from tutor.classroom.grading.terms import AssignmentTerms
from tutor.classroom.storage.models import Assignment, IssuedVariant
from tutor.web.access import Access, allow, seat
from tutor.web.answering import exercise_view, preview_page
from tutor.web.assignments import find_assignment
from tutor.web.context import database, or_404
from tutor.web.forms import done, download, field

blueprint = Blueprint("coursework", __name__, url_prefix="/courses/<token:course>")


def opened_assignment(token: str) -> Assignment:
    assignment = find_assignment(token)
    return assignment if AssignmentTerms.of(assignment, seat()).has_opened(g.arrived) else abort(404)


def own_work(token: str) -> IssuedVariant:
    issued = or_404(coursework.find_work(database(), seat(), token))
    return issued if coursework.terms_of(issued).has_opened(g.arrived) else abort(404)


@blueprint.get("/assignments/<token:assignment>")
@allow(Access.MEMBER)
def overview(assignment: str) -> str:
    score = coursework.score_of(database(), opened_assignment(assignment), seat(), issuing=True)
    return render_template("pages/courses/assignment.html", score=score)


@blueprint.get("/assignments/<token:assignment>/work.pdf")
@allow(Access.MEMBER)
def graded_pdf(assignment: str) -> Response:
    score = coursework.score_of(database(), opened_assignment(assignment), seat())
    return download(print_graded(score), "my-work.pdf", "application/pdf")


@blueprint.post("/assignments/<token:assignment>/reset")
@allow(Access.STAFF)
def reset_preview(assignment: str) -> Response:
    coursework.reset_preview(database(), find_assignment(assignment), seat())
    return done("The preview starts again, with new numbers.", ".overview", assignment=assignment)


@blueprint.get("/work/<token:token>")
@allow(Access.MEMBER)
def show(token: str) -> str:
    issued = own_work(token)
    score = coursework.score_of(database(), coursework.terms_of(issued).assignment, seat())
    return render_template(
        "pages/courses/work.html",
        issued=issued,
        variant=issued.variant,
        shown=exercise_view(issued),
        score=score,
        own=next(item for item in score.items if item.issued is issued),
        refusals={part.key: coursework.refusal(issued, part.key, g.arrived) for part in issued.variant.parts},
    )


@blueprint.post("/work/<token:token>/answers")
@allow(Access.MEMBER)
def submit(token: str) -> Response:
    coursework.submit(database(), own_work(token), field("part"), field("answer"), field("nonce"), g.arrived)
    return done(None, ".show", token=token, _anchor=f"part-{field('part')}")


@blueprint.post("/work/<token:token>/preview")
@allow(Access.MEMBER)
def preview(token: str) -> str:
    issued = own_work(token)
    issued.variant.part(field("part"))
    return preview_page(issued)


@blueprint.post("/work/<token:token>/hints")
@allow(Access.MEMBER)
def hint(token: str) -> Response:
    coursework.take_hint(database(), own_work(token), field("part"), request.form.get("shown", -1, int), g.arrived)
    return done(None, ".show", token=token, _anchor=f"hint-{field('part')}")


@blueprint.post("/work/<token:token>/solution")
@allow(Access.MEMBER)
def open_solution(token: str) -> Response:
    coursework.open_solution(database(), own_work(token), g.arrived)
    return done(None, ".show", token=token, _anchor="solution")
