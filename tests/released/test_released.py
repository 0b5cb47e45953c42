"""What each release stored still opens whole, and what it offered is still there."""

import io
import json
import re
import shutil
import sqlite3
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

import pytest
from click.testing import CliRunner
from pypdf import PdfReader
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from tests.released.make import PASSWORD, pages
from tests.support.school import with_forms
from tests.support.surface import surface
from tutor.bank.audit import audit
from tutor.bank.catalogue import bank, load_folder
from tutor.classroom.grading.verdicts import verdict_for
from tutor.classroom.storage.backup import restore
from tutor.classroom.storage.database import open_database
from tutor.classroom.storage.models import Attempt, Base
from tutor.cli import main
from tutor.render.html import worked_variant_html
from tutor.web import create_app

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/facts.json"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request, tmp_path):
    return Path(shutil.copytree(request.param, tmp_path / "release"))


def signed_in(app, login):
    client = with_forms(app.test_client())
    assert client.send("/sign-in", login=login, password=PASSWORD).status_code == 303
    return client


def test_this_version_is_among_them():
    assert version("ztutor") in [folder.name for folder in RELEASES]


def test_nothing_that_it_offered_is_gone(release):
    offered = surface(create_app(open_database(str(release / "tutor.sqlite3")))) + [
        f"exercise {name}" for name in bank()
    ]
    assert set((release / "surface.txt").read_text().splitlines()) - set(offered) == set()


def test_its_database_opens_whole(release, engine):
    """A SQLite file is opened where it lies, and any other database gets it as a backup."""
    facts, file = json.loads((release / "facts.json").read_text()), release / "tutor.sqlite3"
    with closing(sqlite3.connect(file)) as old:
        tables = {name for (name,) in old.execute("SELECT name FROM sqlite_master")} & Base.metadata.tables.keys()
        counts = {name: old.execute(f"SELECT count(*) FROM {name}").fetchone()[0] for name in tables}
    if engine.dialect.name == "sqlite":
        engine = open_database(str(file))
    else:
        restore(engine, file, replace=False)
    with Session(engine) as session:
        assert {
            name: session.scalar(select(func.count()).select_from(Base.metadata.tables[name])) for name in tables
        } == counts
        attempts = session.scalars(select(Attempt)).all()
        assert [verdict_for(attempt)["status"] for attempt in attempts] == [attempt.status for attempt in attempts]

    app, course = create_app(engine), f"/courses/{facts['course']}"
    teacher, student = signed_in(app, "instructor"), signed_in(app, "student")
    assert pages(teacher, facts["course"]) == facts["exports"]
    assert app.test_client().get("/api/v1/courses", headers=facts["bearer"]).json[0]["id"] == facts["course"]
    assert "Grades on the platform: 1." in teacher.get(f"{course}/platform").text
    assert teacher.get(f"/exercises/{facts['exercise']}").status_code == 200
    assert "stable" in student.get(f"/practice/{facts['practice']}").text
    overviews = [student.get(link).text for link in re.findall(rf"{course}/assignments/\w+", student.get(course).text)]
    assert [student.get(link).status_code for link in re.findall(rf"{course}/work/\w+", "".join(overviews))] == [
        200
    ] * 3
    printed = PdfReader(io.BytesIO(teacher.get(f"/worksheets/{facts['worksheet']}/sheet.pdf").data))
    assert facts["sheet"]["code"] in printed.pages[0].extract_text()
    assert "Correct" in teacher.send(f"/s/{facts['sheet']['code']}", **{"answer-1a": facts["sheet"]["answer"]}).text


def test_its_exercise_files_hold(release):
    exercises = load_folder(release)
    assert exercises
    for exercise in exercises:
        assert audit(exercise, 1, lambda variant, _: worked_variant_html(variant, with_plots=False)).faults == []


def test_its_saved_sheets_are_marked_by_their_codes(release):
    table, sheets = release / "right-answers.csv", release / "sheets.json"
    marks = json.loads(CliRunner().invoke(main, ["grade", str(table), "--sheets", str(sheets), "--json"]).stdout)
    statuses = [answer["status"] for sheet in marks["sheets"] for answer in sheet["answers"]]
    assert statuses == ["correct"] * (len(table.read_text().splitlines()) - 1)
