import json

import pytest

from tests.support.helpers import run_tutor
from tests.support.school import everything
from tutor.bank.catalogue import find_exercise
from tutor.classroom.accounts import privacy
from tutor.classroom.assignments import coursework
from tutor.classroom.grading import review
from tutor.classroom.practice import practice
from tutor.classroom.storage import backup
from tutor.classroom.storage.models import now
from tutor.errors import SetupError


def answer(school, name, text):
    coursework.submit(school.session, school.work(name), "transfer", text, None, now())


@pytest.mark.slow
def test_a_backup_of_a_live_database_restores_it_whole(school, engine, database_url, tmp_path):
    answer(school, "student", "1/z")
    saved, file = everything(engine), tmp_path / "saved.backup"
    assert run_tutor("backup", file, "--database", database_url).returncode == 0
    answer(school, "classmate", "2/z")
    school.session.close()
    assert b"--replace" in run_tutor("restore", file, "--database", database_url).stderr
    assert everything(engine) != saved
    assert run_tutor("restore", file, "--database", database_url, "--replace").returncode == 0
    assert everything(engine) == saved
    practice.issue(school.session, "someone", find_exercise("final-value"))
    assert len(everything(engine)["issued_variants"]) == 2


@pytest.mark.parametrize("keep", [0, 50, 20_000])
def test_a_damaged_backup_changes_nothing(school, engine, tmp_path, keep):
    saved, file = everything(engine), tmp_path / "saved.backup"
    backup.back_up(engine, file)
    file.write_bytes(file.read_bytes()[:keep])
    with pytest.raises(SetupError, match="Nothing was changed"):
        backup.restore(engine, file, replace=True)
    assert everything(engine) == saved


def test_a_student_is_exported_and_erased_and_no_one_else(school, engine):
    user, seat, staff = school.users["classmate"], school.seats["classmate"], school.seats["instructor"]
    answer(school, "classmate", "4711/z")
    answer(school, "student", "1234/z")
    review.override(school.session, staff, school.assignment.items[0], seat, "transfer", "1", "Was ill")
    practice.submit(
        school.session, practice.issue(school.session, user.token, find_exercise("final-value")), "value", "9876"
    )
    own = ("4711/z", "Was ill", "'9876'", "classmate")
    exported = str(json.loads(json.dumps(privacy.user_data(school.session, user))))
    assert all(text in exported for text in own)
    privacy.erase_seat(school.session, staff, seat)
    left = str([tuple(row) for rows in everything(engine).values() for row in rows])
    assert [text for text in own if text in left] == []
    assert "1234/z" in left
