"""The manual's unit file."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.support.helpers import missing
from tests.support.surface import ROOT
from tutor.cli import main

(UNIT,) = re.findall(r"^```ini\n(.*?)^```", (ROOT / "docs/operators.md").read_text("utf-8"), re.DOTALL | re.MULTILINE)
PROGRAM, COMMAND, *ARGUMENTS = shlex.split(re.search(r"^ExecStart=(.*)", UNIT, re.MULTILINE)[1])


def complaints(unit, folder):
    """What systemd says about it. For an unknown key it only warns, so its exit code is not enough."""
    analyze = shutil.which("systemd-analyze") or missing("systemd-analyze")
    (folder / "ztutor.service").write_text(unit.replace(PROGRAM, sys.executable))
    ran = subprocess.run([analyze, "verify", folder / "ztutor.service"], capture_output=True, text=True, timeout=60)
    return ran.returncode, [line for line in ran.stderr.splitlines() if "ztutor.service" in line]


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has systemd.")
def test_systemd_accepts_the_unit_and_would_notice_a_slip(tmp_path):
    assert complaints(UNIT, tmp_path) == (0, [])
    assert complaints(UNIT.replace("KillMode", "KilMode"), tmp_path)[1]


def test_its_command_is_one_of_ours():
    assert main.commands[COMMAND].make_context(COMMAND, list(ARGUMENTS)).params["behind_proxy"]
