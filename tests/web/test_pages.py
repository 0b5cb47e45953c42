import pytest
from sqlalchemy import select, text
from sqlalchemy.orm import Session

from tests.support.helpers import solvable
from tutor.bank.catalogue import bank
from tutor.classroom.storage.models import Attempt, IssuedVariant


def test_attempts_are_stored_with_the_variant_as_issued(engine, post, monkeypatch):
    path = post("/practice", exercise="inverse-real-poles").request.path
    monkeypatch.delitem(bank(), "inverse-real-poles")
    with Session(engine) as session:
        right = solvable(session.scalars(select(IssuedVariant)).one()).questions[0].answer.text
    typed = ["k", "<script>\0", right]
    pages = [post(f"{path}/answers", part="sequence", answer=answer).text for answer in typed]
    assert "Not right yet" in pages[0]
    assert "<script>" not in pages[1]
    assert "Correct" in pages[2]
    with Session(engine) as session:
        stored = session.scalars(select(Attempt).order_by(Attempt.id)).all()
        assert [attempt.status for attempt in stored] == ["incorrect", "invalid", "correct"]


def test_the_solution_shows_only_when_asked_for(post):
    page = post("/practice", exercise="apart-simple-poles")
    assert "Residue" not in page.text
    assert "Residue" in post(f"{page.request.path}/solution").text


def test_a_refused_submission_keeps_the_text(client, engine, post):
    path = post("/practice", exercise="inverse-real-poles").request.path
    without_token = client.post(f"{path}/answers", data={"part": "sequence", "answer": "3*0.5^k"})
    with engine.begin() as connection:
        connection.execute(text("DROP TABLE attempts"))
    without_table = post(f"{path}/answers", part="sequence", answer="3*0.5^k")
    assert (without_token.status_code, without_table.status_code) == (400, 503)
    assert "3*0.5^k" in without_token.text
    assert "3*0.5^k" in without_table.text


@pytest.mark.parametrize("path", ["/practice/" + "0" * 24, "/practice/%00", "/worksheets/x/key.pdf"])
def test_unknown_addresses(client, path):
    page = client.get(path)
    assert page.status_code == 404
    assert "nothing at this address" in page.text
