"""A course's people: the class list, access codes, and a student's data."""

import json

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug import Response

from tutor.classroom.accounts import joining, privacy
from tutor.classroom.courses import courses, enrolment, rosters
from tutor.classroom.storage.models import Seat
from tutor.errors import TutorError
from tutor.spreadsheets.reading import LARGEST_FILE_BYTES, Rows, read_table
from tutor.web.access import Access, allow, seat
from tutor.web.context import database, or_404
from tutor.web.forms import done, download, field, form_page

blueprint = Blueprint("people", __name__, url_prefix="/courses/<token:course>/people")


def member(token: str) -> Seat:
    return or_404(next((other for other in seat().course.seats if other.token == token), None))


@blueprint.get("")
@allow(Access.STAFF)
def index() -> str:
    return render_template("pages/courses/people.html")


@blueprint.post("")
@allow(Access.INSTRUCTOR)
def add() -> ResponseReturnValue:
    def act() -> str:
        return _codes_page([courses.add_person(database(), seat(), field("name"), field("role"))])

    return form_page("pages/courses/people.html", act)


def _codes_page(seats: list[Seat]) -> str:
    codes = joining.codes_for(database(), seat(), seats)
    return render_template("pages/courses/codes.html", codes=codes, days=joining.CODE_DAYS)


@blueprint.post("/codes")
@allow(Access.INSTRUCTOR)
def codes() -> str:
    waiting = [other for other in seat().course.students if not (other.user_id or other.platform_user_id)]
    return _codes_page([member(field("seat"))] if field("seat") else waiting)


def _rows() -> tuple[Rows, list[str]]:
    """From a file, from pasted text, or as a preview has sent them back."""
    if not field("rows"):
        upload = request.files.get("file")
        return read_table(upload.read(LARGEST_FILE_BYTES + 1) if upload else field("text").encode())
    try:
        rows = [(int(number), [str.__str__(cell) for cell in row]) for number, row in json.loads(field("rows"))]
    except (ValueError, TypeError, OverflowError, RecursionError):
        rows = []
    if len({len(row) for _, row in rows}) != 1 or not all(row and "".join(row).isprintable() for _, row in rows):
        raise TutorError("The preview came back damaged. Choose the file again.")
    return rows, []


@blueprint.route("/import", methods=["GET", "POST"])
@allow(Access.INSTRUCTOR, uploads=True)
def import_list() -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        (rows, warnings), roster, error = _rows(), None, None
        by_hand = [name if name in rosters.FIELDS else "" for name in request.form.getlist("column")]
        columns, skip = by_hand if "by_hand" in request.form else None, max(0, request.form.get("skip", 1, int))
        try:
            roster = rosters.read_roster(rows, columns, skip)
        except rosters.UnknownColumnsError as unknown:
            error = unknown
        if roster and "confirm" in request.form:
            return done(enrolment.enrol(database(), seat(), roster), ".index")
        return render_template(
            "pages/courses/import_preview.html",
            error=error,
            rows=rows,
            roster=roster,
            columns=columns,
            skip=skip,
            fields=rosters.FIELDS,
            matches=enrolment.matches(seat().course, roster) if roster else [],
            warnings=warnings + (roster.warnings if roster else []),
        )

    return form_page("pages/courses/import.html", act)


@blueprint.get("/<token:person>/data.json")
@allow(Access.INSTRUCTOR)
def data(person: str) -> Response:
    return download(
        json.dumps(privacy.seat_data(database(), member(person)), indent=2), "student.json", "application/json"
    )


@blueprint.route("/<token:person>/erase", methods=["GET", "POST"])
@allow(Access.INSTRUCTOR)
def erase(person: str) -> ResponseReturnValue:
    other = member(person)

    def act() -> Response:
        if rosters.plain(field("name")) != rosters.plain(other.name):
            raise TutorError("That is not this person's name, so nothing was erased.")
        privacy.erase_seat(database(), seat(), other)
        return done("The person and their work are erased.", ".index")

    return form_page("pages/courses/erase.html", act, person=other)
