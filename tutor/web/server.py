"""Serve the application with gunicorn, on a socket that is opened first so that a taken port is a clear error."""

import errno
import os
import socket
import threading
import time
from typing import Any

from flask import Flask

from tutor import workers
from tutor.errors import SetupError
from tutor.web import metrics, turns

DEFAULT_PORT = 8000
_THREADS = 2 * (turns.PLACES + turns.PREVIEW_PLACES)
"""So one user can never hold more than half of a process's threads."""
_REPORT_SECONDS = 1


def listen(host: str, port: int | None) -> socket.socket:
    """Open the socket. With no port, take the default one, or any free one if that is taken."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, DEFAULT_PORT if port is None else port), family=family, backlog=1024)
    except (OSError, UnicodeError, TypeError) as error:
        if port is None and getattr(error, "errno", None) == errno.EADDRINUSE:
            return listen(host, 0)
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number) if number > 0 else "no such host"
        raise SetupError(f"Cannot listen on {host}, port {port or DEFAULT_PORT}: {cause}.") from None


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def _start_engine(_worker: object) -> None:
    """Start a web process's pool now, so that the first student does not wait for it."""
    workers.collect_less_often()
    threading.Thread(target=_report_on_pool, daemon=True).start()


def _report_on_pool() -> None:
    while True:
        metrics.note_pool()
        time.sleep(_REPORT_SECONDS)


def run(app: Flask, listener: socket.socket, processes: int) -> None:
    """Serve until SIGTERM. gunicorn replaces a web process that dies, and they stop if it dies."""
    from gunicorn.app.base import BaseApplication

    settings: dict[str, Any] = {
        "bind": f"fd://{listener.detach()}",
        "workers": processes,
        "threads": _THREADS,
        "timeout": 120,
        "graceful_timeout": 20,
        "backlog": 1024,
        "post_worker_init": _start_engine,
        "child_exit": lambda _server, _worker: metrics.note_death("web"),
        "loglevel": "warning",
        "control_socket_disable": True,
    }

    class Server(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name in settings.keys() & self.cfg.settings.keys():
                self.cfg.set(name, settings[name])

        def load(self) -> Flask:
            return app

    # A connection must not cross a fork.
    app.extensions["engine"].dispose()
    Server().run()
