from dataclasses import replace
from types import SimpleNamespace

import pytest

from tests.support.helpers import right_answers
from tutor.bank.catalogue import find_exercise
from tutor.bank.worksheet import ChosenExercise, Recipe
from tutor.classroom.assignments import coursework
from tutor.classroom.courses import courses
from tutor.classroom.grading import review
from tutor.classroom.paper import printing, worksheets
from tutor.classroom.storage.models import now
from tutor.errors import RefusedError
from tutor.web import create_app


@pytest.fixture
def pile(school, engine):
    """The homework on paper. Its parts are worth 4 and 2 points."""
    session, app = school.session, create_app(engine)
    saved = worksheets.draft(session, "someone", worksheets.recipe_of(school.assignment, "A4"))
    worksheets.fix(session, saved, "", school.assignment)
    other, own = (printing.copy_of(session, sheet) for sheet in saved.sheets)
    staff = school.browser(app, "assistant")

    def type_in(first, second=""):
        page = staff.send(f"/s/{own.code}", **{"answer-1a": first, "answer-1b": second})
        session.expire_all()
        return page

    def score():
        return coursework.score_of(session, school.assignment, school.seats["student"])

    right = list(right_answers(own).values())
    return SimpleNamespace(**locals())


def test_a_sheet_can_be_corrected_and_taken_back_and_the_trail_keeps_what_was_typed(pile, school):
    pile.type_in(*pile.right)
    assert pile.score().earned == 6
    assert "has been typed in" in pile.staff.get(f"/s/{pile.own.code}").text
    pile.type_in("1/z", pile.right[1])
    assert (pile.score().earned, [len(part.attempts) for part in pile.score().parts]) == (2, [1, 1])
    pile.type_in("")
    assert not pile.score().is_started
    last, corrected, *_ = (entry.action for entry in courses.trail(school.session, school.course))
    assert f"1a: “1/z” in place of “{pile.right[0]}”" in corrected
    assert "1b" not in corrected
    assert "1a: blank in place of “1/z”" in last


def test_typing_in_leaves_the_students_own_answers_and_attempts_alone(pile, school):
    coursework.submit(school.session, school.work(), "transfer", "1/z", None, now())
    for text in ("2/z", "3/z", ""):
        pile.type_in(text)
        assert pile.score().terms.attempts_left(school.work(), "transfer") == 1
    assert [attempt.answer for attempt in school.work().attempts] == ["1/z"]


def test_an_unreadable_answer_is_flagged_and_the_focus_goes_to_the_next_code(pile, school):
    page = pile.type_in("z/(z-1").text
    assert page.count("autofocus") == 1
    assert 'name="code" required autocomplete="off" autofocus' in page
    assert "1 to look at" in pile.staff.get(f"/courses/{school.course.token}/grades").text


def test_the_next_sheets_code_is_no_answer(pile):
    assert "nothing was saved" in pile.type_in(pile.other.code.lower(), pile.right[1]).text
    assert not pile.score().is_started


def test_an_override_is_flagged_once_a_later_answer_would_earn_more(pile, school):
    item, seats = school.assignment.items[0], school.seats

    def override():
        review.override(school.session, seats["instructor"], item, seats["student"], "transfer", "1", "A reason")
        return pile.score().parts[0].doubt

    assert override() is None
    coursework.submit(school.session, school.work(), "transfer", pile.right[0], None, now())
    assert (pile.score().earned, pile.score().parts[0].is_held_back) == (1, True)
    assert override() is None


def test_only_an_instructor_deletes_a_class_set(pile, school):
    path = f"/worksheets/{pile.saved.token}/job"
    pile.staff.send(path, action="delete")
    assert pile.staff.get(f"/s/{pile.own.code}").status_code == 200
    school.browser(pile.app, "instructor").send(path, action="delete")
    assert pile.staff.get(f"/s/{pile.own.code}").status_code == 404
    assert "Deleted printed sheets" in courses.trail(school.session, school.course)[0].action


def test_one_students_sheet_can_be_printed_and_names_them_apart_from_a_namesake(pile, school):
    student, namesake = school.seats["student"], school.seats["classmate"]
    student.student_id, namesake.last_name = "007", student.last_name
    school.session.commit()
    path = f"/courses/{school.course.token}/assignments/{school.assignment.token}/print"
    pile.staff.send(path, size="A4", student=student.token)
    (sheet,) = worksheets.listed_for(school.session, school.users["assistant"].token)[0].sheets
    assert printing.copy_of(school.session, sheet) == replace(
        pile.own, code=sheet.code, label="student (007)", student_id="007"
    )
    assert sheet.worksheet.recipe.paper.course == "Control"


@pytest.mark.parametrize("answered", ["", "online"])
def test_a_quiz_on_paper_takes_no_answer_online_unless_that_was_chosen(school, answered):
    recipe = Recipe("1", entries=[ChosenExercise("final-value", find_exercise("final-value").source)])
    quiz = worksheets.assignment_for(
        school.session, school.seats["instructor"], recipe, f"{now():%Y-%m-%d} 00:00", answered
    )
    issued, moment = school.work(assignment=quiz), quiz.due_at
    if answered:
        assert coursework.submit(school.session, issued, "value", "77", None, moment).status == "incorrect"
    else:
        with pytest.raises(RefusedError, match="on paper"):
            coursework.submit(school.session, issued, "value", "77", None, moment)


def test_the_same_wrong_answer_twice_in_a_row_uses_one_attempt(school):
    first, again = (coursework.submit(school.session, school.work(), "transfer", "1/z", None, now()) for _ in range(2))
    assert first is again
