import os
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.helpers import wait_until
from tests.support.processes import always_killed, killed_at_first
from tutor import workers
from tutor.errors import NoEngineError, ReadError, UndecidedError
from tutor.workers import pool
from tutor.workers.process import DiedError

REQUEST = {"kind": "inverse", "expr": "z/(z-2)", "answer": "2^k"}


def test_a_call_that_never_looks_at_the_clock_is_killed(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(workers, "KILL_SECONDS", 0.2)
        with pytest.raises(UndecidedError, match="time"):
            workers.run(time.sleep, 3600)
    assert workers.serve(REQUEST, checking=True)["status"] == "correct"


@pytest.mark.skipif(sys.platform != "linux", reason="macOS does not enforce the cap.")
def test_memory_is_capped():
    with pytest.raises(UndecidedError, match="memory"):
        workers.run(bytearray, workers.MEMORY_BYTES + 1)


def test_an_answer_whose_worker_is_stopped_is_undecided(monkeypatch):
    monkeypatch.setattr(workers, "KILL_SECONDS", 0.001)
    slow = {"kind": "inverse", "expr": "z^24/(z^24-z-1) + z/(z-1)^0", "answer": "sqrt(k)"}
    assert workers.serve(slow, checking=True)["status"] == "undecided"


def test_an_error_keeps_its_position():
    with pytest.raises(ReadError) as caught:
        workers.serve({"kind": "inverse", "expr": "z/(z?2)"}, checking=False)
    assert caught.value.position == 4


@pytest.mark.parametrize("find_victim", [os.getpid, os.getppid], ids=["engine", "fork server"])
def test_a_process_that_dies_idle_is_replaced_before_it_is_needed(find_victim):
    victim = workers.run(find_victim)
    deaths = workers.health().deaths
    os.kill(victim, signal.SIGKILL)
    wait_until(lambda: workers.health().deaths > deaths and workers.health().running == 2)
    assert workers.run(find_victim) != victim
    assert workers.serve(REQUEST, checking=True)["status"] == "correct"


def test_a_call_whose_process_is_killed_is_made_again(tmp_path):
    assert workers.run(killed_at_first, tmp_path / "calls", 2) == "finished"


def test_killed_processes_say_nothing_about_the_call():
    with pytest.raises(NoEngineError):
        workers.run(always_killed)


def test_a_call_that_crashes_each_process_is_given_up():
    with pytest.raises(UndecidedError):
        workers.run(os._exit, 1)


def test_a_death_leaves_the_other_calls_alone(tmp_path):
    with ThreadPoolExecutor(4) as threads:
        calls = [threads.submit(workers.run, killed_at_first, tmp_path / str(n), n % 2) for n in range(12)]
    assert [call.result() for call in calls] == ["finished"] * 12
    assert [len((tmp_path / str(n)).read_text()) for n in range(12)] == [1, 2] * 6


def test_a_pool_that_cannot_start_says_so_and_recovers(monkeypatch):
    def refuse():
        raise DiedError

    monkeypatch.setattr(workers, "_pools", {})
    with monkeypatch.context() as patch:
        patch.setattr(pool, "EngineProcess", refuse)
        assert not workers.is_ready(60)
        with pytest.raises(NoEngineError):
            workers.run(abs, -1)
    wait_until(lambda: workers.is_ready(60))
    assert workers.run(abs, -1) == 1
