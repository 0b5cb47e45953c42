"""What an operator needs: health, metrics and logs."""

import json
import logging
import time
import traceback
from datetime import UTC, datetime

from flask import Blueprint, Flask, Response, current_app, g, request
from prometheus_client import CONTENT_TYPE_LATEST

from tutor import workers
from tutor.classroom.storage import heartbeats
from tutor.web import metrics
from tutor.web.access import Access, allow
from tutor.web.context import settings

blueprint = Blueprint("operations", __name__)

_requests = logging.getLogger("tutor.requests")
_METHODS = ("GET", "HEAD", "POST")
_ENGINE_START_SECONDS = 20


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
    """Time and log the request by its route's pattern, because an address may hold a code or a problem."""
    seconds, route = time.perf_counter() - g.started, request.url_rule.rule if request.url_rule else "unknown"
    method = request.method if request.method in _METHODS else "other"
    metrics.REQUEST_SECONDS.labels(route, method, response.status_code).observe(seconds)
    fields = {"route": route, "method": method, "status": response.status_code, "ms": round(seconds * 1000)}
    _requests.info("request", extra={"fields": fields})
    return response


@blueprint.get("/healthz")
@allow(Access.ANONYMOUS)
def health() -> dict[str, str]:
    return {"status": "alive"}


@blueprint.get("/readyz")
@allow(Access.ANONYMOUS)
def readiness() -> tuple[dict[str, str], int]:
    """Say whether this node can grade answers.

    A missing job worker is reported, but leaves the node ready: all nodes miss it together, and a load balancer that
    took them all out would stop a class that can do without it.
    """
    has_worker = heartbeats.count_alive(current_app.extensions["engine"]) > 0
    worker = "running" if has_worker else "missing"
    if workers.is_ready(_ENGINE_START_SECONDS):
        return {"status": "ready", "engine": "running", "worker": worker}, 200
    return {"status": "unavailable", "engine": "down", "worker": worker}, 503


@blueprint.get("/api/metrics", endpoint="metrics")
@allow(Access.ADMIN)
def show_metrics() -> Response:
    text = metrics.report(current_app.extensions["engine"], settings().metrics_folder)
    return Response(text, content_type=CONTENT_TYPE_LATEST)
