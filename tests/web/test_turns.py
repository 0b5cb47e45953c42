"""One user's share of the engine."""

import fcntl
import multiprocessing
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import pytest
from sqlalchemy import select

from tests.support.helpers import wait_until
from tutor import workers
from tutor.classroom.storage.models import Attempt
from tutor.web import turns
from tutor.web.access import Access, allow


def calculate(folder):
    """Last until the test says so. Returns whether no other such call was running."""
    with Path(folder, "running").open("w") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return "together"
        wait_until(Path(folder, "finish").exists)
        time.sleep(0.05)
    return "alone"


@pytest.fixture
def node(app, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "KILL_SECONDS", 120)
    app.add_url_rule("/api/slow", "slow", allow(Access.USER)(lambda: workers.run(calculate, tmp_path)))
    app.add_url_rule("/api/preview", "preview", allow(Access.USER)(lambda: workers.run(calculate, tmp_path)))
    return app


def test_a_flood_gets_one_engine_process_and_a_few_places(node, school, tmp_path):
    student, classmate = school.bearer("student"), school.bearer("classmate")
    work = {name: school.work(name).token for name in ("student", "classmate")}

    def submit(name, bearer):
        address = f"/api/v1/courses/{school.course.token}/variants/{work[name]}/submissions"
        return node.test_client().post(address, json={"part": "transfer", "answer": "1/z"}, headers=bearer)

    paths = ["/api/slow"] * (turns.PLACES + 2) + ["/api/preview"] * (turns.PREVIEW_PLACES + 1)
    with ThreadPoolExecutor(len(paths)) as threads:
        flood = [threads.submit(node.test_client().get, path, headers=student) for path in paths]
        finished = as_completed(flood)
        try:
            assert [next(finished).result().status_code for _ in range(3)] == [429] * 3
            assert submit("classmate", classmate).json["status"] == "incorrect"
            assert submit("student", student).status_code == 429
            assert node.test_client().get("/api/v1/courses", headers=student).status_code == 200
        finally:
            (tmp_path / "finish").touch()
    assert [sent.result().text for sent in finished] == ["alone"] * (turns.PLACES + turns.PREVIEW_PLACES)
    assert len(school.session.scalars(select(Attempt)).all()) == 1


def test_turns_hold_across_processes_and_a_dead_one_gives_its_place_back(node, engine, school, tmp_path, monkeypatch):
    monkeypatch.setattr(turns, "PLACES", 1)
    student = school.bearer("student")
    school.session.close()

    def other_web_process():
        engine.dispose(close=False)
        workers._reply_to = lambda *_: calculate(tmp_path)  # A fork of the tests can have no pool.
        node.test_client().get("/api/slow", headers=student)

    other = multiprocessing.get_context("fork").Process(target=other_web_process, daemon=True)
    other.start()
    wait_until((tmp_path / "running").exists)
    assert node.test_client().get("/api/slow", headers=student).status_code == 429
    other.kill()
    other.join()
    (tmp_path / "finish").touch()
    assert node.test_client().get("/api/slow", headers=student).text == "alone"
