"""Looking at the processes that a test has started, and calls that end an engine process."""

import os
import signal
import subprocess
from pathlib import Path


def group(leader):
    """By id, the parent and the command line of each living process in the group that `leader` began."""
    fields = [part for name in ("pid", "ppid", "pgid", "stat", "command") for part in ("-o", f"{name}=")]
    listing = subprocess.run(["ps", "-A", "-ww", *fields], capture_output=True, text=True, check=True).stdout
    rows = (line.split(None, 4) for line in listing.splitlines())
    return {int(row[0]): (int(row[1]), row[4]) for row in rows if int(row[2]) == leader and row[3][0] != "Z"}


def killed_at_first(marker, times):
    """Kill the process that calls this, the first so many times."""
    path = Path(marker)
    with path.open("a") as file:
        file.write("x")
    if path.stat().st_size <= times:
        os.kill(os.getpid(), signal.SIGKILL)
    return "finished"


def always_killed(*_):
    os.kill(os.getpid(), signal.SIGKILL)
