import json
import socket
import subprocess
import sys

import pytest
from click.testing import CliRunner

from tests.support.helpers import run_tutor
from tutor.cli import main


def run(*arguments, **settings):
    return CliRunner().invoke(main, arguments, catch_exceptions=False, **settings)


@pytest.mark.parametrize("conditions", [("--ic", "y(0)=1", "--ic", "y(1)=3"), ("--ic", "y(0)=1", "y(1)=3")])
def test_solve(conditions):
    arguments = ("solve", "recurrence", "y(k+2)=4y(k+1)-3y(k)", *conditions)
    assert "sequence: y(k) = 3^k" in run(*arguments).stdout
    assert json.loads(run(*arguments, "--json").stdout)["answers"]["sequence"] == "3^k"


def test_a_formula_may_start_with_a_minus():
    assert run("check", "ztransform", "-2^k", "--answer", "-z/(z-2)").stdout.startswith("correct")


def test_check_points_at_the_fault():
    shown = run("check", "discretize", "1/s", "--T", "1", "--part", "equation", "--answer", "m(k) = ?")
    assert shown.stdout.splitlines()[1:] == ["    m(k) = ?", "           ^"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("solve", "inverse", "z/(z-"), "never closed"),
        (("solve", "inverse", "z", "/", "2"), "quotes"),
        (("solve", "inverse", "z", "--rok", "1"), "No such option"),
        (("worksheet", "apart-impropper", "--seed", "1", "--out", "a.pdf"), "Did you mean apart-improper"),
        (("worksheet", "apart-improper", "--seed", "1", "--out", "no/such/a.pdf"), "does not exist"),
        (("worksheet", "apart-improper", "--seed", "1", "--out", "a.pdf", "--key", "./a.pdf"), "different files"),
        (("worksheet", "apart-improper", "--seed", "1", "--out", "a.pdf", "--copies", "0"), "copies"),
        (("exercises", "show", "absent.toml"), "cannot be read"),
    ],
)
def test_errors_are_messages(arguments, cause):
    result = run(*arguments)
    assert result.exit_code
    assert cause in result.stderr


def test_a_bad_database_address_is_named():
    result = run_tutor("serve", "--database", "nonsense://", text=True)
    assert (result.returncode, "database address" in result.stderr) == (1, True)


def test_a_taken_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        # In a process of its own, since a server sets up the metrics and the logging of its whole process.
        port = str(taken.getsockname()[1])
        result = run_tutor("serve", "--port", port, "--database", str(tmp_path / "a.sqlite3"), text=True)
    assert "already in use" in result.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_batch_goes_on_after_a_bad_line(encoding):
    lines = ['{"kind": "ztransform", "expr": "δ(k)"}', "oops", "", "x" * 300_000]
    lines.append('{"kind": "inverse", "expr": "1", "answer": "δ[n]"}')
    results = map(json.loads, run("batch", input="\r\n".join(lines).encode(encoding)).stdout.splitlines())
    solved, unreadable, overlong, checked = results
    assert solved["answers"]["transform"] == "1"
    assert (unreadable["error"]["code"], overlong["error"]["code"]) == ("invalid-request", "limit")
    assert checked["status"] == "correct"


def test_batch_answers_each_line_before_the_next_is_sent():
    command = [sys.executable, "-m", "tutor", "batch"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        for base in (2, 3):
            print(json.dumps({"kind": "ztransform", "expr": f"{base}^k"}), file=process.stdin, flush=True)
            assert json.loads(process.stdout.readline())["answers"]["transform"] == f"z/(z - {base})"


def test_the_bank_is_listed_and_verified():
    listed = json.loads(run("exercises", "list", "--json").stdout)
    assert len(listed) >= 12
    assert {"ztransform", "apart", "inverse", "recurrence", "discretize"} <= {entry["kind"] for entry in listed}
    assert "1 of 1 exercises hold" in run("exercises", "verify", listed[0]["id"], "--variants", "2").stdout
