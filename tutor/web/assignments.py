"""Setting an assignment."""

from datetime import timedelta

from flask import Blueprint, current_app, g, request
from flask.typing import ResponseReturnValue
from werkzeug import Response

from tutor.bank.outline import by_skill
from tutor.classroom import form_fields, times
from tutor.classroom.assignments import assignments, authoring
from tutor.classroom.grading.terms import ANSWERED, SOLUTIONS
from tutor.classroom.storage.models import Assignment
from tutor.web.access import Access, allow, seat, user
from tutor.web.context import database, is_token, jobs, or_404
from tutor.web.forms import done, field, form_page

blueprint = Blueprint("assignments", __name__, url_prefix="/courses/<token:course>/assignments")

_DEFAULTS = {"title": "", "late_days": 0, "late_penalty": 10, "attempt_limit": 3, "hint_penalty": 5}
_DEFAULTS |= {"choice_limit": 1, "follow_through": 100, "solutions": "closed"}
_MOST_POINTS = 1000


def find_assignment(token: str) -> Assignment:
    return or_404(next((own for own in seat().course.assignments if own.token == token), None))


def _starting_values(assignment: Assignment | None) -> dict[str, object]:
    zone = seat().course.time_zone
    opens = times.local(assignment.opens_at if assignment else g.arrived, zone)
    due = times.local(assignment.due_at, zone) if assignment else (opens + timedelta(7)).replace(hour=23, minute=59)
    values = {name: getattr(assignment, name) for name in _DEFAULTS} if assignment else dict(_DEFAULTS)
    values |= {"hint_penalty": None} if assignment and not assignment.has_hints else {}
    return values | {"opens_at": f"{opens:%Y-%m-%dT%H:%M}", "due_at": f"{due:%Y-%m-%dT%H:%M}"}


def _editor(assignment: Assignment | None) -> ResponseReturnValue:
    items = assignment.items if assignment else []
    offered = {e.id: e for e in (*authoring.on_offer(database(), user().token), *(item.exercise for item in items))}

    def act() -> Response:
        chosen = [
            (
                exercise,
                form_fields.number(field(f"points-{name}"), f"The points for “{exercise.title}”", 0, _MOST_POINTS),
            )
            for name in dict.fromkeys(request.form.getlist("exercise"))
            if (exercise := offered.get(name))
        ]
        assignments.save(database(), seat(), assignment, request.form, chosen)
        jobs().issue_ahead()
        if is_token(launch := request.args.get("launch", "")) and "choices" in current_app.blueprints:
            return done(None, "choices.pick", token=launch)
        return done("The assignment is saved.", "courses.show")

    points = {item.exercise_id: item.points for item in items}
    return form_page(
        "pages/courses/assignment_form.html",
        act,
        assignment=assignment,
        values=_starting_values(assignment),
        topics=by_skill(offered.values()),
        points=points,
        chosen=request.form.getlist("exercise") if request.method == "POST" else list(points),
        solutions=SOLUTIONS,
        answered=ANSWERED,
    )


@blueprint.route("/new", methods=["GET", "POST"])
@allow(Access.INSTRUCTOR)
def create() -> ResponseReturnValue:
    return _editor(None)


@blueprint.route("/<token:assignment>/edit", methods=["GET", "POST"])
@allow(Access.INSTRUCTOR)
def edit(assignment: str) -> ResponseReturnValue:
    return _editor(find_assignment(assignment))


@blueprint.post("/<token:assignment>/delete")
@allow(Access.INSTRUCTOR)
def delete(assignment: str) -> Response:
    assignments.remove(database(), seat(), find_assignment(assignment))
    return done("The assignment is deleted.", "courses.show")
