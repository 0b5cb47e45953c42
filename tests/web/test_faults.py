"""Two real nodes on one database, while things break."""

import json
import os
import re
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from datetime import timedelta

import pytest
import requests
from sqlalchemy import select
from sqlalchemy.orm import Session

from tests.support.helpers import run_tutor, serving
from tests.support.postgres import own_postgres
from tests.support.school import School, everything
from tutor.classroom.accounts import accounts
from tutor.classroom.grading import verdicts
from tutor.classroom.storage.database import open_database
from tutor.classroom.storage.models import Attempt

pytestmark = pytest.mark.slow

SLOW = "+".join(f"{n}/(z^2+{n}.1*z+0.{n}3)" for n in range(1, 13))


class Cluster:
    def __init__(self, school, stack, folder, database_url):
        school.assignment.attempt_limit = None
        self.school, self.log = school, folder / "log"
        self.tokens = {name: (school.work(name).token, school.bearer(name)) for name in ("student", "classmate")}
        log, options = (
            stack.enter_context(self.log.open("w")),
            ("--database", database_url, "--workers", "1", "--no-worker"),
        )
        self.nodes = [stack.enter_context(serving("serve", folder, *options, log=log)) for _ in range(2)]
        self.addresses = [node() for node in self.nodes]
        self.course = school.course.token

    def submit(self, node, answer, name="student"):
        work, bearer = self.tokens[name]
        address = f"{self.addresses[node]}api/v1/courses/{self.course}/variants/{work}/submissions"
        return requests.post(
            address, json={"part": "transfer", "answer": answer, "nonce": "n"}, headers=bearer, timeout=90
        )

    def stored(self):
        self.school.session.rollback()
        return [(attempt.answer, attempt.status) for attempt in self.school.session.scalars(select(Attempt))]

    def wait_for_an_answer(self):
        end = time.monotonic() + 60
        while not self.stored():
            assert time.monotonic() < end


@pytest.fixture
def cluster(school, tmp_path, database_url):
    with ExitStack() as stack:
        yield Cluster(school, stack, tmp_path, database_url)


@contextmanager
def refusing_writes(engine):
    statements = [
        "CREATE TRIGGER is_full BEFORE INSERT ON attempts BEGIN SELECT * FROM unreadable; END",
        "DROP TRIGGER is_full",
    ]
    if engine.dialect.name == "postgresql":
        statements = [
            "CREATE FUNCTION fail() RETURNS trigger AS $$ BEGIN RAISE disk_full; END $$ LANGUAGE plpgsql;"
            "CREATE TRIGGER is_full BEFORE INSERT ON attempts EXECUTE FUNCTION fail()",
            "DROP TRIGGER is_full ON attempts",
        ]
    for statement in statements:
        with engine.begin() as connection:
            connection.exec_driver_sql(statement)
        if statement is statements[0]:
            yield


def test_a_node_is_killed_in_mid_submission(cluster):
    with ThreadPoolExecutor() as pool:
        sent = pool.submit(cluster.submit, 0, SLOW)
        cluster.wait_for_an_answer()
        os.killpg(cluster.nodes[0].process.pid, signal.SIGKILL)
        assert isinstance(sent.exception(), requests.ConnectionError)
    assert cluster.stored() == [(SLOW, None)]
    verdicts.grade_abandoned(cluster.school.session, timedelta())
    assert cluster.submit(1, SLOW).status_code == 200
    assert cluster.stored() == [(SLOW, "incorrect")]


def test_a_node_that_is_stopped_finishes_its_request_and_logs_no_answer(cluster):
    with ThreadPoolExecutor() as pool:
        sent = pool.submit(cluster.submit, 0, SLOW)
        cluster.wait_for_an_answer()
        cluster.nodes[0].process.terminate()
        assert sent.result().json()["status"] == "incorrect"
    assert cluster.nodes[0].process.wait() == 0
    log = cluster.log.read_text()
    assert [json.loads(line)["status"] for line in log.splitlines() if "submissions" in line] == [200]
    assert not any(secret in log for secret in (SLOW[:20], cluster.course, "zt_"))


def test_what_is_not_saved_says_so_and_a_session_works_on_any_node(cluster, engine):
    school = cluster.school
    accounts.set_password(school.session, school.users["student"], "a long password")
    school.session.commit()
    browser, (first, second) = requests.Session(), cluster.addresses

    def token():
        return re.search(r'name="csrf_token" value="([^"]+)"', browser.get(first + "sign-in").text)[1]

    browser.post(first + "sign-in", {"csrf_token": token(), "login": "student", "password": "a long password"})
    address = f"{second}courses/{cluster.course}/work/{cluster.tokens['student'][0]}/answers"
    form = {"csrf_token": token(), "part": "transfer", "answer": "4711/z", "nonce": "n"}
    school.session.close()
    with refusing_writes(engine):
        reply = browser.post(address, form)
        assert (reply.status_code, "4711/z" in reply.text, "not have been saved" in reply.text) == (503, True, True)
    assert "Not right yet" in browser.post(address, form).text
    assert cluster.stored() == [("4711/z", "incorrect")]
    wrong = {"csrf_token": token(), "login": "classmate", "password": "wrong"}
    assert [browser.post(cluster.addresses[n % 2] + "sign-in", wrong).status_code for n in range(11)][-2:] == [422, 429]


@pytest.mark.skipif("TUTOR_TEST_POSTGRES" not in os.environ, reason="It needs PostgreSQL.")
def test_the_database_crashes_and_starts_again(tmp_path):
    with ExitStack() as stack:
        server = stack.enter_context(own_postgres())
        engine = open_database(server.url)
        stack.callback(engine.dispose)
        school = School(stack.enter_context(Session(engine, expire_on_commit=False)))
        cluster = Cluster(school, stack, tmp_path, server.url)
        school.session.close()
        acknowledged = [f"{number}/z" for number in range(1, 5)]
        assert [cluster.submit(n % 2, answer).status_code for n, answer in enumerate(acknowledged)] == [200] * 4
        server.crash()
        refused = cluster.submit(0, "9/z")
        assert (refused.status_code, "not have been saved" in refused.json()["error"]["message"]) == (503, True)
        assert [requests.get(cluster.addresses[1] + path).status_code for path in ("healthz", "readyz")] == [200, 503]
        server.start()
        assert [cluster.submit(node, "9/z").status_code for node in (0, 1)] == [200, 200]
        assert sorted(cluster.stored()) == [(answer, "incorrect") for answer in (*acknowledged, "9/z")]


def test_a_stream_of_expensive_answers_leaves_room_for_others(cluster):
    with ThreadPoolExecutor(12) as pool:
        stream = [pool.submit(cluster.submit, 0, f"{n} + {SLOW}") for n in range(12)]
        cluster.wait_for_an_answer()
        assert cluster.submit(0, "1/z", "classmate").json()["status"] == "incorrect"
        statuses = [sent.result().status_code for sent in stream]
    assert set(statuses) == {200, 429}
    assert len([status for _, status in cluster.stored() if status]) == statuses.count(200) + 1


def test_nodes_that_start_together_migrate_once(database_url, tmp_path):
    with ExitStack() as stack:
        nodes = [
            stack.enter_context(serving("serve", tmp_path, "--database", database_url, "--no-worker", "--workers", "1"))
            for _ in range(3)
        ]
        assert [requests.get(node() + "readyz").status_code for node in nodes] == [200] * 3


def test_a_course_moves_from_sqlite_to_another_database(database_url, tmp_path):
    old = open_database(str(tmp_path / "old.sqlite3"))
    with Session(old) as session:
        School(session).work()
    for arguments in (("backup", "--database", tmp_path / "old.sqlite3"), ("restore", "--database", database_url)):
        run_tutor(*arguments, tmp_path / "move.backup", check=True)
    new = open_database(database_url)
    assert everything(new) == everything(old)
    for engine in (old, new):
        engine.dispose()
