"""What every response tells the browser about safety."""

from flask import Response, g, request

from tutor.web.context import settings
from tutor.web.sessions import frames

# Formulas are data: images, each sized by its own style attribute.
_POLICY = "default-src 'self'; img-src 'self' data:; style-src-attr 'unsafe-inline'; base-uri 'none'"


def show_in_any_frame() -> None:
    """For a page with nothing on it to trick a user into pressing."""
    g.is_frameable = True


def let_form_leave() -> None:
    """A browser would also hold the redirects after the form to the policy, and those are not ours to know."""
    g.form_leaves = True


def add_safety_headers(response: Response) -> Response:
    is_static = request.endpoint == "static"
    ancestors = "*" if g.get("is_frameable") else " ".join(() if is_static else frames()) or "'none'"
    forms = "" if g.get("form_leaves") else "; form-action 'self'"
    response.headers["Content-Security-Policy"] = f"{_POLICY}{forms}; frame-ancestors {ancestors}"
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    if not is_static:
        response.headers["Cache-Control"] = "private, no-cache"
    if settings().behind_proxy:
        response.headers["Strict-Transport-Security"] = "max-age=15552000"
    return response
