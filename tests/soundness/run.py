"""Draws variants, has their answers marked, and finds the faults."""

import json
import time
from collections import Counter
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from multiprocessing import Pool
from random import Random

import tutor
from tests.soundness.cases import UNLIMITED, Case, cases_of
from tutor.bank.catalogue import bank
from tutor.bank.drawing import draw
from tutor.errors import TutorError

ANSWERS_PER_SHARE = 9
"""About how many answers one variant gives for each unit of `share`."""
LARGEST_SHARE = 10


@dataclass(frozen=True)
class Marked:
    exercise: str
    case: Case
    status: str
    feedback: str

    @property
    def is_fault(self):
        """An honest answer may only be sent back for more digits, and not even that if it has them all."""
        if self.status == "error":
            return True
        if not self.case.honest:
            return self.status == "correct"
        if self.case.sort == UNLIMITED:
            return self.status != "correct"
        return self.status not in ("correct", "form")


@dataclass
class Outcome:
    marked: list = field(default_factory=list)
    notes: Counter = field(default_factory=Counter)
    seconds: Counter = field(default_factory=Counter)
    """CPU time for each stage."""

    @property
    def faults(self):
        return [marked for marked in self.marked if marked.is_fault]

    @property
    def distinct(self):
        return len({(json.dumps(marked.case.request), marked.case.answer) for marked in self.marked})


def product_checker(case):
    """The status and the feedback. The product's refusal of a problem is the status `error`."""
    try:
        verdict = tutor.check(answer=case.answer, **case.request).to_dict()
    except TutorError as error:
        return "error", str(error)
    return verdict["status"], verdict["feedback"]


def mark_variant(exercise, seed, share, checker):
    started = time.process_time()
    variant = draw(bank()[exercise], seed)
    drawn = time.process_time()
    cases, notes = cases_of(variant, share, Random(f"{exercise} {seed}"))
    made = time.process_time()
    marked = [Marked(exercise, case, *checker(case)) for case in cases]
    seconds = Counter(drawing=drawn - started, answering=made - drawn, checking=time.process_time() - made)
    return Outcome(marked, notes, seconds)


def run(answers, seed=0, exercises=None, processes=1, checker=product_checker):
    """Go round the exercises until at least this many answers are marked, and each exercise has had a turn.

    The outcome does not depend on the number of processes.
    """
    exercises = exercises or list(bank())
    share = max(1, min(LARGEST_SHARE, round(answers / len(exercises) / ANSWERS_PER_SHARE)))
    total = Outcome()
    with ExitStack() as stack:
        mapping = stack.enter_context(Pool(processes)).imap if processes > 1 else map
        for turn in count():
            before = len(total.marked)
            mark = partial(mark_variant, seed=f"{seed}-{turn}", share=share, checker=checker)
            for outcome in mapping(mark, exercises):
                total.marked += outcome.marked
                total.notes.update(outcome.notes)
                total.seconds.update(outcome.seconds)
                if turn > 0 and len(total.marked) >= answers:
                    break
            if len(total.marked) >= answers or len(total.marked) == before:
                break
    return total
