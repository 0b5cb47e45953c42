"""No false accept and no false reject, over every kind. ANSWERS sets how many are tried."""

import os
import random
from collections import Counter

import pytest

import tutor
from tests.support import problems
from tests.support.rewriting import Rewriter
from tutor.solvers.registry import all_kinds

ANSWERS = int(os.environ.get("ANSWERS", "1000"))
PER_PART = 20 if ANSWERS > 10_000 else 8


def trials(kind):
    for seed in range(10**6):
        rng = random.Random(f"{kind} {seed}")
        request, _ = problems.draw(kind, rng)
        solution = tutor.solve(**request)
        for part, text in solution.answers.items():
            rewriter = Rewriter(solution.parts[part], text)
            for _ in range(PER_PART // 2):
                yield request | {"part": part}, rewriter.right(rng), "correct"
                wrong = rewriter.wrong(rng)
                if wrong is not None:
                    yield request | {"part": part}, wrong, "incorrect"


@pytest.mark.slow
@pytest.mark.parametrize("kind", all_kinds())
def test_right_answers_pass_and_wrong_ones_fail(kind, record_property):
    faults, counts, seen = [], Counter(), set()
    for request, answer, wanted in trials(kind):
        if counts.total() * len(all_kinds()) >= ANSWERS:
            break
        verdict = tutor.check(answer=answer, **request)
        counts[wanted] += 1
        seen.add((str(request), answer))
        # 0.1000 for a warped 0.09998 is also the frequency that was given.
        is_ambiguous = wanted == "correct" and "a known mistake gives the same answer" in verdict.feedback
        counts["ambiguous"] += is_ambiguous
        if verdict.status != wanted and not is_ambiguous:
            faults.append(f"{wanted}, not {verdict.status}: {answer} for {request}: {verdict.feedback}")
    record_property("answers", {**counts, "distinct": len(seen)})
    assert not faults, f"{len(faults)} of {counts.total()}:\n" + "\n".join(faults[:4])
    assert min(counts["correct"], counts["incorrect"]) > counts.total() / 4
    assert counts["ambiguous"] < counts.total() / 10
