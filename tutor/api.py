"""The one request shape behind the command line, Python and HTTP."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from tutor.algebra.deadline import time_limit
from tutor.checking import forms
from tutor.checking.checker import Marking, check_answer
from tutor.checking.registry import type_of
from tutor.checking.rounding.numbers import DEFAULT_TOLERANCE
from tutor.checking.verdict import Verdict
from tutor.checking.working import checker as working_checker
from tutor.errors import InternalError, TutorError, UndecidedError
from tutor.solvers.kind import Request
from tutor.solvers.options import as_text, make_request
from tutor.solvers.registry import REQUEST_FIELDS, find_kind
from tutor.solvers.solution import Solution, solve_request

SOLVE_SECONDS = 5
CHECK_SECONDS = 3
_WIDEST_TOLERANCE = 0.1

_log = logging.getLogger(__name__)
_log.addHandler(logging.NullHandler())


@contextmanager
def guarded(seconds: float) -> Iterator[None]:
    try:
        with time_limit(seconds):
            yield
    except TutorError:
        raise
    except MemoryError:
        raise UndecidedError("The calculation needs more memory than is allowed.") from None
    except Exception as error:
        _log.exception("The engine failed")
        raise InternalError(f"The engine failed ({type(error).__name__}). This is a bug: please report it.") from error


def solve(kind: str, expr: str, **options: object) -> Solution:
    """Derive and verify a worked solution. Raises `TutorError` if the problem cannot be solved."""
    return _solve(kind, expr, options)


def check(kind: str, expr: str, answer: str, **options: object) -> Verdict:
    """Judge an answer. `part`, `tolerance` and `form` may stand among the problem's options.

    An unreadable answer is a verdict; only a fault in the problem raises `TutorError`.
    """
    return _check(kind, expr, answer, options)


def check_working(kind: str, expr: str, working: str | list[str], **options: object) -> Verdict:
    """Judge a whole derivation. The verdict's `line` is the first one that does not follow from the problem."""
    return _check(kind, expr, None, {**options, "working": working})


def judge_working(solution: Solution, part: str, lines: list[str], marking: Marking) -> Verdict:
    with guarded(SOLVE_SECONDS):
        _require_suited(marking.form, solution, part)
        return working_checker.check_working(solution, part, lines, marking)


def judge(solution: Solution, part: str, answer: str, marking: Marking) -> Verdict:
    """Check against a solution that is already at hand."""
    with guarded(CHECK_SECONDS):
        _require_suited(marking.form, solution, part)
        return check_answer(solution, part, answer, marking)


def _require_suited(form: str | None, solution: Solution, part: str) -> None:
    if form is not None and form not in type_of(solution.parts[part]).forms:
        raise TutorError(f"The form {form} does not apply to this part.")


def _solve(kind: object, expr: object, options: Mapping[str, object]) -> Solution:
    with guarded(SOLVE_SECONDS):
        found = find_kind(kind)
        request = make_request(found, expr, options)
        return _derived(found.name, request.expr, tuple(request.options.items()))


@lru_cache(maxsize=128)
def _derived(kind: str, expr: str, options: tuple[tuple[str, tuple[str, ...]], ...]) -> Solution:
    """A class checks many answers to one problem."""
    return solve_request(find_kind(kind), Request(expr, dict(options)))


def _check(kind: object, expr: object, answer: object, options: dict[str, object]) -> Verdict:
    part = options.pop("part", None)
    marking = Marking(checked_tolerance(options.pop("tolerance", None)), checked_form(options.pop("form", None)))
    working = options.pop("working", None)
    if working is not None:
        if answer is not None:
            raise TutorError("Give either an answer or a working, not both.")
        texts = working if isinstance(working, list | tuple) else [working]
        lines = "\n".join(as_text(text, "A line of the working") for text in texts).splitlines()
        solution = _solve(kind, expr, options)
        return judge_working(solution, solution.part_named(part), lines, marking)
    text = as_text(answer, "The answer")
    solution = _solve(kind, expr, options)
    return judge(solution, solution.part_named(part), text, marking)


def checked_form(value: object) -> str | None:
    if value is None or (isinstance(value, str) and value in forms.ASKED):
        return value
    raise TutorError(f"The form must be one of: {', '.join(forms.ASKED)}.")


def checked_tolerance(value: object) -> float:
    if value is None:
        return DEFAULT_TOLERANCE
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= _WIDEST_TOLERANCE:
        raise TutorError(f"The tolerance must be a number from 0 to {_WIDEST_TOLERANCE}, such as 0.005 for 0.5 %.")
    return value


def solution_for(request: Mapping[str, object]) -> Solution:
    """Of the problem in a request to solve or to check."""
    options = {name: value for name, value in request.items() if name not in REQUEST_FIELDS}
    return _solve(request.get("kind"), request.get("expr"), options)


def serve_solve(request: Mapping[str, object]) -> dict[str, Any]:
    return solution_for(request).to_dict()


def serve_check(request: Mapping[str, object]) -> dict[str, Any]:
    options = dict(request)
    return _check(options.pop("kind", None), options.pop("expr", None), options.pop("answer", None), options).to_dict()
