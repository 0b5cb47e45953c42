import pytest

import tutor


def problem(kind, expr, **options):
    return {"kind": kind, "expr": expr, **options}


LATE = problem("inverse", "1/(z-0.5)")
COSINE = problem("ztransform", "cos(w*k)")
RANGE = problem("gain-range", "1/(z-0.5)")
SPLIT_RANGE = problem("gain-range", "z/(z-0.5)")
POLES = problem("transfer", "y(k) - y(k-1) + 0.5y(k-2) = x(k)", part="poles")
DOUBLE = problem("transfer", "y(k) - y(k-1) + 0.25y(k-2) = x(k)", part="poles")
PHASE = problem("frequency-response", "1/z", w="pi/4", part="phase")
ALIAS = problem("aliasing", "70", T="0.01", unit="Hz")
WAVE = problem("inverse", "z*(z+1)/(z^2-z+1)")
CLOSE_POLES = problem("inverse", "z/(z-1) - z/(z-0.996)")


@pytest.mark.parametrize(
    ("request_", "answer"),
    [
        (LATE, "0.5^(k-1) 1(k-1)"),
        (LATE, "0 for k = 0; 0.5^(k-1) for k ≥ 1"),
        (LATE, r"\begin{cases} 0 & k = 0 \\ 2^{1-k} & k \ge 1 \end{cases}"),
        (LATE, "2*(1/2)^n - 2*kroneckerDelta(n, 0)"),
        (LATE, "x_k = 0,5^(k−1)·u[k−1]"),
        (LATE, "0.5.^(k-1).*heaviside(k-1)"),
        (LATE, "𝑥(𝑘) = 2·0.5ᵏ − 2𝛿(𝑘)"),
        (LATE | {"part": "samples"}, "[0 1 0.5 0.25 0.125]"),
        (COSINE, "(1 - cosω z^-1)/(1 - 2cosω z^-1 + z^-2)"),
        (COSINE, r"\frac{z(z-\cos\omega)}{z^2-2z\cos\omega+1}"),
        (problem("ztransform", "exp(-a*t)", T="T"), "z/(z - e^-aT)"),
        (problem("inverse", "z/(z^2-sqrt(2)z+1)"), "√2 sin πk/4"),
        (problem("inverse", "2z/(z-2)^2"), "k2^k"),
        (problem("discretize", "1/(S+1)", T="100 ms", method="forward"), "0.1/(z-0.9)"),
        (problem("realize", "1/(z-2)"), "y((k+1)T) = 2y(kT) + x(kT)"),
        (problem("recurrence", "y(k+1) = 2y(k)", ic=["y(0) = y0"]), "y_0 2^k"),
        (RANGE, "K ∈ (-0.5, 1.5)"),
        (RANGE, "K > -1/2 and K < 3/2"),
        (RANGE, "|K - 1/2| < 1"),
        (SPLIT_RANGE, "K < -1.5 or K > -0.5"),
        (SPLIT_RANGE, "(-∞, -3/2) ∪ (-1/2, ∞)"),
        (POLES, "0.5 ± 0.5j"),
        (POLES, "p1 = (1+i)/2, p2 = (1-i)/2"),
        (DOUBLE, "0.5 (double)"),
        (POLES, "[0.5+0.5i 0.5-0.5i]"),
        (POLES, r"z_{1,2}=0.5\pm0.5j"),
        (POLES, "(0.5+0.5j, 0.5-0.5j)"),
        (POLES, "z = 0.5+0.5j or z = 0.5-0.5j"),
        *((DOUBLE, text) for text in ("p1=p2=0.5", "z1,2=0.5", "double pole at 0.5", "0.5 0.5")),
        *((ALIAS, text) for text in ("f=30Hz", "188.5 rad/s", "0.03 kHz")),
        *((ALIAS | {"part": "longest-period"}, text) for text in ("7.143 ms", "T < 1/140")),
        (problem("inverse", "z/(z+1)"), "cos(3.142k)"),
        (LATE, "x(0)=0, x(k)=0.5^(k-1) for k>=1"),
        (problem("ztransform", "2^k"), "Z{2^k} = z/(z-2), |z| > 2"),
        (problem("convolution", "[1,2,3]", input="[1,1]"), "1 3 5 3 0"),
        (RANGE | {"gain": "positive"}, "K < 1.5"),
        (RANGE | {"gain": "positive"}, "0 ≤ K < 1.5"),
        (problem("s-to-z", "-1+2j", T="0.5"), "0.607∠57.3°"),
        (problem("frequency-response", "z/(z-0.5)", w="pi/2"), "-0.969 dB"),
        (problem("closed-loop", "0.25/(z-0.75)", part="error"), "50%"),
        (problem("stability", "z-2"), "unstable, one pole is outside"),
        (problem("stability", "z-2", part="outside"), "one pole"),
        (problem("final-value", "z/(z+1)"), "no limit, it oscillates"),
        (problem("stability", "z^2-0.25", part="outside"), "none"),
        (POLES, "0.5 +- 0.5j"),
        (POLES, "z_p = 0.5-+0.5i"),
        (ALIAS, "30 hertz"),
        (problem("inverse", "z/(z-2)"), "2^k where k >= 0"),
        (PHASE, "-45°"),
        (PHASE, "315 degrees"),
        (PHASE, "-0.785 rad"),
        (problem("stability", "z-1"), "The system is marginally stable."),
        (problem("final-value", "z/(z+1)"), "does not exist"),
        (WAVE | {"form": "real"}, "2cos(pi(k-1)/3)"),
    ],
)
def test_a_spelling_is_read_as_meant(request_, answer):
    verdict = tutor.check(answer=answer, **request_)
    assert verdict.status == "correct", verdict.feedback


@pytest.mark.parametrize(
    ("request_", "answer", "status"),
    [
        (RANGE, "-0.5 <= K <= 1.5", "incorrect"),
        (SPLIT_RANGE, "K > -0.5", "incorrect"),
        (DOUBLE, "0.5", "incorrect"),
        (problem("stability", "z^2-4", part="outside"), "none", "incorrect"),
        (ALIAS, "30 rad/s", "incorrect"),
        (RANGE, "K < 1.5", "incorrect"),
        (problem("ztransform", "2^k"), "z/(z-2), ROC: |z| < 2", "incorrect"),
        (problem("stability", "z-2"), "unstable, or marginal", "invalid"),
        (POLES, "0.5 + 0.5j", "incorrect"),
        (CLOSE_POLES, "0.996^k - 1.0", "incorrect"),
        (LATE, "0.5^(k-1) u(k-1) + 0.004", "incorrect"),
        (WAVE | {"form": "real"}, "e^(jπ(k-1)/3) + e^(-jπ(k-1)/3)", "form"),
        (COSINE | {"form": "delays"}, "z(z - cos(w))/(z^2 - 2z cos(w) + 1)", "form"),
        (problem("recurrence", "y(k+1) = 2y(k)", ic=["y(0)=1"]), "2,000^k", "invalid"),
        (problem("ztransform", "2^k + 1"), "(2z^2-3z)/(z-1)(z-2)", "invalid"),
        (problem("ztransform", "cos(pi k/2)"), "z2/(z2+1)", "invalid"),
        (problem("stability", "z-1"), "probably", "invalid"),
    ],
)
def test_a_near_miss_does_not_pass(request_, answer, status):
    assert tutor.check(answer=answer, **request_).status == status


@pytest.mark.parametrize(
    ("request_", "answer", "count"), [(COSINE, "1/2z", 1), (LATE, "-0.5^k", 1), (COSINE, "1/(2z)", 0)]
)
def test_a_spelling_with_two_readings_gets_a_note(request_, answer, count):
    assert len(tutor.check(answer=answer, **request_).to_dict()["notes"]) == count


@pytest.mark.parametrize(
    ("request_", "answer", "is_explained"),
    [
        (problem("ztransform", "2 - 0.5^k"), "2z/z-1 - z/z-0.5", True),
        (problem("ztransform", "0.5^k"), "1/1-0.5z^-1", True),
        (problem("ztransform", "0.5^k"), "z/z-0.4", False),
        (LATE, "0.5^k-1 u(k-1)", True),
    ],
)
def test_missing_brackets_are_named_where_they_are_the_whole_fault(request_, answer, is_explained):
    verdict = tutor.check(answer=answer, **request_)
    assert verdict.status == ("invalid" if is_explained else "incorrect")
    assert ("needs brackets" in verdict.feedback, verdict.notes) == (is_explained, ())


def test_a_verdict_cannot_be_taken_for_true():
    with pytest.raises(TypeError, match="status"):
        bool(tutor.check(answer="1", **LATE))


def test_a_form_must_suit_the_part():
    with pytest.raises(tutor.TutorError, match="form"):
        tutor.check(answer="stable", form="delays", **problem("stability", "z"))
