"""Sharing the engine fairly: on a whole node, a user has one calculation running and a few requests waiting.

So one student's slow answers take one engine process and a few threads, however many they send. The locks are on files,
which all web processes of a node see, and which the system frees when their holder dies.
"""

import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import IO

from flask import Flask, g, request

from tutor import workers
from tutor.errors import NoTurnError
from tutor.scratch import scratch_folder

PLACES = 4
PREVIEW_PLACES = 2
"""Previews wait apart, so that typing never costs a submission its place."""
_PATIENCE_SECONDS = 0.5
"""How long a request looks for a free place. That is enough for a burst of quick ones."""
_LOOK_SECONDS = 0.02


def attach(app: Flask) -> None:
    """Make signed-in users take turns. Call it after `access.attach`, and before the server forks."""
    if os.name == "posix":
        app.before_request(partial(_begin, scratch_folder("turns")))
        app.teardown_request(_end)


def _begin(folder: Path) -> None:
    if not g.get("user"):
        return
    g.turns = turns = _Turns(folder, g.user.id, is_preview=_view_name() == "preview")
    turns.held.enter_context(workers.taking_turns(turns.turn))
    # An answer is saved before the engine sees it, and must be refused before it is saved.
    if _view_name() == "submit":
        turns.take_place()


def _end(_error: BaseException | None) -> None:
    if "turns" in g:
        g.pop("turns").held.close()


def _view_name() -> str:
    return (request.endpoint or "").rpartition(".")[2]


class _Turns:
    """One request's use of the engine. It takes a place when it first needs one, and keeps it to its end."""

    def __init__(self, folder: Path, user: int, is_preview: bool) -> None:
        self._folder, self._user = folder, user
        self._has_place = False
        self._deadline: float | None = None
        self.held = ExitStack()
        if is_preview:
            self._places = [f"preview-{number}" for number in range(PREVIEW_PLACES)]
        else:
            self._places = [f"place-{number}" for number in range(PLACES)]

    def take_place(self) -> None:
        """Take one of the user's places. Raises `NoTurnError` if their other requests hold them all."""
        self._deadline = self._deadline or time.monotonic() + _PATIENCE_SECONDS
        while not self._has_place:
            if file := next(filter(None, map(self._lock_if_free, self._places)), None):
                self.held.enter_context(file)
                self._has_place = True
            elif time.monotonic() < self._deadline:
                time.sleep(_LOOK_SECONDS)
            else:
                raise NoTurnError("Your earlier requests are still running. Wait a little, and send this one again.")

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Wait until none of the user's other calculations is running."""
        import fcntl

        self.take_place()
        with self._open("turn") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield

    def _lock_if_free(self, name: str) -> IO[bytes] | None:
        import fcntl

        file = self._open(name)
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            file.close()
            return None
        return file

    def _open(self, name: str) -> IO[bytes]:
        self._folder.mkdir(mode=0o700, exist_ok=True)  # Systems clear old temporary folders away.
        return (self._folder / f"{self._user}-{name}").open("ab")
