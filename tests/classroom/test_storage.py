import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import func, select, text
from sqlalchemy.orm import Session

from tests.support.helpers import solvable
from tutor.bank.catalogue import find_exercise
from tutor.classroom.grading import verdicts
from tutor.classroom.paper import worksheets
from tutor.classroom.practice import practice
from tutor.classroom.storage.database import open_database, secret_key
from tutor.classroom.storage.models import Attempt, Base, SavedWorksheet
from tutor.errors import SetupError


def test_models_and_migrations_agree(engine):
    with engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


def test_opening_again_keeps_everything(engine, database_url):
    with Session(engine) as session:
        worksheets.add_samples(session)
    again = open_database(database_url)
    with Session(again) as session:
        worksheets.add_samples(session)
        assert session.scalar(select(func.count(SavedWorksheet.id))) == 3
    assert secret_key(again) == secret_key(engine)
    again.dispose()


def test_an_answer_is_saved_before_it_is_graded(engine, monkeypatch):
    def crash(*_):
        raise SystemExit

    with Session(engine) as session:
        issued = practice.issue(session, "someone", find_exercise("inverse-real-poles"))
        token, right = issued.token, solvable(issued).questions[0].answer.text
        with monkeypatch.context() as patch, pytest.raises(SystemExit):
            patch.setattr(verdicts, "_marked", crash)
            practice.submit(session, issued, "sequence", right)
    with Session(engine) as session:
        attempt = session.scalars(select(Attempt)).one()
        assert (attempt.answer, attempt.status) == (right, None)
        assert attempt.submitted_at.utcoffset().total_seconds() == 0
        verdicts.grade_waiting(session, practice.find_issued(session, "someone", token))
        assert attempt.status == "correct"


def test_a_database_from_a_later_version_is_refused(engine, database_url):
    with engine.begin() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(SetupError, match="newer ztutor"):
        open_database(database_url)


def test_a_file_that_is_no_database_is_left_alone(tmp_path):
    path = tmp_path / "notes.txt"
    path.write_text("Some notes. " * 100)
    with pytest.raises(SetupError, match="not a database"):
        open_database(str(path))
    assert path.read_text() == "Some notes. " * 100
