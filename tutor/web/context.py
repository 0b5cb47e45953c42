"""What a view needs from its surroundings: the settings, the database, and who is asking."""

import re
from typing import TypeVar

from flask import Flask, abort, current_app, g, request, session
from sqlalchemy import Engine
from sqlalchemy.orm import Session
from werkzeug.routing import BaseConverter

from tutor.classroom.jobs import Jobs
from tutor.classroom.storage.models import new_token
from tutor.settings import Settings

Found = TypeVar("Found")


class _TokenConverter(BaseConverter):
    regex = "[0-9a-f]{24}"


def attach(app: Flask, engine: Engine, settings: Settings) -> None:
    app.extensions["engine"] = engine
    app.extensions["jobs"] = Jobs(engine, settings.queue_url)
    app.extensions["settings"] = settings
    app.url_map.converters["token"] = _TokenConverter
    app.teardown_appcontext(_close)


def database() -> Session:
    if "database" not in g:
        g.database = Session(current_app.extensions["engine"], expire_on_commit=False)
    opened: Session = g.database
    return opened


def settings() -> Settings:
    found: Settings = current_app.extensions["settings"]
    return found


def jobs() -> Jobs:
    found: Jobs = current_app.extensions["jobs"]
    return found


def _close(_error: BaseException | None) -> None:
    if "database" in g:
        g.pop("database").close()


def visitor() -> str:
    """The user. In the demo, a browser that is not signed in is told apart by a random name in its cookie."""
    if g.get("user"):
        return str(g.user.token)
    session.permanent = True
    return str(session.setdefault("visitor", new_token()))


def is_token(text: str) -> bool:
    return re.fullmatch(_TokenConverter.regex, text) is not None


def is_demo() -> bool:
    return settings().demo


def is_api() -> bool:
    return request.path.startswith("/api/")


def or_404(found: Found | None) -> Found:
    return abort(404) if found is None else found
