"""What an operator can set. No other module reads the environment, apart from the `--database` option."""

import os
from dataclasses import dataclass, field
from pathlib import Path

QUEUE_VARIABLE = "TUTOR_QUEUE"
RATE_LIMIT_VARIABLE = "TUTOR_RATE_LIMIT_STORE"
EXERCISES_VARIABLE = "TUTOR_EXERCISES"
METRICS_VARIABLE = "PROMETHEUS_MULTIPROC_DIR"


@dataclass(frozen=True)
class Settings:
    """The configuration of one node. URLs may hold passwords, so they are left out when it is printed."""

    demo: bool = False
    """Nobody needs to sign in."""
    behind_proxy: bool = False
    """One reverse proxy serves it over HTTPS, and sets the X-Forwarded headers."""
    secret_key: str | None = field(default=None, repr=False)
    """Signs the cookies. Without one, a key is made and kept in the database."""
    queue_url: str | None = field(default=None, repr=False)
    """A Redis for the job queue. Without one, the queue lies beside the data."""
    rate_limit_url: str | None = field(default=None, repr=False)
    """A Redis for the counts of requests. Without one, they are in the database."""
    metrics_folder: str | None = None
    """Where the processes of a node add up their metrics."""

    @staticmethod
    def from_environment(demo: bool = False, behind_proxy: bool = False) -> "Settings":
        return Settings(
            demo=demo,
            behind_proxy=behind_proxy,
            secret_key=_variable("TUTOR_SECRET_KEY"),
            queue_url=_variable(QUEUE_VARIABLE),
            rate_limit_url=_variable(RATE_LIMIT_VARIABLE),
            metrics_folder=_variable(METRICS_VARIABLE),
        )


def exercise_folder() -> Path | None:
    """The folder of the operator's own exercises.

    It is no field of `Settings`, because the bank is one for a whole process, also where there is no server.
    """
    name = _variable(EXERCISES_VARIABLE)
    return Path(name) if name else None


def _variable(name: str) -> str | None:
    return os.environ.get(name) or None
