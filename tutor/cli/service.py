"""Running the web service and the job worker."""

import os
import secrets
import socket
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import click

from tutor.cli.options import database_option, demo_database_option
from tutor.cli.supervisor import Child, require_fork, supervise
from tutor.scratch import scratch_folder
from tutor.settings import METRICS_VARIABLE, Settings

if TYPE_CHECKING:
    from sqlalchemy import Engine

    from tutor.classroom.jobs import Jobs

_JOB_PROCESSES = 2

_port_option = click.option(
    "--port", type=click.IntRange(0, 65535), help="By default 8000, or a free one if that is taken."
)


def _job_children(jobs: "Jobs", processes: int) -> list[Child]:
    from tutor.classroom.job_processes import sweep, take_tasks

    node = secrets.token_hex(8)
    takers = [Child("job", partial(take_tasks, jobs, f"{node} {number}")) for number in range(processes)]
    return [Child("sweeper", partial(sweep, jobs)), *takers]


def _without_socket(listener: socket.socket, run: Callable[[], None]) -> None:
    """Close the inherited socket first, or a job that is finishing would keep the port from the next server."""
    listener.close()
    run()


def _prepare_content(engine: "Engine", is_demo: bool) -> str | None:
    """Add the demo's samples. A real server gets the token for its first administrator instead, if it has none."""
    from sqlalchemy.orm import Session

    from tutor import workers
    from tutor.classroom.accounts.accounts import setup_token
    from tutor.classroom.paper.worksheets import add_samples
    from tutor.classroom.sample_course import add_sample_course

    # Inline, because a process that forks must not start a pool.
    with workers.inline(), Session(engine, expire_on_commit=False) as session:
        if not is_demo:
            return setup_token(session)
        add_samples(session)
        add_sample_course(session)
    return None


def _announce(address: str, setup_token: str | None, behind_proxy: bool) -> None:
    click.echo(f"ztutor is at {address} (Ctrl+C stops it)")
    if setup_token and behind_proxy:
        click.echo(f"To make the administrator's account, open /setup/{setup_token} at the proxy's address")
    elif setup_token:
        click.echo(f"To make the administrator's account, open {address}setup/{setup_token}")


def _start(database: str, host: str, port: int | None, workers: int, settings: Settings, with_worker: bool) -> None:
    require_fork()
    # Before the metrics are imported: the library reads the variable then.
    folder = os.environ[METRICS_VARIABLE] = str(scratch_folder("metrics"))
    from tutor.classroom.storage.database import open_database
    from tutor.web import metrics, operations, server
    from tutor.web.app import build_app, warm_up

    operations.log_as_json(with_requests=not settings.demo)
    engine = open_database(database)
    app = build_app(engine, replace(settings, metrics_folder=folder))
    listener = server.listen(host, port)
    warm_up(app)
    setup_token = _prepare_content(engine, settings.demo)
    engine.dispose()  # A connection must not cross a fork.
    _announce(server.address_of(listener), setup_token, settings.behind_proxy)
    # The socket stays open here, so that requests wait while a dead server is replaced.
    children = [Child("server", partial(server.run, app, listener, workers), is_essential=True)]
    if with_worker:
        for child in _job_children(app.extensions["jobs"], _JOB_PROCESSES):
            children.append(replace(child, run=partial(_without_socket, listener, child.run)))
    supervise(children, on_death=metrics.note_death)


@click.command()
@_port_option
@demo_database_option
def demo(port: int | None, database: str) -> None:
    """Serve on this machine only, with sample content."""
    _start(database, "127.0.0.1", port, workers=2, settings=Settings.from_environment(demo=True), with_worker=True)


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@_port_option
@database_option
@click.option("--workers", type=click.IntRange(1, 64), default=2, show_default=True, help="Server processes.")
@click.option("--behind-proxy", is_flag=True, help="A reverse proxy serves it over HTTPS: trust its headers.")
@click.option("--no-worker", is_flag=True, help="Start no job worker, because `tutor worker` runs elsewhere.")
def serve(host: str, port: int | None, database: str, workers: int, behind_proxy: bool, no_worker: bool) -> None:
    """Serve the pages and the API."""
    settings = Settings.from_environment(behind_proxy=behind_proxy)
    _start(database, host, port, workers, settings, with_worker=not no_worker)


@click.command()
@database_option
@click.option(
    "--processes", type=click.IntRange(1, 64), default=_JOB_PROCESSES, show_default=True, help="Jobs at once."
)
def worker(database: str, processes: int) -> None:
    """Run the background jobs.

    They print, draw variants ahead, send grades to platforms, and grade what a dead node left. `tutor serve` starts a
    worker by itself.
    """
    require_fork()
    from tutor.classroom.jobs import Jobs
    from tutor.classroom.storage.database import open_database
    from tutor.web.operations import log_as_json

    log_as_json(with_requests=False)
    engine = open_database(database)
    jobs = Jobs(engine, Settings.from_environment().queue_url)
    engine.dispose()  # A connection must not cross a fork.
    supervise(_job_children(jobs, processes))
