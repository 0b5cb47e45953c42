"""The Python API, as a host program meets it."""

import doctest
import subprocess
import sys
import threading

import pytest
from flint import ctx

import tutor
from tutor.algebra.precision import PRECISION_BITS, working_precision
from tutor.api import running
from tutor.render.plots import figure_html

PROBLEM = {"kind": "discretize", "expr": "1/(s+1)", "T": "0.5", "method": "zoh"}
RIGHT = "(1 - exp(-0.5))/(z - exp(-0.5))"


@pytest.fixture
def host_precision():
    """Sets it as a host would. No solution is kept from before, or for later."""
    before = ctx.prec

    def lower(bits):
        running._derived.cache_clear()
        ctx.prec = bits

    yield lower
    lower(before)


@pytest.mark.parametrize("name", [*tutor.__all__, None])
def test_each_public_name_has_an_example_that_runs(name):
    documented = getattr(tutor, name) if name else tutor
    examples = doctest.DocTestParser().get_doctest(documented.__doc__, {}, name or "tutor", None, 0)
    result = doctest.DocTestRunner().run(examples)
    assert result.attempted > 1
    assert result.failed == 0


@pytest.mark.parametrize("bits", [2, 53, 5000])
def test_results_do_not_depend_on_the_precision_of_the_host(host_precision, bits):
    def results():
        locus = tutor.solve("root-locus", "0.3679*(z+0.7181)/((z-1)*(z-exp(-1)))")
        plots = [figure_html(step.figure) for step in locus.steps if step.figure]
        assert plots
        return tutor.solve(**PROBLEM).to_dict(), locus.to_dict(), plots, tutor.check(answer=RIGHT, **PROBLEM).to_dict()

    expected = results()
    host_precision(bits)
    assert results() == expected
    assert expected[-1]["status"] == "correct"
    with pytest.raises(tutor.TutorError):
        tutor.solve("inverse", "z/(")
    assert ctx.prec == bits


def test_loading_the_engine_leaves_the_precision_alone():
    program = f"""
import flint, tutor
flint.ctx.prec = 3
print(tutor.check(answer={RIGHT!r}, **{PROBLEM!r}).status, flint.ctx.prec)
"""
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert ran.stdout == "correct 3\n"


def test_a_call_that_ends_does_not_lower_the_precision_under_another_thread(host_precision):
    host_precision(20)
    has_started, may_end = threading.Event(), threading.Event()

    def long_call():
        with working_precision():
            has_started.set()
            may_end.wait(60)

    thread = threading.Thread(target=long_call)
    with working_precision():
        thread.start()
        has_started.wait(60)
    meanwhile = ctx.prec
    may_end.set()
    thread.join()
    assert (meanwhile, ctx.prec) == (PRECISION_BITS, 20)


def test_what_the_host_sets_during_a_call_is_kept(host_precision):
    host_precision(20)
    with working_precision():
        ctx.prec = 30
        assert tutor.check(answer=RIGHT, **PROBLEM).status == "correct"
    assert ctx.prec == 30
