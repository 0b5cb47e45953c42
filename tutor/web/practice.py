"""The student's practice pages."""

import secrets

from flask import Blueprint, abort, g, redirect, render_template, request, url_for
from werkzeug import Response

from tutor.bank.catalogue import bank, by_skill
from tutor.classroom.assignments import authoring, secrecy
from tutor.classroom.grading.verdicts import grade_waiting
from tutor.classroom.practice import practice, progress
from tutor.classroom.storage.models import IssuedVariant
from tutor.errors import TutorError
from tutor.teaching import guide
from tutor.teaching.marking import series_of, working_question
from tutor.web.access import Access, allow
from tutor.web.answering import preview_page
from tutor.web.context import database, or_404, visitor

blueprint = Blueprint("practice", __name__)

_RECENT_SHOWN = 5


def _issued(token: str) -> IssuedVariant:
    return or_404(practice.find_issued(database(), visitor(), token))


def _to_page(issued: IssuedVariant, anchor: str | None = None) -> Response:
    view = ".guided" if anchor and guide.PREFIX in anchor else ".show"
    return redirect(url_for(view, token=issued.token, _anchor=anchor), 303)


def _history() -> list[IssuedVariant]:
    return practice.recent(database(), visitor(), progress.HISTORY)


@blueprint.get("/")
@allow(Access.LEARNER)
def home() -> str:
    history, exercises = _history(), authoring.on_offer(database(), visitor())
    standings = {standing.skill.id: standing for standing in progress.standings(history, exercises)}
    return render_template(
        "pages/home.html", topics=by_skill(exercises), standings=standings, recent=history[:_RECENT_SHOWN]
    )


@blueprint.post("/practice")
@allow(Access.LEARNER)
def start() -> Response:
    reason, chosen, topic = None, request.form.get("exercise"), request.form.get("topic")
    if chosen:
        exercise = authoring.find_offered(database(), visitor(), chosen)
    elif topic:
        pool = [e for e in authoring.on_offer(database(), visitor()) if e.skill.id == topic]
        if not pool:
            raise TutorError("That topic has no exercises.")
        exercise = secrets.choice(pool)
    else:
        exercise, reason = progress.next_exercise(_history(), list(bank().values()))
    graded = secrecy.open_fingerprints(database(), g.user)
    return _to_page(practice.issue(database(), visitor(), exercise, reason, graded))


@blueprint.get("/practice/<token:token>")
@allow(Access.LEARNER)
def show(token: str) -> str:
    issued = _issued(token)
    grade_waiting(database(), issued)
    variant = issued.variant
    return render_template(
        "pages/practice.html",
        issued=issued,
        variant=variant,
        has_guide=bool(guide.guide(variant)),
        takes_working=working_question(variant) is not None,
    )


@blueprint.get("/practice/<token:token>/guided")
@allow(Access.LEARNER)
def guided(token: str) -> str:
    issued = _issued(token)
    grade_waiting(database(), issued)
    stages = guide.guide(issued.variant) or abort(404)
    done = {attempt.part: attempt for attempt in issued.attempts if attempt.is_counted}
    reached = next((place for place, stage in enumerate(stages) if stage.key not in done), len(stages))
    credit = sum(done[stage.key].earns_credit for stage in stages[:reached])
    return render_template(
        "pages/guided.html", issued=issued, variant=issued.variant, stages=stages, reached=reached, credit=credit
    )


@blueprint.post("/practice/<token:token>/answers")
@allow(Access.LEARNER)
def submit(token: str) -> Response:
    issued, key = _issued(token), request.form.get("part", "")
    practice.submit(database(), issued, key, request.form.get("answer", ""), request.form.get("nonce"))
    return _to_page(issued, f"part-{key}")


@blueprint.post("/practice/<token:token>/preview")
@allow(Access.LEARNER)
def preview(token: str) -> str:
    return preview_page(series_of(_issued(token).variant, request.form.get("part", ""))[-1])


@blueprint.post("/practice/<token:token>/hints")
@allow(Access.LEARNER)
def hint(token: str) -> Response:
    issued, key = _issued(token), request.form.get("part", "")
    practice.take_hint(database(), issued, key, request.form.get("shown", -1, int))
    return _to_page(issued, f"hint-{key}")


@blueprint.post("/practice/<token:token>/solution")
@allow(Access.LEARNER)
def open_solution(token: str) -> Response:
    issued = _issued(token)
    practice.open_solution(database(), issued)
    return _to_page(issued, "solution")
