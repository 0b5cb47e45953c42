"""The manual's examples run, its links lead somewhere, and its lists are whole."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys

import pytest

import tutor
from tests.support import surface
from tests.support.helpers import missing
from tests.support.surface import ROOT
from tutor.classroom.storage.database import open_database
from tutor.cli import main
from tutor.solvers.registry import all_kinds
from tutor.web import create_app

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def text_of(page):
    return PAGES[page].read_text("utf-8")


def blocks(page, *languages):
    return re.findall(rf"^```(?:{'|'.join(languages)})\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", [page for page in PAGES if ">>>" in text_of(page)])
def test_the_python_examples_run(page):
    assert doctest.testfile(str(PAGES[page]), module_relative=False, encoding="utf-8").failed == 0


@pytest.mark.slow
@pytest.mark.usefixtures("pango")
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")])
def test_the_commands_run(page, tmp_path, request):
    """A block whose first line is a file's name is saved under it first, in a copy of the checkout if it is code."""
    for block in blocks(page, "toml", "python"):
        if named := re.match(r"# (\S+\.\w+)\n", block):
            for folder in ("tutor", "exercises", "templates") if named[1].endswith(".py") else ():
                shutil.copytree(ROOT / folder, tmp_path / folder)
            (tmp_path / named[1]).write_text(block, "utf-8")
    open_database(str(tmp_path / "ztutor-data" / "tutor.sqlite3")).dispose()
    for line in "".join(blocks(page, "sh")).replace("\\\n", "").splitlines():
        program, *arguments = shlex.split(line, comments=True)
        if program == "make":
            assert f"\n{arguments[0]}:" in (ROOT / "Makefile").read_text()
        elif program == "tutor" and arguments[0] in ("serve", "worker"):  # They never end, and have their own tests.
            main.commands[arguments[0]].make_context(arguments[0], arguments[1:])
        elif program not in (".", "export"):
            if program == "curl":
                shutil.which("curl") or missing("curl")
                line = line.replace("http://127.0.0.1:8000/", request.getfixturevalue("demo")[0])
            script = f'tutor() {{ {shlex.quote(sys.executable)} -m tutor "$@"; }}; {line}'
            ran = subprocess.run(["bash", "-c", script], cwd=tmp_path, capture_output=True, text=True, timeout=120)
            assert (ran.returncode, '"error"' in ran.stdout) == (0, False), f"{line}\n{ran.stdout}{ran.stderr}"


@pytest.mark.parametrize("page", PAGES)
def test_the_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", text_of(page), flags=re.DOTALL)
    for target in map("".join, re.findall(r'\]\(([^)]+)\)|src="([^"]+)"', prose)):
        name, _, anchor = target.partition("#")
        path = PAGES[page].parent / name if name else PAGES[page]
        assert path.is_file(), target
        headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE) if anchor else [""]
        assert anchor in [heading.lower().replace(" ", "-") for heading in headings], target


def row(page, start):
    return next(
        (line for line in text_of(page).splitlines() if line.startswith("| ") and start in line.split("|")[1]), ""
    )


def test_the_manual_lists_the_whole_public_surface(tmp_path):
    assert set(re.findall(r"^\| `tutor\.(\w+)", text_of("api.md"), re.MULTILINE)) == set(tutor.__all__)
    examples = {"Solution": tutor.solve("ztransform", "k"), "Verdict": tutor.check("ztransform", "k", "1")}
    for name, example in (examples | {"TutorError": tutor.TutorError("")}).items():
        assert isinstance(example, getattr(tutor, name))
        assert all(hasattr(example, own) for own in re.findall(r"`(\w+)[`(]", row("api.md", f"`tutor.{name}`")))
    options = {f"--{option.name}" for kind in all_kinds().values() for option in kind.options}
    for name, flags in surface.commands().items():
        listed = row("api.md", f"`tutor {name} ") or row("api.md", f"`tutor {name}`")
        assert listed and set(re.findall(r"`(--[\w-]+)`", listed)) == set(flags) - options, name
    manual = re.sub(r"\{\w+\}", "{}", "".join(map(text_of, PAGES)))
    app = create_app(open_database(str(tmp_path / "data")))
    assert [path for _, path in surface.routes(app) if f"{path}`" not in manual] == []
    assert [name for name in surface.settings() if not row("operators.md", name)] == []


@pytest.mark.parametrize("kind", all_kinds().values(), ids=all_kinds())
def test_the_table_of_kinds_has_every_part(kind):
    assert [part.name for part in kind.parts if f"`{part.name}`" not in row("problems.md", f"`{kind.name}`")] == []
