"""Grades as tables: plain ones, and the layouts that learning platforms import."""

import re
from collections.abc import Callable, Sequence

from sqlalchemy.orm import Session

from tutor.classroom.grading.scores import Score, parts_of, scores
from tutor.classroom.storage.models import Assignment, Course, Seat
from tutor.spreadsheets.writing import CellValue, Spreadsheet

Grades = list[tuple[Seat, list[Score]]]
_PLAIN = ["Last name", "First name", "Student ID", "Login", "E-mail"]


def gradebook(session: Session, course: Course, assignments: Sequence[Assignment]) -> Grades:
    students = course.students
    columns = [scores(session, assignment, students) for assignment in assignments]
    return [(seat, [column[place] for column in columns]) for place, seat in enumerate(students)]


def _who(seat: Seat) -> list[CellValue]:
    return [seat.last_name, seat.first_name, seat.student_id, seat.login, seat.email]


def _points(row: list[Score]) -> list[CellValue]:
    """Blank for work that was not started, so that an import does not turn it into a zero."""
    return [score.earned if score.is_started else None for score in row]


def _totals(course: Course, assignments: Sequence[Assignment], grades: Grades) -> Spreadsheet:
    header = [*_PLAIN, *(f"{a.title} ({a.points:g})" for a in assignments), "Total"]
    return [[*header], *([*_who(seat), *_points(row), round(sum(s.earned for s in row), 2)] for seat, row in grades)]


def _questions(course: Course, assignments: Sequence[Assignment], grades: Grades) -> Spreadsheet:
    titles = [
        f"{assignment.title}: {number}. {item.exercise.title}, {part.key} ({round(possible, 2):g})"
        for assignment in assignments
        for number, item in enumerate(assignment.items, 1)
        for part, possible in parts_of(item)
    ]
    rows = (
        [*_who(seat), *(round(p.earned, 2) if p.attempts or p.override else None for s in row for p in s.parts)]
        for seat, row in grades
    )
    return [[*_PLAIN, *titles], *rows]


def _known_column(course: Course, platform: str, title: str, suffix: str) -> str | None:
    """The header under which the platform already has this assignment."""
    pattern = re.compile(re.escape(title) + suffix, re.IGNORECASE)
    return next((header for header in course.grade_columns.get(platform, []) if pattern.fullmatch(header)), None)


def _identities(
    platform: str, grades: Grades, own: Callable[[Seat], dict[str, CellValue]]
) -> list[dict[str, CellValue]]:
    return [own(seat) | seat.identity.get(platform, {}) for seat, _ in grades]


def _table(names: list[str], identities: list[dict[str, CellValue]], titles: list[str], grades: Grades) -> Spreadsheet:
    rows = zip(identities, grades, strict=True)
    return [[*names, *titles], *([*map(who.get, names), *_points(row)] for who, (_, row) in rows)]


def _canvas(course: Course, assignments: Sequence[Assignment], grades: Grades) -> Spreadsheet:
    who = _identities(
        "canvas",
        grades,
        lambda s: {"Student": s.sort_name, "SIS User ID": s.student_id, "SIS Login ID": s.login or s.email},
    )
    names = ["Student", "ID", "SIS User ID", "SIS Login ID"]
    if any("Integration ID" in identity for identity in who):
        names.append("Integration ID")
    names.append("Section")
    titles = [_known_column(course, "canvas", a.title, r" \(\d+\)") or a.title for a in assignments]
    header, *rows = _table(names, who, titles, grades)
    return [header, ["Points Possible", *[None] * (len(names) - 1), *(a.points for a in assignments)], *rows]


def _moodle(course: Course, assignments: Sequence[Assignment], grades: Grades) -> Spreadsheet:
    header = ["First name", "Last name", "ID number", "Username", "Email address", *(a.title for a in assignments)]
    return [
        [*header],
        *([s.first_name, s.last_name, s.student_id, s.login, s.email, *_points(row)] for s, row in grades),
    ]


def _blackboard(course: Course, assignments: Sequence[Assignment], grades: Grades) -> Spreadsheet:
    names = ["Last Name", "First Name", "Username", "Student ID"]
    who = _identities(
        "blackboard",
        grades,
        lambda s: dict(zip(names, (s.last_name, s.first_name, s.login, s.student_id), strict=True)),
    )
    titles = [_known_column(course, "blackboard", a.title, r" \[Total Pts: .*\] \|\d+") or a.title for a in assignments]
    return _table(names, who, titles, grades)


def _brightspace(course: Course, assignments: Sequence[Assignment], grades: Grades) -> Spreadsheet:
    who = _identities(
        "brightspace",
        grades,
        lambda s: {"OrgDefinedId": s.student_id and f"#{s.student_id}", "Username": s.login and f"#{s.login}"},
    )
    header, *rows = _table(["OrgDefinedId", "Username"], who, [f"{a.title} Points Grade" for a in assignments], grades)
    return [[*header, "End-of-Line Indicator"], *([*row, "#"] for row in rows)]


LAYOUTS: dict[str, Callable[[Course, Sequence[Assignment], Grades], Spreadsheet]] = {
    "totals": _totals,
    "questions": _questions,
    "canvas": _canvas,
    "moodle": _moodle,
    "blackboard": _blackboard,
    "brightspace": _brightspace,
}


def export(session: Session, course: Course, assignments: Sequence[Assignment], layout: str) -> Spreadsheet:
    return LAYOUTS[layout](course, assignments, gradebook(session, course, assignments))
