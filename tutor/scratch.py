"""Temporary folders that a process shares with those it forks."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path


def scratch_folder(purpose: str) -> Path:
    """Make a private folder, which is removed when this process exits, and not when a forked one does."""
    folder = tempfile.mkdtemp(prefix=f"ztutor-{purpose}-")
    atexit.register(_remove, folder, os.getpid())
    return Path(folder)


def _remove(folder: str, owner: int) -> None:
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)
