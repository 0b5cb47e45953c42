"""The addresses that a platform uses: login, launch, keys and registration."""

import secrets
from typing import Any
from urllib.parse import urlencode

from flask import Blueprint, current_app, g, make_response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from itsdangerous import BadData, SignatureExpired, URLSafeTimedSerializer
from werkzeug import Response

from tutor.classroom import times
from tutor.classroom.grading.terms import AssignmentTerms
from tutor.classroom.lti import keys, links, people, platforms, registration, seats
from tutor.classroom.lti.claims import Message
from tutor.classroom.lti.verification import LOGIN_SECONDS, refusal, verified
from tutor.classroom.storage.models import CourseLink, Platform, Role, User, digest
from tutor.errors import RefusedError, TutorError
from tutor.web import sessions
from tutor.web.access import Access, allow
from tutor.web.context import database, jobs
from tutor.web.forms import done, field
from tutor.web.headers import show_in_any_frame

blueprint = Blueprint("lti", __name__, url_prefix="/lti")

_BROWSER = "ztutor_browser"
_LOGIN_FIELDS = ("iss", "client_id", "login_hint", "lti_message_hint")


def own_addresses() -> registration.Addresses:
    urls = [url_for(f"lti.{name}", _external=True) for name in ("login", "launch", "key_set")]
    return registration.Addresses(*[*urls, url_for("static", filename="icon.svg", _external=True)])


def _states() -> URLSafeTimedSerializer:
    """Signed, so that a login stores nothing and its launch may reach any node."""
    return URLSafeTimedSerializer(current_app.config["SECRET_KEY"], "lti-state")


def _try_cookie(given: dict[str, str]) -> ResponseReturnValue:
    """Before the platform is asked, because its hints may work only once."""
    if "tried" in request.args:
        show_in_any_frame()
        return render_template("pages/lti/new_window.html", address=f"{url_for('.login')}?{urlencode(given)}")
    response = make_response(redirect(f"{url_for('.login')}?{urlencode(given | {'tried': '1'})}", 303))
    response.set_cookie(_BROWSER, secrets.token_hex(16), secure=True, httponly=True, samesite="None", partitioned=True)
    return response


@blueprint.route("/login", methods=["GET", "POST"])
@allow(Access.ANONYMOUS)
def login() -> ResponseReturnValue:
    given = {name: request.values[name] for name in _LOGIN_FIELDS if name in request.values}
    if not (given.get("iss") and given.get("login_hint")):
        raise TutorError("This address is for a learning platform, which must send iss and login_hint.")
    platform = platforms.find_issuer(database(), given["iss"], given.get("client_id"))
    if _BROWSER not in request.cookies:
        return _try_cookie(given)
    nonce = secrets.token_hex(16)
    asked = {
        **{name: value for name, value in given.items() if name.endswith("_hint")},
        "scope": "openid",
        "response_type": "id_token",
        "response_mode": "form_post",
        "prompt": "none",
        "client_id": platform.client_id,
        "redirect_uri": own_addresses().launch,
        "state": _states().dumps([platform.id, nonce, digest(request.cookies[_BROWSER])]),
        "nonce": nonce,
    }
    return redirect(f"{platform.login_url}{'&' if '?' in platform.login_url else '?'}{urlencode(asked)}", 303)


def _own_login() -> tuple[Platform, str]:
    try:
        number, nonce, browser = _states().loads(field("state"), LOGIN_SECONDS)
    except SignatureExpired:
        raise refusal("its login has expired") from None
    except BadData:
        raise refusal("it belongs to no login") from None
    if _BROWSER not in request.cookies or digest(request.cookies[_BROWSER]) != browser:
        raise refusal("its login was begun in another browser")
    platform = database().get(Platform, number)
    if platform is None:
        raise refusal("its platform has been removed")
    return platform, nonce


def enter_course(link: CourseLink, message: Message, user: User, held: str | None = None) -> Response:
    """`held` is the token of the launch, if it has been stored already."""
    seat, course = seats.seat_of(database(), link, message.person, user), link.course
    assignment = links.follow(database(), link, message)
    if link.wants_roster:
        jobs().exchange(link.id)
    if message.is_deep_linking:
        return done(None, "choices.pick", token=held or links.hold(database(), link.platform, user, message).token)
    if assignment is None:
        return done(None, "courses.show", course=course.token)
    if not AssignmentTerms.of(assignment, seat).has_opened(g.arrived):
        opens = times.spelled(assignment.opens_at, course.time_zone)
        return done(f"“{assignment.title}” opens on {opens}.", "courses.show", course=course.token)
    return done(None, "coursework.overview", course=course.token, assignment=assignment.token)


@blueprint.post("/launch")
@allow(Access.ANONYMOUS)
def launch() -> Response:
    platform, nonce = _own_login()
    if field("error"):
        raise refusal(f"the platform did not sign you in ({field('error')[:60]})")
    message = verified(current_app.extensions["engine"], platform, field("id_token"), nonce)
    role, link = message.person.role, links.find(database(), platform, message)
    if role is None:
        raise RefusedError(
            "ztutor is open to a course's students, assistants and instructors, and you have another role."
        )
    if role != Role.INSTRUCTOR and message.is_deep_linking:
        raise RefusedError("Only an instructor can choose an assignment.")
    if role != Role.INSTRUCTOR and link is None:
        raise RefusedError("This course is not set up yet. An instructor must open ztutor from it first.")
    user = people.account_of(database(), platform.issuer, message.person)
    returning_to = platforms.origin_of(message.return_url or "")
    sessions.begin(user, sorted({*platforms.origins(platform), *filter(None, [returning_to])}))
    if link is None:
        return done(None, "choices.connect", token=links.hold(database(), platform, user, message).token)
    return enter_course(link, message, user)


@blueprint.get("/keys")
@allow(Access.ANONYMOUS)
def key_set() -> dict[str, Any]:
    return keys.own_key_set(database())


@blueprint.get("/register/<token:token>")
@allow(Access.ANONYMOUS)
def register(token: str) -> str:
    offered = (request.args.get(name, "") for name in ("openid_configuration", "registration_token"))
    platform = registration.register(database(), token, own_addresses(), *offered)
    show_in_any_frame()
    return render_template("pages/lti/registered.html", platform=platform)
