import re

import pytest

from tutor.classroom.accounts import accounts, joining
from tutor.web import create_app

PASSWORD = "correct horse"


def with_password(school, name):
    accounts.set_password(school.session, school.users[name], PASSWORD)
    school.session.commit()


def code_for(school, app, seat):
    page = school.browser(app, "instructor").send(f"/courses/{school.course.token}/people/codes", seat=seat.token)
    return re.search(r'class="code">([^<]+)', page.text)[1]


def test_wrong_passwords_slow_one_login_and_not_the_class(app, school):
    for name in ("student", "classmate"):
        with_password(school, name)
    assert school.users["student"].password_hash.startswith("scrypt")
    client = school.browser(app)
    statuses = [client.send("/sign-in", login="student", password="wrong").status_code for _ in range(11)]
    assert statuses == [422] * 10 + [429]
    reply = client.send("/sign-in?next=//elsewhere.example", login=" Classmate", password=PASSWORD)
    assert (reply.status_code, reply.location) == (303, "/courses")


def test_a_code_resets_a_students_password_once_and_ends_their_sessions(app, school):
    old, bearer = school.browser(app, "student"), school.bearer("student")
    code = code_for(school, app, school.seats["student"]).lower().replace("-", " ")
    assert "10 to 500 characters" in school.browser(app).send("/code", code=code, confirmed="", password="short").text
    assert school.browser(app).send("/code", code=code, confirmed="", password=PASSWORD).status_code == 303
    assert "not known" in school.browser(app).send("/code", code=code, confirmed="", password=PASSWORD).text
    assert (old.get("/courses").status_code, old.get("/api/v1/courses", headers=bearer).status_code) == (303, 401)


def test_an_instructors_code_never_opens_an_account_with_other_rights(app, school):
    seat, user = school.seats["student"], school.users["student"]
    user.is_admin = True
    with_password(school, "student")
    school.browser(app).send("/code", code=code_for(school, app, seat), confirmed="", login="new", password="x" * 10)
    school.session.expire_all()
    assert accounts.has_password(user, PASSWORD)
    assert seat.user.login == "new"


def test_the_link_admits_newcomers_but_claims_no_place_on_the_list(app, school):
    school.course.join_token, school.seats["classmate"].student_id = "b" * 24, "007"
    school.session.commit()
    fields = {"name": "<b>Kim</b> Lee", "login": "kim@example.org", "password": PASSWORD}
    assert "personal code" in school.browser(app).send("/join/" + "b" * 24, student_id="007", **fields).text
    assert school.browser(app).send("/join/" + "b" * 24, student_id="008", **fields).status_code == 303
    assert "&lt;b&gt;Kim" in school.browser(app, "assistant").get(f"/courses/{school.course.token}/people").text


def test_an_invitation_makes_an_instructor(app, school):
    code = re.search(r"<code>([^<]+)", school.browser(app, "admin").send("/admin").text)[1]
    client = school.browser(app)
    client.send("/code", code=code, confirmed="", name="New Teacher", login="new", password=PASSWORD)
    assert client.send("/courses", title="Mine", time_zone="Asia/Tokyo").status_code == 303


def test_an_old_code_has_expired(school, monkeypatch):
    monkeypatch.setattr(joining, "CODE_DAYS", -1)
    with pytest.raises(ValueError, match="expired"):
        joining.find_code(school.session, joining.new_code(school.session))


def test_a_token_can_be_revoked_and_a_cookie_is_no_token(app, school):
    client, bearer = school.browser(app, "student"), school.bearer("student")
    assert client.get("/api/v1/courses").status_code == 401
    assert client.get("/api/v1/courses", headers=bearer).json[0]["title"] == "Control"
    client.send("/account/tokens", revoke=accounts.api_tokens(school.session, school.users["student"])[0].id)
    assert client.get("/api/v1/courses", headers=bearer).status_code == 401


def test_cookies_headers_and_forged_forms(engine, school):
    reply = create_app(engine, behind_proxy=True).test_client().get("/sign-in")
    assert all(flag in reply.headers["Set-Cookie"] for flag in ("Secure", "HttpOnly", "SameSite=Lax"))
    assert "default-src 'self'" in reply.headers["Content-Security-Policy"]
    client = school.browser(create_app(engine), "instructor")
    assert client.post("/courses", data={"title": "Forged", "time_zone": "UTC"}).status_code == 400
    assert client.send(f"/courses/{school.course.token}/people/import", text="x" * 7_000_000).status_code == 413
