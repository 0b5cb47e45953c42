"""Keep results of the pool in this process, so that a page that was seen before does not wait for it."""

import pickle
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from tutor.errors import UndecidedError

RETRY_SECONDS = 30
"""How long a calculation that had to be stopped is left alone, so that reloading a page cannot fill the pool."""

Result = TypeVar("Result")


@dataclass(frozen=True)
class _Stopped:
    message: str
    retry_at: float


class ResultCache:
    """The least recently used results go first. It is bounded in bytes, as a plot weighs a hundred formulas."""

    def __init__(self, most_bytes: int) -> None:
        self._most_bytes = most_bytes
        self._bytes = 0
        self._entries: OrderedDict[str, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: str, calculate: Callable[[], Result]) -> Result:
        """Return what is kept under the key, or else calculate and keep it. Callers must not change it."""
        with self._lock:
            entry = self._entries.get(key)
            if entry is not None:
                self._entries.move_to_end(key)
        if entry is not None:
            kept: Result | _Stopped = entry[0]
            if not isinstance(kept, _Stopped):
                return kept
            if time.monotonic() < kept.retry_at:
                raise UndecidedError(kept.message)
        try:
            result = calculate()
        except UndecidedError as error:
            self._keep(key, _Stopped(error.message, time.monotonic() + RETRY_SECONDS))
            raise
        self._keep(key, result)
        return result

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self._bytes = 0

    def _keep(self, key: str, value: object) -> None:
        size = len(key) + len(pickle.dumps(value))
        with self._lock:
            _, replaced = self._entries.pop(key, (None, 0))
            self._entries[key] = (value, size)
            self._bytes += size - replaced
            while self._bytes > self._most_bytes:
                _, (_, freed) = self._entries.popitem(last=False)
                self._bytes -= freed
