"""A real server whose processes are killed one after another."""

import itertools
import os
import re
import signal
import subprocess
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest
import requests
from sqlalchemy import select

from tests.support.helpers import serving, wait_until
from tests.support.processes import group
from tests.support.school import everything
from tutor.classroom.storage import heartbeats
from tutor.classroom.storage.database import open_database
from tutor.classroom.storage.models import Attempt

# One web process, to keep it short. Each of its engines comes from a fork server.
WHOLE = {"supervisor": 1, "child": 4, "web": 1, "tracker": 1, "fork server": 1, "engine": 2}


def roles(leader):
    """The processes of a server by role, the oldest first. The sweeper's pool is not always there, and is left out."""
    processes = group(leader)

    def children(parents, word=""):
        return sorted(pid for pid, (parent, command) in processes.items() if parent in parents and word in command)

    web = children(children([leader]), " -m tutor ")
    fork_servers = children(web, "forkserver")
    return {
        "supervisor": [leader] if leader in processes else [],
        "child": children([leader]),
        "web": web,
        "tracker": children(web, "resource_tracker"),
        "fork server": fork_servers,
        "engine": children(fork_servers),
    }


class Class:
    """Students who keep answering, and send an answer again until the server has taken it."""

    def __init__(self, school):
        assignments = [school.assign("discretize-tustin-pi", attempt_limit="") for _ in range(12)]
        self.work = {name: [school.work(name, own).token for own in assignments] for name in ("student", "classmate")}
        self.bearers = {name: school.bearer(name) for name in self.work}
        self.path = f"api/v1/courses/{school.course.token}/variants"
        self.address, self.acknowledged, self.statuses = None, [], Counter()
        self.stopping = threading.Event()

    def keep_answering(self, name):
        for number in itertools.count(1):
            if self.stopping.wait(0.2):
                return
            work = self.work[name][number % len(self.work[name])]
            answer = f"{len(name)}/z + " + "+".join(f"{number}/(z^2+{n}.1*z+0.{n}3)" for n in range(1, 7))
            wait_until(lambda work=work, answer=answer: self._is_taken(name, work, answer))
            self.acknowledged.append(answer)

    def _is_taken(self, name, work, answer):
        fields = {"part": "transfer", "answer": answer, "nonce": "n"}
        try:
            address = f"{self.address}{self.path}/{work}/submissions"
            status = requests.post(address, json=fields, headers=self.bearers[name], timeout=90).status_code
        except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
            return False
        self.statuses[status] += 1
        return status != 429

    def wait_for_more(self):
        wanted = len(self.acknowledged) + 3
        wait_until(lambda: len(self.acknowledged) >= wanted)

    @contextmanager
    def answering(self):
        with ThreadPoolExecutor() as threads:
            students = [threads.submit(self.keep_answering, name) for name in self.work]
            try:
                yield
            finally:
                self.stopping.set()
        for student in students:
            student.result()


def is_whole(leader, without=None):
    found = roles(leader)
    counts = {role: len(pids) for role, pids in found.items()}
    return counts == WHOLE and not any(without in pids for pids in found.values())


@pytest.mark.slow
def test_each_process_is_killed_in_turn_and_no_answer_is_lost(school, engine, database_url, tmp_path):
    students, admin = Class(school), school.bearer("admin")
    school.session.close()
    options = ("--database", database_url, "--workers", "1")
    with serving("serve", tmp_path, *options) as first, ExitStack() as later:
        students.address, leader = first(), first.process.pid
        wait_until(lambda: is_whole(leader))
        # The oldest of a role is killed each time, so no replacement is hit before the others.
        victims = ["engine", "engine", "fork server", "web", *["child"] * WHOLE["child"]]
        with students.answering():
            for role in victims:
                students.wait_for_more()
                victim = roles(leader)[role][0]
                os.kill(victim, signal.SIGKILL)
                wait_until(lambda victim=victim: is_whole(leader, without=victim))
            students.wait_for_more()
            # The tracker has nothing to track here, and comes back with the next engine.
            for role in ("tracker", "engine"):
                os.kill(victim := roles(leader)[role][0], signal.SIGKILL)
            wait_until(lambda: is_whole(leader, without=victim))

            def figures():
                time.sleep(0.3)  # Within the rate limit.
                text = requests.get(students.address + "api/metrics", headers=admin).text
                return dict(re.findall(r"^ztutor_(\S+) (\d+)\.0$", text, re.MULTILINE))

            wanted = {"engine_processes": "2", "job_processes": "2"}
            deaths = {"web": "1", "server": "1", "sweeper": "1", "job": "2"}
            wanted |= {f'process_deaths_total{{role="{role}"}}': count for role, count in deaths.items()}
            wait_until(lambda: wanted.items() <= figures().items())
            assert int(figures()['process_deaths_total{role="engine"}']) >= 3

            os.kill(leader, signal.SIGKILL)
            wait_until(lambda: not group(leader))
            assert heartbeats.count_alive(engine) == 0
            second = later.enter_context(serving("serve", tmp_path, *options))
            students.address = second()
            students.wait_for_more()
        wait_until(lambda: requests.get(students.address + "readyz").json()["worker"] == "running")
    assert (second.process.returncode, set(students.statuses)) == (0, {200})
    wait_until(lambda: not group(second.process.pid))
    stored = [(attempt.answer, attempt.status) for attempt in school.session.scalars(select(Attempt))]
    assert sorted(stored) == sorted((answer, "incorrect") for answer in students.acknowledged)


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL], ids=["Ctrl+C", "killed"])
def test_a_worker_replaces_its_processes_and_leaves_none_behind(tmp_path, stop):
    database = str(tmp_path / "data")
    engine = open_database(database)
    command = [sys.executable, "-m", "tutor", "worker", "--database", database, "--processes", "1"]
    with subprocess.Popen(command, start_new_session=True, stderr=subprocess.PIPE, text=True) as worker:
        try:
            wait_until(lambda: heartbeats.count_alive(engine) == 1)
            victims = group(worker.pid).keys() - {worker.pid}
            for victim in victims:
                os.kill(victim, signal.SIGKILL)
            heartbeats_before = everything(engine)["counters"]
            wait_until(lambda: len(group(worker.pid).keys() - victims) == 3)
            wait_until(lambda: everything(engine)["counters"] != heartbeats_before)
            worker.send_signal(stop)
            wait_until(lambda: not group(worker.pid))
        except BaseException:
            os.killpg(worker.pid, signal.SIGKILL)
            raise
        assert sorted(re.findall(r"The (\w+) process ended with code -9", worker.stderr.read())) == ["job", "sweeper"]
    assert heartbeats.count_alive(engine) == 0
    engine.dispose()


def test_a_server_that_can_never_start_ends_the_command():
    script = (
        "from tutor.cli import supervisor; supervisor._LONGEST_PAUSE_SECONDS = 0.4;"
        "supervisor.supervise([supervisor.Child('server', lambda: 1 / 0, is_essential=True)])"
    )
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert (ended.returncode, ended.stderr.count("ZeroDivisionError")) == (1, 2)
    assert "keeps ending as it starts" in ended.stderr
