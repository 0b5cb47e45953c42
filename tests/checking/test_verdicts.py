import pytest

import tutor

DECAY = {"kind": "inverse", "expr": "3*z/(z-1) - z/(z-0.25)"}
THIRDS = {"kind": "inverse", "expr": "z/((z-1)*(z+0.5))"}
WAVE = {"kind": "inverse", "expr": "z*(z+1)/(z^2-z+1)"}
SINE = {"kind": "inverse", "expr": "z/(z^2+1)"}
LATE = {"kind": "inverse", "expr": "z^-19/(3*z-2)"}
CUBIC = {"kind": "inverse", "expr": "z^3/(z^3-2)"}
OPEN = {"kind": "inverse", "expr": "z/(z-a)"}
RAMP = {"kind": "ztransform", "expr": "k*(1/3)^k"}
REGION = {"kind": "ztransform", "expr": "(-2/3)^k", "part": "roc"}
SPLIT = {"kind": "apart", "expr": "(z+3)/((z-1)*(z^2+1))"}
DOUBLE = {"kind": "apart", "expr": "z/(z-2)^2"}
LAG = {"kind": "discretize", "expr": "1/(s+1)", "method": "tustin", "T": "1"}
HELD = {"kind": "discretize", "expr": "(s+4)/((s+1)*(s^2+4))", "method": "foh", "T": "1"}
EQUATION = LAG | {"part": "equation"}


@pytest.mark.parametrize(
    ("problem", "answer"),
    [
        (DECAY, "x[n] = (3 - 4^-n)u[n]"),
        (DECAY, "3 - e^(-2k ln 2), k ≥ 0"),
        (DECAY, "2δ(k) + (3 - (1/4)^k)u(k-1)"),
        (DECAY, "3cos(2πk) - (1/2)^(2k)"),
        (THIRDS, "0.667 - 0.667(-0.5)^k"),
        (THIRDS, "(0.6667 + 0.3333(-0.5)^(k-1))u(k-1)"),
        (WAVE, "cos(pi k/3) + sqrt(3) sin(pi k/3)"),
        (WAVE, "2sin(60°k + 30°)"),
        (WAVE, "2cos(1.047k - 1.047)"),
        (WAVE, "-2cos(1.047k + 2.09)"),
        (WAVE, "cos(1.05k) + 1.73sin(1.05k)"),
        (WAVE, "e^(jπ(k-1)/3) + e^(-jπ(k-1)/3)"),
        (SINE, "cos(1.571k - 1.571)"),
        (LATE, "0.333*0.667^(k-20)*u(k-20)"),
        (LATE, "(1/3)(2/3)^(k-20) for k >= 20"),
        (CUBIC, "2^(k/3)*(1 + 2cos(2πk/3))/3"),
        (OPEN, "a*a^(k-1)"),
        (DECAY | {"part": "samples"}, "[2, 2.75, 47/16, 2.984, 2.996]"),
        (RAMP, "3z/(3z-1)^2"),
        (RAMP, "0.333z^-1/(1 - 0.667z^-1 + 0.111z^-2)"),
        (RAMP, "0.333/(z-0.333) + 0.111/(z-0.333)^2"),
        (REGION, "ROC: 2/3 < |z|"),
        (REGION, "abs(z) > 0,667"),
        (SPLIT, "2/(z-1) - (2z+1)/(z^2+1)"),
        (SPLIT, "2/(z-1) - 2z/(z^2+1) - 1/(z^2+1)"),
        (SPLIT, "2/(z-1) + (-1+j/2)/(z-j) + (-1-j/2)/(z+j)"),
        (DOUBLE, "2(1/(2z-4) + 1/(z^2-4z+4))"),
        (LAG, "(1+z^-1)/(3-z^-1)"),
        (LAG, "0.333(z+1)/(z-0.333)"),
        (EQUATION, "3m_{n+1} - m_n = e_{n+1} + e_n"),
        (EQUATION, "0.333(m(k-1) + e(k) + e(k-1))"),
    ],
)
def test_correct(problem, answer):
    verdict = tutor.check(answer=answer, **problem)
    assert (verdict.status, verdict.score) == ("correct", 1), verdict.feedback


@pytest.mark.parametrize(
    ("problem", "answer", "evidence"),
    [
        (DECAY, "3 - 4^k", "right up to k = 0, but not at k = 1"),
        (DECAY, "3 - 4^-k + u(k-150)", "not at k = 150"),
        (DECAY, "3 - 4^-k + binomial(k, 9)", "not at k = 9"),
        (DECAY, "3 - 4^-k + exp(-200)", "k = 0"),
        (DECAY, "3 - 0.25^k + 0.00001*0.9^k", "missing or extra"),
        (DECAY, "3.02 - 0.25^k", "first sample"),
        (DECAY, "3.2 - 1.2*0.25^k", "not at k = 1"),
        (DECAY, "3 - 1/(3k+1)", "not at k = 2"),
        (DECAY, "2/k", "no value at k = 0"),
        (THIRDS, "667/1000*(1 - (-1/2)^k)", "not at k = 1"),
        (THIRDS, "0.67 - 0.64(-0.5)^k", "k = 0"),
        (SINE, "sin(1.571k) + 0.001cos(1.571k)", "k = 0"),
        (OPEN, "|a|^k", "not at k = 1"),
        (DECAY | {"part": "samples"}, "2, 2.75, 3.1, 3, 3", "k = 2"),
        (RAMP, "z/(z-1/3)^2", "coefficient of z in your numerator"),
        (RAMP, "3z/(3z+1)^2", "coefficient of z in your denominator"),
        (RAMP, "z/(3z-1)", "too few poles"),
        (RAMP, "(0.333z + 0.0001)/(z-0.333)^2", "constant term in your numerator"),
        (HELD, "1.5/((z-exp(-1))*(z^2-2*z*cos(2)+1)) + 1/(1000*(z-17))", "too many poles"),
        (RAMP, "exp(1/z)", "ratio of polynomials"),
        (REGION, "|z| < 2/3", "no outer boundary"),
        (REGION, "|z| > 3/2", "inner radius"),
        (REGION, "|z| >= 2/3", "circle itself"),
        (DOUBLE, "1/(z-2) + 3/(z-2)^2", "over (z - 2)^2 has a wrong coefficient"),
        (DOUBLE, "1/(z+2) + 2/(z+2)^2", "no pole at z = -2"),
        (EQUATION, "m(k) = m(k-1)/3 + e(k)/3 - e(k-1)/3", "coefficient of e(k - 1)"),
        (EQUATION, "3m(k) = m(k-1) + e(k) + e(k-1) + 1", "Every term"),
    ],
)
def test_incorrect(problem, answer, evidence):
    verdict = tutor.check(answer=answer, **problem)
    assert (verdict.status, verdict.score) == ("incorrect", 0)
    assert evidence in verdict.feedback


@pytest.mark.parametrize(
    ("problem", "answer", "status"),
    [
        (SPLIT, SPLIT["expr"], "form"),
        (DOUBLE, "z/(z-2)^2", "form"),
        ({"kind": "apart", "expr": "1/(z^2-2)"}, "1/(z^2-2)", "form"),
        (LAG, "1/(2(z-1)/(z+1) + 1)", "form"),
        (LAG | {"method": "forward"}, "1/((z-1)/1 + 1)", "form"),
        (DECAY | {"part": "samples"}, "2, 2.75", "form"),
        (DECAY, "(3 - 4^-k)*sqrt((k+1)^2)/(k+1)", "undecided"),
        (DECAY, "z/(z-1)", "invalid"),
        (DECAY, "7^7^7", "invalid"),
        (DECAY, "k = 3 = 4", "invalid"),
        (DECAY, "1/(k-k)", "invalid"),
        (REGION, "2/3", "invalid"),
        (EQUATION, "m(k) = m(k-1)^2", "invalid"),
    ],
)
def test_no_attempt_is_used(problem, answer, status):
    verdict = tutor.check(answer=answer, **problem)
    assert verdict.status == status
    assert verdict.feedback
    assert not verdict.status.uses_attempt


def test_the_tolerance_can_be_set():
    assert tutor.check(answer="3.02 - 0.25^k", tolerance=0.01, **DECAY).status == "correct"


def test_the_position_counts_in_the_text_as_typed():
    assert tutor.check(answer="x(k) = 3 − ¼ᵏ + ?", **DECAY).to_dict()["position"] == 16


def test_running_out_of_time_is_undecided(monkeypatch):
    monkeypatch.setattr("tutor.api.running.CHECK_SECONDS", -1)
    assert tutor.check(answer="3 - 4^k", **DECAY).status == "undecided"
