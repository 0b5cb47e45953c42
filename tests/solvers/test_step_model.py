from dataclasses import replace

import pytest

import tutor
from tutor.algebra import pairs
from tutor.algebra.scalar import Scalar
from tutor.notation.build import equal, whole
from tutor.solvers.methods.equations import realization
from tutor.solvers.verification.claims import false_claims


def test_steps_name_their_stage():
    solution = tutor.solve("recurrence", "y(k+1) = 0.5*y(k) + 1", ic="y(0)=4")
    stages = {step.rule.id: step.stage for step in solution.steps}
    assert (stages["shift"], stages["residue"], stages["collect"]) == ("transform", "expansion", "sequence")


def test_a_false_step_is_found():
    solution = tutor.solve("inverse", "z/((z-1)*(z-2))")
    step = next(step for step in solution.steps if step.rule.id == "residue")
    forged = replace(step, lines=(equal(step.lines[0].sides[0], whole(7)),))
    assert [found for found, _ in false_claims(replace(solution, steps=(forged,)))] == [forged]


def doubled(function):
    return lambda *arguments: function(*arguments) * Scalar.of(2)


@pytest.mark.parametrize(
    ("name", "kind", "expr"),
    [
        ("times_index", "ztransform", "k"),
        ("part_inverse", "inverse", "z/((z-1)*(z-2))"),
        ("part_inverse", "recurrence", "y(k) = 0.5*y(k-1) + 1"),
    ],
)
def test_a_wrong_result_is_withheld(monkeypatch, name, kind, expr):
    monkeypatch.setattr(pairs, name, doubled(getattr(pairs, name)))
    with pytest.raises(tutor.TutorError, match="failed its own verification"):
        tutor.solve(kind, expr)


def test_a_wrong_difference_equation_is_withheld(monkeypatch):
    true = realization.DifferenceEquation.realizing
    monkeypatch.setattr(realization.DifferenceEquation, "realizing", lambda f, *names: true(f.delayed(1), *names))
    with pytest.raises(tutor.TutorError, match="failed its own verification"):
        tutor.solve("discretize", "1/s", T=1)
