import os
import pickle
import time
from datetime import timedelta

import pytest
from huey.registry import Message
from sqlalchemy import make_url

from tests.support.postgres import scratch_postgres
from tests.support.processes import always_killed
from tutor import workers
from tutor.classroom.assignments import coursework
from tutor.classroom.grading import verdicts
from tutor.classroom.jobs import Jobs
from tutor.classroom.storage.database import open_database
from tutor.classroom.storage.models import Attempt, now
from tutor.render import pages


def never_ends(*_):
    time.sleep(3600)


def abandon(school, name, part="transfer"):
    attempt = Attempt.arriving(school.work(name), part, "1/z", "nonce")
    school.session.add(attempt)
    school.session.commit()
    school.session.expire_all()
    return attempt


@pytest.mark.parametrize(("name", "arguments"), [("print", (1, 0)), ("issue", ()), ("exchange", (1,)), ("recover", ())])
def test_a_task_that_the_first_release_queued_still_runs(engine, name, arguments):
    jobs = Jobs(engine)
    jobs.huey.storage.enqueue(pickle.dumps(Message("1", f"tutor.classroom.jobs.{name}", args=arguments, kwargs={})))
    task = jobs.huey.dequeue()
    task.execute()
    assert (task.name, task.args) == (name, arguments)


@pytest.mark.skipif("TUTOR_TEST_POSTGRES" not in os.environ, reason="It needs PostgreSQL.")
@pytest.mark.parametrize("query", ["", "?options=-c statement_timeout=9000", "?options=-c%20statement_timeout%3D9000"])
def test_the_queue_opens_with_any_url_that_the_database_does(query):
    with scratch_postgres(os.environ["TUTOR_TEST_POSTGRES"]) as plain:
        spaced = plain if make_url(plain).password else plain.replace("@", ":two words@", 1)
        jobs = Jobs(open_database(spaced + query))
        jobs.issue_ahead()
        assert jobs.huey.dequeue().name == "issue"
        assert jobs.huey.storage.sql("show statement_timeout", results=True) == [("9s" if query else "0",)]
        jobs.huey.storage.close()
        jobs.engine.dispose()


def test_an_answer_waits_while_engine_processes_die(school, monkeypatch):
    work = school.work()
    with monkeypatch.context() as patch:
        patch.setattr(pages, "mark_and_show", always_killed)
        attempt = coursework.submit(school.session, work, "transfer", "1/z", "nonce", now())
        verdicts.grade_abandoned(school.session, timedelta())
    assert attempt.verdict is None
    verdicts.grade_abandoned(school.session, timedelta())
    assert attempt.status == "incorrect"


def test_an_abandoned_answer_is_graded_under_the_kill_timer(school, monkeypatch):
    attempt = abandon(school, "student")
    monkeypatch.setattr(pages, "mark_and_show", never_ends)
    monkeypatch.setattr(workers, "KILL_SECONDS", 0.2)
    verdicts.grade_abandoned(school.session, timedelta())
    assert attempt.status == "undecided"


def test_an_answer_that_cannot_be_graded_holds_up_no_other(school):
    broken, sound = abandon(school, "student"), abandon(school, "classmate")
    broken.issued.content = {}
    school.session.commit()
    verdicts.grade_abandoned(school.session, timedelta())
    assert (broken.status, sound.status) == (None, "incorrect")
