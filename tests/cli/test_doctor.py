import json
import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from tests.support.helpers import run_tutor
from tests.support.school import everything
from tests.support.surface import ROOT
from tutor.classroom.jobs import Jobs
from tutor.classroom.storage import heartbeats
from tutor.cli import main


def examine(database, **variables):
    """The exit code, and by check what is not in order."""
    ran = CliRunner().invoke(main, ["doctor", "--database", str(database), "--json"], env=variables)
    return ran.exit_code, faults(ran.stdout)


def faults(output):
    return {own["check"]: f"{own['status']}: {own['message']}" for own in json.loads(output) if own["status"] != "ok"}


pytestmark = pytest.mark.usefixtures("pango")


def test_a_sound_installation_passes_once_it_has_a_worker(engine, database_url):
    before = everything(engine)
    code, found = examine(database_url)
    assert (code, list(found), "`tutor worker`" in found["worker"]) == (1, ["worker"], True)
    assert everything(engine) == before
    jobs = Jobs(engine)
    jobs.issue_ahead()
    jobs.huey.storage.close()
    heartbeats.beat(engine, "elsewhere")
    ran = CliRunner().invoke(main, ["doctor", "--database", database_url])
    assert ran.exit_code == 0
    assert re.search(r"^ok +queue +Tasks waiting in .*: 1\.$", ran.stdout, re.MULTILINE)


def test_a_missing_database_is_not_created(tmp_path):
    code, found = examine(tmp_path / "data" / "tutor.sqlite3")
    assert (code, list(found)) == (1, ["database", "migrations", "queue", "worker"])
    assert "There is no database" in found["database"]
    assert list(tmp_path.iterdir()) == []


def test_an_old_database_is_not_migrated(tmp_path):
    old = Path(shutil.copy(ROOT / "tests/released/0.1.0/tutor.sqlite3", tmp_path))
    before = old.read_bytes()
    assert "at revision 0001, and this release needs" in examine(old)[1]["migrations"]
    assert (old.read_bytes(), list(tmp_path.iterdir())) == (before, [old])


def test_a_newer_database_asks_for_an_upgrade(engine, database_url):
    with engine.begin() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    assert "Upgrade ztutor" in examine(database_url)[1]["migrations"]


def test_damaged_files_are_named(tmp_path):
    (tmp_path / "noise").write_text("no database" * 100)
    assert "not a database" in examine(tmp_path / "noise")[1]["database"]
    (tmp_path / "empty").touch()
    shutil.copy(tmp_path / "noise", tmp_path / "empty-queue")
    found = examine(tmp_path / "empty")[1]
    assert "none of ztutor's tables" in found["migrations"]
    assert "delete it" in found["queue"]


def test_a_redis_that_is_away_is_reported(tmp_path):
    socket = f"unix://{tmp_path}/absent"
    found = examine(tmp_path / "data", TUTOR_QUEUE=socket, TUTOR_RATE_LIMIT_STORE=f"redis+{socket}")[1]
    assert "TUTOR_QUEUE" in found["queue"]
    assert "TUTOR_RATE_LIMIT_STORE" in found["limits"]


def test_without_pango_the_fonts_are_skipped(tmp_path, monkeypatch):
    (tmp_path / "weasyprint.py").write_text("raise OSError('cannot load library')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "weasyprint")
    found = examine(tmp_path / "data")[1]
    assert "apt install libpango" in found["Pango"]
    assert found["fonts"].startswith("skipped")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="Other systems have fonts that fontconfig does not hide.")
def test_a_machine_without_fonts_is_told_to_install_some(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig></fontconfig>")
    bare = os.environ | {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}
    ran = run_tutor("doctor", "--database", tmp_path / "data", "--json", env=bare)
    assert "apt install fonts-liberation" in faults(ran.stdout)["fonts"]
