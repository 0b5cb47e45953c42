"""Rate limits. A class shares one address, so they count by account wherever there is one."""

import os
import threading
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any

from flask import Flask, abort, g, request
from flask_limiter import Limiter
from limits.storage import MemoryStorage, Storage, storage_from_string

from tutor.classroom.storage.counters import DatabaseCounters
from tutor.web.access import Access
from tutor.web.context import is_demo

_PER_WINDOW, _WINDOW_SECONDS, _BATCH = 300, 60, 20
_WRONG_PASSWORDS = "10 per 5 minutes"
_NEW_ACCOUNTS_PER_ADDRESS = "2000/hour"
_AT_ONCE = 2
_ENGINE_ROUTES = ("submit", "solve", "check", "start")


def _login_and_address() -> str:
    login = g.user.login if request.endpoint == "accounts.change_password" else request.form.get("login", "")
    return f"{' '.join(login.lower().split())[:200]} {request.remote_addr}"


def _in_turn() -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """One user's slow answers must not take all of a process's threads and workers."""
    waiting: Counter[int] = Counter()
    changed, running = threading.Condition(), set[int]()

    def guard(view: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(view)
        def guarded(**values: object) -> Any:
            if g.user is None:
                return view(**values)
            user = g.user.id
            with changed:
                if waiting[user] >= _AT_ONCE:
                    abort(429)
                waiting[user] += 1
                changed.wait_for(lambda: user not in running)
                running.add(user)
            try:
                return view(**values)
            finally:
                with changed:
                    running.remove(user)
                    waiting[user] -= 1
                    changed.notify_all()

        return guarded

    return guard


class _SharedCount:
    """A user's requests on all nodes. Each process reports them in batches, so most users never cost a write."""

    def __init__(self, shared: Storage) -> None:
        self._own, self._shared = MemoryStorage(), shared

    def allows(self, key: str) -> bool:
        count = self._own.incr(key, _WINDOW_SECONDS)
        if count <= _PER_WINDOW and count % _BATCH == 0:
            with suppress(self._shared.base_exceptions):  # type: ignore[arg-type]  # Submissions outrank the limit.
                if self._shared.incr(key, _WINDOW_SECONDS, _BATCH) >= _PER_WINDOW:
                    self._own.incr(key, _WINDOW_SECONDS, _PER_WINDOW)
        return count <= _PER_WINDOW


def attach(app: Flask) -> None:
    """After the blueprints."""
    redis = os.environ.get("TUTOR_RATE_LIMIT_STORE")
    shared = Limiter(
        lambda: request.remote_addr or "",
        app=app,
        storage_uri=f"{DatabaseCounters.STORAGE_SCHEME[0]}://",
        storage_options={"engine": app.extensions["engine"]},
    )
    app.extensions["rate_limiter"] = shared
    failures = shared.limit(
        _WRONG_PASSWORDS, key_func=_login_and_address, methods=["POST"], deduct_when=lambda r: r.status_code == 422
    )
    store: Any = storage_from_string(redis) if redis else shared.storage
    counted, in_turn = _SharedCount(store), _in_turn()

    @app.before_request
    def count_request() -> None:
        view = app.view_functions.get(request.endpoint or "")
        is_counted = g.get("user") and getattr(view, "access", None) is not Access.PUBLIC and not is_demo()
        if is_counted and not counted.allows(f"{g.user.token} {request.endpoint}"):
            abort(429)

    views: dict[str, Any] = app.view_functions
    for endpoint, view in views.items():
        if endpoint in ("accounts.sign_in", "accounts.change_password", "choices.own_account"):
            views[endpoint] = failures(view)
        elif endpoint == "accounts.join":
            views[endpoint] = shared.limit(_NEW_ACCOUNTS_PER_ADDRESS, methods=["POST"])(view)
        elif endpoint.rpartition(".")[2] in _ENGINE_ROUTES:
            views[endpoint] = in_turn(view)
