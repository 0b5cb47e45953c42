"""The checks of `tutor doctor`. Each returns what it found, or raises an error that says how to mend the fault."""

import os
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from sqlalchemy import Engine, inspect, text
from sqlalchemy.exc import DBAPIError

from tutor import workers
from tutor.classroom.storage import heartbeats
from tutor.classroom.storage.counters import redis_counters
from tutor.classroom.storage.database import known_revisions, open_unchanged, stored_revision
from tutor.classroom.storage.queue import queue_file, redis_queue
from tutor.errors import NoEngineError, SetupError, TutorError, UndecidedError
from tutor.settings import EXERCISES_VARIABLE, QUEUE_VARIABLE, RATE_LIMIT_VARIABLE, Settings

_PRINT_SECONDS = 60
_INSTALL_FONTS = "Install some, as with `apt install fonts-liberation fonts-dejavu-core`, and restart."


@dataclass(frozen=True)
class Finding:
    check: str
    status: Literal["ok", "failed", "skipped"]
    message: str


def examine(database: str, settings: Settings) -> Iterator[Finding]:
    """Run all checks. One that rests on another is skipped if that has failed."""
    yield (engine := _finding("engine", _check_engine))
    yield (pango := _finding("Pango", _check_pango))
    yield _finding("fonts", _check_fonts, after=[engine, pango])
    yield _finding("exercises", _check_exercises)
    yield (reached := _finding("database", lambda: _on_database(database, _check_database)))
    yield (migrated := _finding("migrations", lambda: _on_database(database, _check_migrations), after=[reached]))
    if queue_url := settings.queue_url:
        yield _finding("queue", lambda: _check_redis_queue(queue_url))
    else:
        yield _finding("queue", lambda: _on_database(database, _check_own_queue), after=[reached])
    if store_url := settings.rate_limit_url:
        yield _finding("limits", lambda: _check_rate_limit_store(store_url))
    yield _finding("worker", lambda: _on_database(database, _check_worker), after=[reached, migrated])


def _finding(name: str, check: Callable[[], str], after: Sequence[Finding] = ()) -> Finding:
    for earlier in after:
        if earlier.status != "ok":
            return Finding(name, "skipped", f"Mend “{earlier.check}” first.")
    try:
        return Finding(name, "ok", check())
    except TutorError as error:
        return Finding(name, "failed", str(error))


def _on_database(location: str, check: Callable[[Engine], str]) -> str:
    try:
        engine = open_unchanged(location)
    except SetupError as error:
        advice = "Check --database or TUTOR_DATABASE. `tutor serve` creates a SQLite file, and `createdb` the others."
        raise SetupError(f"{error} {advice}") from None
    try:
        return check(engine)
    except DBAPIError as error:
        cause = str(error.orig).strip().splitlines()[0]
        raise SetupError(f"The database refuses a query: {cause}. Check this user's rights to it.") from None
    finally:
        engine.dispose()


def _check_engine() -> str:
    try:
        verdict = workers.serve({"kind": "inverse", "expr": "z/(z-2)", "answer": "2^k"}, checking=True)
    except NoEngineError:
        raise SetupError("No engine process can be started. Free memory, or raise the limit on processes.") from None
    if verdict["status"] != "correct":
        raise SetupError(f"A right answer was judged {verdict['status']}. Check the machine's load, or reinstall.")
    return "An answer was graded in a process of its own."


def _check_pango() -> str:
    from tutor.render.pdf import load_weasyprint

    load_weasyprint()
    return "The library is installed."


def _check_fonts() -> str:
    try:
        workers.run(_print_sample, seconds=_PRINT_SECONDS)  # Pango may crash if it finds no font at all.
    except (SetupError, UndecidedError):
        raise SetupError(f"A worked solution cannot be printed with the installed fonts. {_INSTALL_FONTS}") from None
    return "A worked solution was printed. Names in other scripts may need fonts-noto-core or fonts-noto-cjk."


def _print_sample() -> None:
    from tutor import api
    from tutor.render.pdf import solution_pdf

    solution_pdf(api.solve("inverse", "z/(z-2)"))


def _check_exercises() -> str:
    from tutor.bank.catalogue import bank

    try:
        return f"{len(bank())} were read."
    except TutorError as error:
        raise SetupError(f"{error} Correct that, or {EXERCISES_VARIABLE}.") from None


def _check_database(engine: Engine) -> str:
    if engine.dialect.name == "sqlite":
        _require_writable(Path(engine.url.database or ""))
        return f"{engine.url.database} can be read and written."
    with engine.connect() as connection:
        if connection.scalar(text("SHOW transaction_read_only")) == "on":
            raise SetupError("PostgreSQL takes no writes. Name the primary server, and a user who may write.")
    return "PostgreSQL answers."


def _require_writable(file: Path) -> None:
    """SQLite also writes a journal beside the file."""
    for path in (file, file.parent):
        if path.exists() and not os.access(path, os.W_OK):
            raise SetupError(f"{path} cannot be written. Give it to this user, as with `chown`.")


def _check_migrations(engine: Engine) -> str:
    stored, known = stored_revision(engine), known_revisions()
    if stored is None:
        raise SetupError("The database has none of ztutor's tables. `tutor serve` creates them.")
    if stored not in known:
        raise SetupError(f"The tables are at revision {stored}, which this release does not know. Upgrade ztutor.")
    if stored != known[0]:
        advice = "Stop all nodes, copy the database, and start `tutor serve`, which migrates it."
        raise SetupError(f"The tables are at revision {stored}, and this release needs {known[0]}. {advice}")
    return f"The tables are at the newest revision, {stored}."


def _check_own_queue(engine: Engine) -> str:
    if engine.dialect.name == "sqlite":
        return _check_queue_file(Path(queue_file(engine)))
    with engine.connect() as connection:
        if inspect(connection).has_table("huey_task"):
            return f"Tasks waiting in PostgreSQL: {connection.scalar(text('SELECT count(*) FROM huey_task'))}."
        if not connection.scalar(text("SELECT has_schema_privilege(current_schema(), 'CREATE')")):
            raise SetupError("The queue's tables cannot be created. Grant this user CREATE on the schema.")
    return "It will be created in PostgreSQL at the first start."


def _check_queue_file(file: Path) -> str:
    _require_writable(file)
    if not file.exists():
        return f"{file} will be created at the first start."
    try:
        with closing(sqlite3.connect(file)) as queue:
            (waiting,) = queue.execute("SELECT count(*) FROM task").fetchone()
    except sqlite3.Error as error:
        advice = "Stop the server and delete it: unfinished jobs are found again in the database."
        raise SetupError(f"{file} cannot be read ({error}). {advice}") from None
    return f"Tasks waiting in {file}: {waiting}."


def _check_redis_queue(url: str) -> str:
    queue = redis_queue(url)
    try:
        queue.pending_count()
    except Exception as error:
        raise SetupError(f"Redis does not answer ({error}). Start it, or correct {QUEUE_VARIABLE}.") from None
    return "Redis answers."


def _check_rate_limit_store(url: str) -> str:
    if not redis_counters(url).check():
        raise SetupError(f"Redis does not answer. Start it, or correct {RATE_LIMIT_VARIABLE}.")
    return "Redis answers."


def _check_worker(engine: Engine) -> str:
    alive = heartbeats.count_alive(engine)
    if not alive:
        raise SetupError(
            f"None has been heard from for {heartbeats.SILENT_SECONDS} s, so nothing is printed or sent to platforms. "
            "Run `tutor serve` without --no-worker, or `tutor worker`. If one is running, read its log."
        )
    return f"Job processes alive: {alive}."
