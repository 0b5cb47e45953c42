"""Deadline night over HTTP on loopback. Run: python -m tests.benchmarks.service [sqlite | postgres]"""

import csv
import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path

import psutil
import requests
from flask import Flask
from itsdangerous import URLSafeTimedSerializer
from sqlalchemy.orm import Session

from tests.support.helpers import serving, solvable
from tests.support.postgres import scratch_postgres
from tests.support.school import School
from tutor import workers
from tutor.bank.catalogue import find_exercise
from tutor.classroom.accounts import accounts
from tutor.classroom.paper import printing, worksheets
from tutor.classroom.practice import practice
from tutor.classroom.storage.database import open_database
from tutor.classroom.storage.models import IssuedVariant, Seat, Setting, User, new_token
from tutor.web import create_app, server

EXERCISES = ("inverse-real-poles", "ztransform-times-k", "recurrence-first-order")
STUDENTS, RUSHED = 1000, 600


def drawn(number):
    """A variant with an answer to it. One answer in three is wrong."""
    name = EXERCISES[number % len(EXERCISES)]
    with workers.inline():
        issued = practice.drawn(find_exercise(name), "seat", set())
    question = solvable(issued).questions[0]
    answer = question.answer.text if number // len(EXERCISES) % 3 else f"2*({question.answer.text})"
    return {"exercise_id": name, "content": issued.content}, {"part": question.key, "answer": answer}


def prepare(engine, variants):
    """As the job worker leaves it, with the variants drawn ahead. No variant is answered twice."""
    school, app = School(Session(engine, expire_on_commit=False)), create_app(engine)
    session, assignment = school.session, school.assign(*EXERCISES, attempt_limit="")
    school.assignment.due_at = school.assignment.opens_at
    for name in ("student", "classmate"):  # A class set has 1,000 copies at most.
        school.seats[name].role = "assistant"
    cookies, students, rushed = app.session_interface.get_signing_serializer(app), [], []
    for number in range(STUDENTS):
        user = User(login=f"s{number}", name="S")
        session.add(seat := Seat(course_id=school.course.id, role="student", last_name=f"S{number}", user=user))
        session.flush()
        own = {
            "cookie": "ztutor_session=" + cookies.dumps({"_user_id": user.session_key, "csrf_token": "t"}),
            "csrf": URLSafeTimedSerializer(app.secret_key, salt="wtf-csrf-token").dumps("t"),
            "bearer": accounts.new_api_token(session, user, "bench"),
        }
        # One exercise for the load, the next for the rate, and one that is never opened.
        for listed, place in ((students, number), (rushed, STUDENTS + number % RUSHED), ([], number % 3 + 2)):
            (stored, answer), token = variants[place], new_token()
            item = assignment.items[place % len(EXERCISES)]
            session.add(IssuedVariant(token=token, learner="seat", seat_id=seat.id, item_id=item.id, **stored))
            listed.append(own | answer | {"work": f"/courses/{school.course.token}/work/{token}"})
    session.commit()
    return school, assignment, app, students, rushed[:RUSHED]


def play(address, folder, plan, users):
    (Path(folder) / "plan.json").write_text(json.dumps(plan))
    file, seconds = Path(__file__).with_name("locustfile.py"), plan["seconds"]
    rate = ["-u", str(users), "-r", str(users / seconds), "-t", f"{seconds + 8}s"]
    command = [
        sys.executable,
        "-m",
        "locust",
        "-f",
        file,
        "--headless",
        "-H",
        address.rstrip("/"),
        *rate,
        "--csv",
        "run",
    ]
    subprocess.run(command, cwd=folder, env=os.environ | {"PLAN": "plan.json"}, capture_output=True)
    for row in list(csv.DictReader((Path(folder) / "run_stats.csv").open()))[:-1]:
        counts = f"{row['Request Count']:>5} requests, {row['Failure Count']} failed"
        print(f"  {row['Name']:<22}{counts}, median {row['50%']} ms, p95 {row['95%']} ms")


def rate(send, items):
    start = time.perf_counter()
    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(send, items)) == {200}
    return len(items) / (time.perf_counter() - start)


def processor_seconds(server):
    """Of the web processes, and of the engine's processes below them."""
    web = [child for child in psutil.Process(server).children() if "serve" in child.cmdline()]
    engine = [below for child in web for below in child.children(recursive=True)]
    return [sum(sum(process.cpu_times()[:2]) for process in group) for group in (web, engine)]


def empty_route_rate(engine):
    app, listener = Flask("empty"), server.listen("127.0.0.1", 0)
    app.extensions["engine"], address = engine, server.address_of(listener)

    @app.post("/")
    def commit():
        with Session(engine) as session:
            session.add(Setting(name=new_token(), value=""))
            session.commit()
        return ""

    process = multiprocessing.get_context("fork").Process(target=server.run, args=(app, listener, 2))
    process.start()
    time.sleep(5)
    try:
        return rate(lambda _: requests.post(address).status_code, range(2000))
    finally:
        process.terminate()


def measure(url, folder, variants):
    engine = open_database(url)
    school, assignment, app, students, rushed = prepare(engine, variants)
    plan = {"students": students, "assignment": f"/courses/{school.course.token}/assignments/{assignment.token}"}
    with serving("serve", folder, "--database", url) as printed:
        address = printed()
        time.sleep(8)
        play(address, folder, plan | {"phase": "open", "seconds": 10}, 300)
        school.session.expire_all()
        saved = worksheets.draft(school.session, None, worksheets.recipe_of(assignment, "A4"))
        worksheets.fix(school.session, saved, "", assignment)
        app.extensions["jobs"].print(saved.id)
        play(address, folder, plan | {"phase": "submit", "seconds": 60}, STUDENTS)
        print(f"  printed meanwhile: {worksheets.printed(school.session, saved)}")
        printing.cancel(school.session, saved)

        def submit(own):
            path = "api/v1" + own["work"].replace("/work/", "/variants/") + "/submissions"
            body, headers = (
                {"part": own["part"], "answer": own["answer"]},
                {"Authorization": f"Bearer {own['bearer']}"},
            )
            return requests.post(address + path, json=body, headers=headers).status_code

        time.sleep(3)  # The page that was being printed.
        before = processor_seconds(printed.process.pid)
        graded = rate(submit, rushed)
        spent = [(b - a) / RUSHED * 1000 for a, b in zip(before, processor_seconds(printed.process.pid), strict=True)]
        print("  processor time for a submission: {:.1f} ms in the web, {:.1f} ms in the engine".format(*spent))
    school.session.close()
    empty = empty_route_rate(engine)
    print(f"  {graded:.0f} graded submissions a second; an empty route {empty:.0f}; {graded / empty:.2f} of it")
    engine.dispose()


def main(names):
    with ProcessPoolExecutor() as pool:
        variants = list(pool.map(drawn, range(STUDENTS + RUSHED), chunksize=50))
    for name in names:
        print(name)
        with (
            tempfile.TemporaryDirectory() as folder,
            (
                scratch_postgres(os.environ["TUTOR_TEST_POSTGRES"])
                if name == "postgres"
                else nullcontext(f"{folder}/db")
            ) as url,
        ):
            measure(url, folder, variants)


if __name__ == "__main__":
    main(sys.argv[1:] or ["sqlite", *["postgres"] * ("TUTOR_TEST_POSTGRES" in os.environ)])
