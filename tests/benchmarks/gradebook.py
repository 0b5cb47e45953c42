"""How the gradebook, an export and a regrade grow with the class. Run: python -m tests.benchmarks.gradebook"""

import tempfile
import time
import tracemalloc

from sqlalchemy.orm import Session

from tests.support.school import School, fill_class
from tutor.classroom.storage.database import open_database
from tutor.web import create_app


def main():
    for count in (500, 5000):
        with tempfile.TemporaryDirectory() as folder:
            engine = open_database(f"{folder}/db")
            school = School(Session(engine, expire_on_commit=False))
            fill_class(school, count)
            client, course = school.browser(create_app(engine), "instructor"), f"/courses/{school.course.token}"
            pages = {
                "gradebook": (client.get, f"{course}/grades"),
                "export": (client.get, f"{course}/grades/export?layout=questions.csv"),
                "regrade": (client.send, f"{course}/assignments/{school.assignment.token}/regrade"),
            }
            for name, (fetch, path) in pages.items():
                tracemalloc.start()
                start = time.perf_counter()
                assert fetch(path).status_code == 200
                seconds, peak = time.perf_counter() - start, tracemalloc.get_traced_memory()[1] / 2**20
                tracemalloc.stop()
                print(f"{count:5} students  {name:<10}{seconds:6.2f} s  {peak:5.0f} MB", flush=True)


if __name__ == "__main__":
    main()
