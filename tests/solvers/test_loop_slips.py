import pytest

import tutor
from tests.support.loop_slips import LEAD, LOOP, SLIPS, TURNING


@pytest.mark.parametrize(("name", "request_", "answer"), SLIPS, ids=[slip[0] for slip in SLIPS])
def test_a_slip_is_named(name, request_, answer):
    verdict = tutor.check(answer=answer, **request_)
    assert (verdict.status, verdict.misconception) == ("incorrect", name)


@pytest.mark.parametrize(
    ("request_", "answer"),
    [
        (LOOP | {"part": "error"}, "2/3"),
        (LEAD, "7(z-0.6065)/(z-0.3679)"),
        (TURNING | {"part": "encirclements"}, "1"),
    ],
)
def test_another_wrong_answer_is_not_taken_for_one(request_, answer):
    verdict = tutor.check(answer=answer, **request_)
    assert (verdict.status, verdict.misconception) == ("incorrect", None)


@pytest.mark.parametrize(
    ("request_", "answer"),
    [
        ({"kind": "closed-loop", "expr": "0.5/(z-0.5)", "part": "error"}, "0.500"),
        ({"kind": "discretize", "expr": "2/(s+2)", "T": "1", "method": "zoh"}, "0.8647/(z-0.1353)"),
    ],
)
def test_a_slip_that_changes_nothing_does_not_count_against_the_right_answer(request_, answer):
    assert tutor.check(answer=answer, **request_).status == "correct"
