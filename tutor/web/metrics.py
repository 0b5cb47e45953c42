"""What is measured for Prometheus: this node's requests and processes, and the work that waits on all nodes."""

import os
import threading
from pathlib import Path

from prometheus_client import REGISTRY, CollectorRegistry, Counter, Gauge, Histogram, generate_latest, multiprocess
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector
from sqlalchemy import Engine, func, select

from tutor import workers
from tutor.classroom.storage import heartbeats
from tutor.classroom.storage.models import Attempt, PrintStage, SavedWorksheet, SentScore

REQUEST_SECONDS = Histogram("ztutor_request_seconds", "Time to answer a request.", ["route", "method", "status"])
_DEATHS = Counter("ztutor_process_deaths", "Processes of this node that ended and were replaced.", ["role"])
_ENGINES = Gauge("ztutor_engine_processes", "Engine processes that serve this node.", multiprocess_mode="livesum")
_CALLS = Gauge("ztutor_engine_calls_waiting", "Calculations that wait on this node.", multiprocess_mode="livesum")

_WAITING = {
    "ungraded_answers": select(func.count()).where(Attempt.verdict.is_(None)),
    "print_jobs": select(func.count()).where(SavedWorksheet.stage == PrintStage.PRINTING),
    "unsent_scores": select(func.count()).where(SentScore.error.is_not(None)),
}

_noting = threading.Lock()
_engine_deaths_noted = 0


def note_death(role: str) -> None:
    _DEATHS.labels(role).inc()


def note_pool() -> None:
    """Write down how this process's engine pool stands, where the other web processes can read it."""
    global _engine_deaths_noted
    with _noting:
        health = workers.health()
        _ENGINES.set(health.running)
        _CALLS.set(health.waiting)
        _DEATHS.labels("engine").inc(health.deaths - _engine_deaths_noted)
        _engine_deaths_noted = health.deaths


def report(engine: Engine, shared_folder: str | None) -> bytes:
    """All metrics, in Prometheus's text format."""
    note_pool()
    return generate_latest(_of_node(shared_folder)) + generate_latest(_of_all_nodes(engine))


def _of_node(shared_folder: str | None) -> CollectorRegistry:
    if shared_folder is None:
        return REGISTRY
    _forget_the_dead(shared_folder)
    registry = CollectorRegistry()
    multiprocess.MultiProcessCollector(registry, shared_folder)  # type: ignore[no-untyped-call]
    return registry


def _forget_the_dead(shared_folder: str) -> None:
    """Remove the gauges of web processes that are gone, whose engines would otherwise still be counted."""
    for file in Path(shared_folder).glob("gauge_livesum_*.db"):
        try:
            os.kill(int(file.stem.rpartition("_")[2]), 0)
        except (ProcessLookupError, PermissionError):
            file.unlink(missing_ok=True)


def _of_all_nodes(engine: Engine) -> CollectorRegistry:
    with engine.connect() as connection:
        waiting = {name: connection.scalar(query) or 0 for name, query in _WAITING.items()}
    figures = [GaugeMetricFamily(f"ztutor_{name}", "Waiting now, on all nodes.", n) for name, n in waiting.items()]
    alive = heartbeats.count_alive(engine)
    figures.append(GaugeMetricFamily("ztutor_job_processes", "Job processes that are alive, on all nodes.", alive))
    registry = CollectorRegistry()
    registry.register(_Metrics(figures))
    return registry


class _Metrics(Collector):
    def __init__(self, figures: list[GaugeMetricFamily]) -> None:
        self._figures = figures

    def collect(self) -> list[GaugeMetricFamily]:
        return self._figures
