"""What an operator needs: health, metrics and logs."""

import json
import logging
import os
import time
import traceback
from datetime import UTC, datetime

from flask import Blueprint, Flask, Response, g, request
from prometheus_client import CONTENT_TYPE_LATEST, REGISTRY, CollectorRegistry, Histogram, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector
from sqlalchemy import func, select

from tutor.classroom.storage.models import Attempt, PrintStage, SavedWorksheet, SentScore, Setting
from tutor.web.access import Access, allow
from tutor.web.context import database

blueprint = Blueprint("operations", __name__)

_requests = logging.getLogger("tutor.requests")
_DURATION = Histogram("ztutor_request_seconds", "Time to answer a request.", ["route", "method", "status"])
_METHODS = ("GET", "HEAD", "POST")
# Decided on import, as the library decides where it writes.
_SHARED_FOLDER = os.environ.get("PROMETHEUS_MULTIPROC_DIR")


class JsonFormatter(logging.Formatter):
    """An exception's message may quote an answer, so only its type and its place are logged."""

    def format(self, record: logging.LogRecord) -> str:
        entry = {"time": datetime.fromtimestamp(record.created, UTC).isoformat(), "level": record.levelname.lower()}
        entry |= {"message": record.getMessage(), **getattr(record, "fields", {})}
        if record.exc_info and record.exc_info[0]:
            frames = traceback.extract_tb(record.exc_info[2])
            entry["message"] = str(record.msg).partition(" on /")[0]
            entry |= {
                "error": record.exc_info[0].__name__,
                "trace": " < ".join(f"{f.filename}:{f.lineno}" for f in frames[::-1]),
            }
        return json.dumps(entry)


def log_as_json(with_requests: bool) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(handlers=[handler], level=logging.WARNING)
    _requests.setLevel(logging.INFO if with_requests else logging.WARNING)


def attach(app: Flask) -> None:
    app.before_request(lambda: setattr(g, "started", time.perf_counter()))
    app.after_request(_note)


def _note(response: Response) -> Response:
    """By the route's pattern, because an address may hold a code or a problem."""
    seconds, route = time.perf_counter() - g.started, request.url_rule.rule if request.url_rule else "unknown"
    method = request.method if request.method in _METHODS else "other"
    _DURATION.labels(route, method, response.status_code).observe(seconds)
    fields = {"route": route, "method": method, "status": response.status_code, "ms": round(seconds * 1000)}
    _requests.info("request", extra={"fields": fields})
    return response


@blueprint.get("/healthz")
@allow(Access.ANONYMOUS)
def health() -> dict[str, str]:
    return {"status": "alive"}


@blueprint.get("/readyz")
@allow(Access.ANONYMOUS)
def readiness() -> dict[str, str]:
    database().execute(select(Setting.name).limit(1))
    return {"status": "ready"}


@blueprint.get("/api/metrics")
@allow(Access.ADMIN)
def metrics() -> Response:
    own = CollectorRegistry()
    if _SHARED_FOLDER:
        MultiProcessCollector(served := CollectorRegistry(), _SHARED_FOLDER)  # type: ignore[no-untyped-call]
    else:
        served = REGISTRY
    waiting = {
        "ungraded_answers": select(func.count()).where(Attempt.verdict.is_(None)),
        "print_jobs": select(func.count()).where(SavedWorksheet.stage == PrintStage.PRINTING),
        "unsent_scores": select(func.count()).where(SentScore.error.is_not(None)),
    }
    own.register(_Counts({name: database().scalar(query) or 0 for name, query in waiting.items()}))
    return Response(generate_latest(served) + generate_latest(own), content_type=CONTENT_TYPE_LATEST)


class _Counts(Collector):
    def __init__(self, counts: dict[str, int]) -> None:
        self.counts = counts

    def collect(self) -> list[GaugeMetricFamily]:
        return [GaugeMetricFamily(f"ztutor_{name}", "Waiting now, on all nodes.", n) for name, n in self.counts.items()]
