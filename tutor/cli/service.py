"""Running the web service."""

import atexit
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time

import click

from tutor.cli.options import database_option, demo_database_option

_port_option = click.option(
    "--port", type=click.IntRange(0, 65535), help="By default 8000, or a free one if that is taken."
)


def _remove(folder: str, owner: int) -> None:
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def _start(
    database: str,
    host: str,
    port: int | None,
    workers: int,
    is_demo: bool,
    behind_proxy: bool = False,
    with_worker: bool = True,
) -> None:
    # Before the metrics are imported: the server's processes add theirs up through this folder.
    folder = os.environ["PROMETHEUS_MULTIPROC_DIR"] = tempfile.mkdtemp(prefix="ztutor-metrics-")
    atexit.register(_remove, folder, os.getpid())
    from sqlalchemy.orm import Session

    from tutor.classroom.accounts.accounts import setup_token
    from tutor.classroom.paper.worksheets import add_samples
    from tutor.classroom.sample_course import add_sample_course
    from tutor.classroom.storage.database import open_database
    from tutor.web import create_app, operations, server
    from tutor.web.app import warm_up

    operations.log_as_json(with_requests=not is_demo)
    engine = open_database(database)
    app, listener = create_app(engine, is_demo, behind_proxy), server.listen(host, port)
    warm_up(app)
    with Session(engine, expire_on_commit=False) as session:
        if is_demo:
            add_samples(session)
            add_sample_course(session)
        token = None if is_demo else setup_token(session)
    address = server.address_of(listener)
    click.echo(f"ztutor is at {address} (Ctrl+C stops it)")
    if token:
        place = f"/setup/{token} at the proxy's address" if behind_proxy else f"{address}setup/{token}"
        click.echo(f"To make the administrator's account, open {place}")
    command = [sys.executable, "-m", "tutor", "worker", "--until-gone", str(os.getpid())]
    # By the environment, because a command line is public and the URL may hold a password.
    if with_worker:
        subprocess.Popen(command, env=os.environ | {"TUTOR_DATABASE": database}, stdout=subprocess.DEVNULL)
    server.run(app, listener, workers)


@click.command()
@_port_option
@demo_database_option
def demo(port: int | None, database: str) -> None:
    """Serve on this machine only, with sample content."""
    _start(database, "127.0.0.1", port, workers=2, is_demo=True)


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@_port_option
@database_option
@click.option("--workers", type=click.IntRange(1, 64), default=2, show_default=True, help="Server processes.")
@click.option("--behind-proxy", is_flag=True, help="A reverse proxy serves it over HTTPS: trust its headers.")
@click.option("--no-worker", is_flag=True, help="Start no job worker, because `tutor worker` runs elsewhere.")
def serve(host: str, port: int | None, database: str, workers: int, behind_proxy: bool, no_worker: bool) -> None:
    """Serve the pages and the API."""
    _start(database, host, port, workers, is_demo=False, behind_proxy=behind_proxy, with_worker=not no_worker)


def _stop_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os.kill(os.getpid(), signal.SIGTERM)


@click.command()
@database_option
@click.option("--processes", type=click.IntRange(1, 64), default=2, show_default=True, help="Jobs at once.")
@click.option("--until-gone", type=int, hidden=True)
def worker(database: str, processes: int, until_gone: int | None) -> None:
    """Run the background jobs.

    They print, draw variants ahead, send grades to platforms, and grade what a dead node left. `tutor serve` starts a
    worker by itself.
    """
    os.nice(10)  # Students' requests come first.
    from tutor.classroom.jobs import Jobs
    from tutor.classroom.storage.database import open_database
    from tutor.web.operations import log_as_json

    log_as_json(with_requests=False)
    if until_gone is not None:
        threading.Thread(target=_stop_with, args=[until_gone], daemon=True).start()
    Jobs(open_database(database)).work(processes)
