"""Store what this version writes and offers, for every later one to be tested on. Run: python -m tests.released.make"""

import json
import shutil
import sqlite3
import tempfile
from contextlib import closing
from datetime import timedelta
from importlib.metadata import version
from pathlib import Path

from sqlalchemy.orm import Session

from tests.support.helpers import right_answers, run_tutor, solvable
from tests.support.school import School
from tests.support.surface import ROOT, surface
from tutor.bank.catalogue import bank, find_exercise
from tutor.bank.sheet_files import read_sheets
from tutor.classroom.accounts import accounts
from tutor.classroom.assignments import assignments, authoring, coursework
from tutor.classroom.grading import review
from tutor.classroom.paper import printing, worksheets
from tutor.classroom.practice import practice
from tutor.classroom.storage.backup import back_up
from tutor.classroom.storage.database import open_database
from tutor.classroom.storage.models import CourseLink, GradeColumn, Platform, PlatformUser, SentScore, now
from tutor.web import create_app

PASSWORD = "a long password"
EXERCISES = ("design-pi-loop", "recurrence-savings", "stability-pole-map", "inverse-complex-pair")


def pages(client, course):
    """What must read the same after any upgrade."""
    return {
        name: client.get(f"/courses/{course}/grades/export?layout={name}").text
        for name in ("totals.csv", "questions.csv")
    }


def do_coursework(school):
    session, teacher, assignment = (
        school.session,
        school.seats["instructor"],
        school.assign(*EXERCISES[:2], title="Design"),
    )
    for name, late in (("student", 0), ("classmate", 6)):
        for item in assignment.items:
            issued = coursework.issue(session, item, school.seats[name])
            coursework.take_hint(session, issued, solvable(issued).questions[0].key, 0, now())
            for question in solvable(issued).questions:
                for text in ("77", question.answer.text)[: 1 + (name == "student" or item is assignment.items[1])]:
                    coursework.submit(session, issued, question.key, text, None, now() + timedelta(late))
    item = school.assignment.items[0]
    review.override(session, teacher, item, school.seats["classmate"], "transfer", "1.5", "Shown in class")
    assignments.extend(
        session, teacher, school.assignment, school.seats["student"], f"{now() + timedelta(9):%F} 12:00", "1"
    )


def link_platform(school):
    platform = Platform(name="Campus", issuer="https://lms.example.edu", client_id="1", deployments=["1"])
    seat = school.seats["classmate"]
    seat.platform_user = PlatformUser(issuer=platform.issuer, subject="subject-1", user=seat.user)
    sent = {seat.id: SentScore(seat_id=seat.id, report={"scoreGiven": 1.5}, stamp=now(), is_confirmed=True)}
    column = GradeColumn(assignment=school.assignment, url="https://lms.example.edu/columns/1", sent=sent)
    school.session.add(
        CourseLink(platform=platform, course=school.course, deployment="1", context="1", columns=[column])
    )
    school.session.commit()


def store_database(folder, engine):
    school = School(session := Session(engine, expire_on_commit=False))
    do_coursework(school)
    link_platform(school)
    teacher, student = school.users["instructor"], school.users["student"]
    for user in (teacher, student):
        accounts.set_password(session, user, PASSWORD)
    own = authoring.save(session, teacher.token, None, find_exercise(EXERCISES[3]).source)
    practised = practice.issue(session, student.token, find_exercise(EXERCISES[2]))
    practice.submit(session, practised, solvable(practised).questions[0].key, "stable")
    printed = worksheets.draft(session, teacher.token, worksheets.recipe_of(school.assignment, "A4"))
    worksheets.fix(session, printed, "", school.assignment)
    for lane in range(printing.LANES):
        printing.advance(session, printed.id, lane)
    app, sheet = create_app(engine), printed.sheets[0]
    facts = {
        "course": school.course.token,
        "bearer": school.bearer("instructor"),
        "exports": pages(school.browser(app, "instructor"), school.course.token),
        "exercise": own.token,
        "practice": practised.token,
        "worksheet": printed.token,
        "sheet": {"code": sheet.code, "answer": printing.copy_of(session, sheet).questions[0][1].answer.text},
    }
    back_up(engine, folder / "tutor.sqlite3")
    with closing(sqlite3.connect(folder / "tutor.sqlite3")) as file:
        file.executescript("PRAGMA page_size = 512; VACUUM")
    (folder / "facts.json").write_text(json.dumps(facts, indent=1) + "\n")
    (folder / "surface.txt").write_text(
        "\n".join([*surface(app), *(f"exercise {name}" for name in sorted(bank()))]) + "\n"
    )


def store_files(folder, scratch):
    for name in EXERCISES:
        shutil.copy(ROOT / "exercises" / f"{name}.toml", folder)
    saving = ("--seed", "1", "--copies", "2", "--out", f"{scratch}/sheets.pdf", "--save", folder / "sheets.json")
    run_tutor("worksheet", *EXERCISES, *saving, check=True)
    copies = read_sheets((folder / "sheets.json").read_bytes())[1]
    rows = [f'{copy.code},{name},"{text}"\n' for copy in copies for name, text in right_answers(copy).items()]
    (folder / "right-answers.csv").write_text("".join(["code,question,answer\n", *rows]))


def main():
    folder = Path(__file__).with_name(version("ztutor"))
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        store_files(folder, scratch)
        store_database(folder, open_database(f"{scratch}/live"))


if __name__ == "__main__":
    main()
