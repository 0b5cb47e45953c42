"""Honest students: they work a problem right, and carry their rounded values on."""

from tests.soundness.arranging import arrange
from tests.soundness.calculator import EXACT, Unworkable
from tests.soundness.textbook import work

MOST_DIGITS = 12


def true_result(request, part):
    parts = work(request, EXACT)
    if part not in parts:
        raise Unworkable(f"no part {part}")
    return parts[part]


def honest_result(request, part, form, calc):
    """The arranged result, and the calculator that gave it: a finer one if the student had to start again."""
    true = arrange(true_result(request, part), form, EXACT)
    while calc.digits is not None and calc.digits <= MOST_DIGITS:
        try:
            result = arrange(work(request, calc).get(part), form, calc)
        except (ArithmeticError, Unworkable):
            result = None
        if type(result) is type(true) and result.outline() == true.outline() and result.size() >= true.size():
            return result, calc
        calc = calc.finer()
    return true, EXACT
