"""Setting up, signing in, joining, and one's own account."""

import json
import re

from flask import Blueprint, abort, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_login import login_user, logout_user
from sqlalchemy import select
from werkzeug import Response

from tutor.classroom.accounts import accounts, joining, privacy
from tutor.classroom.storage.models import User, new_token
from tutor.web import sessions
from tutor.web.access import Access, allow, user
from tutor.web.context import database, is_demo, or_404
from tutor.web.forms import done, download, field, form_page

blueprint = Blueprint("accounts", __name__)


def _enter(who: User) -> Response:
    sessions.begin(who)
    target = request.args.get("next", "")
    return redirect(target if re.fullmatch(r"/(?!/)[!-\[\]-~]*", target) else url_for("courses.index"), 303)


def _applicant() -> joining.Applicant:
    return joining.Applicant(g.user, field("name"), field("login"), field("password"))


@blueprint.route("/setup/<token:token>", methods=["GET", "POST"])
@allow(Access.PUBLIC)
def set_up(token: str) -> ResponseReturnValue:
    if not accounts.is_setup_token(database(), token):
        abort(404)
    return form_page(
        "pages/accounts/new.html",
        lambda: _enter(accounts.set_up(database(), field("name"), field("login"), field("password"))),
        heading="Set up ztutor",
        lead="Make the administrator's account. It can teach too.",
        fields=("name", "login", "password"),
    )


@blueprint.route("/sign-in", methods=["GET", "POST"])
@allow(Access.PUBLIC)
def sign_in() -> ResponseReturnValue:
    def act() -> Response:
        return _enter(accounts.checked_user(database(), field("login"), field("password")))

    return form_page("pages/accounts/sign_in.html", act)


@blueprint.post("/demo/<any(instructor, student):role>")
@allow(Access.PUBLIC)
def enter_demo(role: str) -> Response:
    return _enter(or_404(accounts.find_user(database(), accounts.DEMO_LOGINS[role]) if is_demo() else None))


@blueprint.post("/sign-out")
@allow(Access.USER)
def sign_out() -> Response:
    user().session_key = new_token()
    database().commit()
    logout_user()
    response = done("You are signed out, on every device.", ".sign_in")
    response.headers["Clear-Site-Data"] = '"storage"'  # Drafts of answers must not stay on a shared computer.
    return response


@blueprint.route("/code", methods=["GET", "POST"])
@allow(Access.PUBLIC)
def use_code() -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        code = joining.find_code(database(), field("code"))
        seat, account = joining.seat_of_code(database(), code), joining.account_to_reset(database(), code)
        heading = f"Join {seat.course.title} as {seat.name}" if seat else "Become an instructor"
        for_new_account = ["login", "password"] if seat else ["name", "login", "password"]
        fields = ["password"] if account else [] if g.user else for_new_account
        page = {"heading": f"A new password for {account.login}" if account else heading, "fields": fields}
        if "confirmed" not in request.form:
            return render_template("pages/accounts/new.html", **page)
        return form_page(
            "pages/accounts/new.html", lambda: _enter(joining.redeem(database(), code, _applicant())), **page
        )

    return form_page("pages/accounts/sign_in.html", act)


@blueprint.route("/join/<token:token>", methods=["GET", "POST"])
@allow(Access.PUBLIC)
def join(token: str) -> ResponseReturnValue:
    course = or_404(joining.find_by_link(database(), token))
    return form_page(
        "pages/accounts/new.html",
        lambda: _enter(joining.join_by_link(database(), course, _applicant(), field("student_id"))),
        heading=f"Join {course.title}",
        fields=("student_id",) if g.user else ("name", "student_id", "login", "password"),
        offers_sign_in=True,
    )


def _account_page(secret: str | None = None) -> str:
    return render_template("pages/accounts/own.html", tokens=accounts.api_tokens(database(), user()), secret=secret)


@blueprint.get("/account")
@allow(Access.USER)
def account() -> str:
    return _account_page()


@blueprint.post("/account/password")
@allow(Access.USER)
def change_password() -> Response:
    if not accounts.has_password(user(), field("current")):
        abort(422, "The current password is wrong.")
    accounts.set_password(database(), user(), field("password"))
    database().commit()
    login_user(sessions.SignedIn(user()))
    return done("The password is changed. Other sessions have ended, and your API tokens are revoked.", ".account")


@blueprint.post("/account/tokens")
@allow(Access.USER)
def change_tokens() -> ResponseReturnValue:
    if "revoke" not in request.form:
        return _account_page(accounts.new_api_token(database(), user(), field("name")))
    accounts.revoke_api_token(database(), user(), request.form.get("revoke", 0, int))
    return done("The token is revoked.", ".account")


@blueprint.get("/account/data.json")
@allow(Access.USER)
def own_data() -> Response:
    return download(json.dumps(privacy.user_data(database(), user()), indent=2), "my-data.json", "application/json")


@blueprint.route("/admin", methods=["GET", "POST"])
@allow(Access.ADMIN)
def administer() -> str:
    users, code = database().scalars(select(User).order_by(User.login)).all(), None
    chosen = next((other for other in users if other.token in (field("reset"), field("teach"))), None)
    if chosen and field("teach"):
        chosen.can_teach = not chosen.can_teach
    elif request.method == "POST":
        code = joining.new_code(database(), user=chosen)
    database().commit()
    return render_template("pages/accounts/admin.html", users=users, code=code, chosen=chosen)
