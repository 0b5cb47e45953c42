"""A kind of problem written from a release's manual still works."""

import json
import shutil
from pathlib import Path

import pytest

from tests.support.helpers import run_tutor
from tests.support.surface import ROOT


@pytest.mark.parametrize(
    "example", sorted(Path(__file__).with_name("kinds").glob("*/")), ids=lambda folder: folder.name
)
def test_its_example_solves_and_its_exercise_holds(example, tmp_path):
    for folder in ("tutor", "exercises", "templates"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(example / "static_gain.py", tmp_path / "tutor" / "solvers" / "kinds")
    solved = run_tutor("solve", "static-gain", "(z + 1)/(z - 0.5)", "--json", cwd=tmp_path)
    assert json.loads(solved.stdout)["answers"] == {"gain": "4"}
    verified = run_tutor("exercises", "verify", str(example / "static-gain-lag.toml"), "--variants", "2", cwd=tmp_path)
    assert verified.returncode == 0, verified.stdout
