"""Workings in other styles than the solver's: with words, other letters, other methods and a calculator."""

import pytest

import tutor

TWO_POLES = {"kind": "inverse", "expr": "z/((z-1)(z-2))"}
HELD = {"kind": "discretize", "expr": "1/(s(s+1))", "T": "0.1", "method": "zoh"}
TRANSFER = {"kind": "transfer", "expr": "y(k) - 0.9y(k-1) + 0.2y(k-2) = x(k) + x(k-1)"}
RECURRENCE = {"kind": "recurrence", "expr": "y(k+1) = 0.5y(k) + 1", "ic": ["y(0)=4"]}
GAIN_RANGE = {"kind": "gain-range", "expr": "0.5(z+0.4)/((z-1)(z-0.6))"}
STABILITY = {"kind": "stability", "expr": "z^2 - 1.2z + 0.52"}
CLOSED_LOOP = {"kind": "closed-loop", "expr": "0.5/(z-0.4)", "controller": "z/(z-1)", "input": "ramp", "part": "error"}
FREQUENCY = {"kind": "frequency-response", "expr": "3z/(z-0.8)", "w": "pi/3"}
FINAL_VALUE = {"kind": "final-value", "expr": "z/((z-1)(z-0.5))"}
SYMBOLIC = {"kind": "inverse", "expr": "z/((z-a)(z-b))"}
COMPLEX_PAIR = {"kind": "inverse", "expr": "(2z^2+0.6z)/(z^2-1.2z+0.72)"}
RESPONSE = {"kind": "response", "expr": "1/(z-0.5)", "input": "step"}
MATCHED = {"kind": "discretize", "expr": "(s+2)/(s+4)", "T": "0.4", "method": "matched"}
LOCUS = {"kind": "root-locus", "expr": "2/((z+0.2)(z+0.8))"}

RIGHT = [
    (
        TWO_POLES,
        [
            "Step 1: divide by z",
            "X(z)/z = 1/((z-1)(z-2)) = A/(z-1) + B/(z-2)",
            "Cover-up rule: A = 1/(1-2) = -1, B = 1/(2-1) = 1",
            "So X(z) = z/(z-2) - z/(z-1)   (multiply back by z)",
            "From the table, z/(z-a) <-> a^k",
            "Therefore x[n] = 2^n - 1, n ≥ 0.",
            "Check: x(0) = 0 ✓",
        ],
    ),
    (
        TWO_POLES,
        [
            "The poles are z = 2 and z = 1.",
            "p1 = 2, p2 = 1",
            "X(z)/z = A1/(z-p1) + A2/(z-p2)",
            "A1 = (z-2)X(z)/z |_{z=2} = 1",
            "A2 = lim_{z->1} (z-1)X(z)/z = -1",
            "x(k) = A1 p1^k + A2 p2^k",
            "= 2^k - 1",
        ],
    ),
    (
        TWO_POLES,
        ["Q(z) = (z-1)(z-2)", "A_1 = 1", "A_2 = -1", "X(z) = z/Q(z) = A_1 z/(z-2) + A_2 z/(z-1)", "x(k) = 2^k - u(k)"],
    ),
    (
        TWO_POLES,
        [
            "\\frac{X(z)}{z} = \\frac{1}{z-2} - \\frac{1}{z-1}",
            "\\Rightarrow x(k) = \\mathcal{Z}^{-1}\\{X(z)\\} = 2^k - 1",
        ],
    ),
    (TWO_POLES, ["Residue at z = 1 is -1", "Residue at z = 2 is 2^k", "x(k) = 2^k - 1"]),
    (TWO_POLES, ["X(z) = X1(z) + X2(z)", "X1(z) = z/(z-2)", "X2(z) = -z/(z-1)", "x(k) = 2^k - 1"]),
    (TWO_POLES, ["1 = A(z-2) + B(z-1)", "Let z = 1: 1 = -A, so A = -1", "z = 2 gives B = 1", "x(k) = 2^k - 1"]),
    (
        HELD,
        [
            "Zero-order hold",
            "D(z) = (1 - z^-1) Z{D(s)/s} = (1 - z^-1) Z{1/(s^2(s+1))}",
            "1/(s^2(s+1)) = 1/s^2 - 1/s + 1/(s+1)",
            "a = e^(-T) = 0.905",
            "D(z) = (1 - z^-1)(Tz/(z-1)^2 - z/(z-1) + z/(z-a))",
            "= 0.1/(z-1) - 1 + (z-1)/(z-0.9048)",
            "= (0.004837z + 0.004679)/((z-1)(z-0.9048))",
        ],
    ),
    (HELD, ["D(z) = 0.1/(z-1) - 1 + (z-1)/(z-0.9048)", "D(z) = (0.0048z + 0.00472)/(z^2 - 1.9048z + 0.9048)"]),
    (
        TRANSFER,
        [
            "Take z-transforms of both sides (zero initial conditions):",
            "Y(z) - 0.9z^-1 Y(z) + 0.2z^-2 Y(z) = X(z) + z^-1 X(z)",
            "Y(1 - 0.9z^-1 + 0.2z^-2) = X(1 + z^-1)",
            "G(z) = Y/X = (z^2+z)/(z^2-0.9z+0.2)",
            "zeros: 0, -1; poles: 0.4, 0.5",
        ],
    ),
    (TRANSFER | {"part": "poles"}, ["z^2 - 0.9z + 0.2 = 0", "z = (0.9 ± sqrt(0.81 - 0.8))/2", "z = 0.5, 0.4"]),
    (
        RECURRENCE,
        [
            "zY(z) - zy(0) = 0.5Y(z) + z/(z-1)",
            "(z - 0.5)Y(z) = 4z + z/(z-1)",
            "Y(z) = 4z/(z-0.5) + z/((z-1)(z-0.5))",
            "y(k) = 4(0.5)^k + 2 - 2(0.5)^k = 2 + 2(0.5)^k",
        ],
    ),
    (
        RECURRENCE,
        [
            "Homogeneous solution: y_h(k) = C(0.5)^k",
            "Particular solution: y_p = 2",
            "y(k) = C(0.5)^k + 2",
            "y(0) = C + 2 = 4 => C = 2",
            "y(k) = 2 + 2(0.5)^k",
        ],
    ),
    (RECURRENCE, ["r - 0.5 = 0", "y(k) = 2 + 2(0.5)^k"]),
    (
        GAIN_RANGE,
        [
            "Characteristic equation: 1 + K G(z) = 0",
            "(z-1)(z-0.6) + 0.5K(z+0.4) = 0",
            "P(z) = z^2 + (0.5K - 1.6)z + 0.6 + 0.2K",
            "Jury's conditions:",
            "P(1) = 0.7K > 0 => K > 0",
            "P(-1) = 3.2 - 0.3K > 0 => K < 10.67",
            "|0.6 + 0.2K| < 1 => -8 < K < 2",
            "So the loop is stable for 0 < K < 2",
        ],
    ),
    (
        STABILITY,
        [
            "z = (1.2 ± sqrt(1.44 - 2.08))/2 = 0.6 ± 0.4j",
            "|z| = sqrt(0.52) = 0.721 < 1",
            "Both poles lie inside the unit circle, so the system is stable.",
        ],
    ),
    (
        STABILITY,
        [
            "For stability we need P(1) > 0, P(-1) > 0 and |a0| < a2",
            "P(1) = 1 - 1.2 + 0.52 = 0.32 > 0",
            "P(-1) = 2.72 > 0",
            "|0.52| < 1",
            "=> stable",
        ],
    ),
    (STABILITY, ["p_{1,2} = 0.6 ± 0.4i = 0.721∠±33.7°", "asymptotically stable"]),
    (
        CLOSED_LOOP,
        ["L(z) = D(z)G(z) = 0.5z/((z-1)(z-0.4))", "Kv = lim z->1 (z-1)L(z) = 0.5/0.6 = 0.833", "e_ss = 1/Kv = 1.2"],
    ),
    (
        CLOSED_LOOP,
        [
            "T(z) = DG/(1+DG) = 0.5z/(z^2 - 0.9z + 0.4)",
            "closed-loop poles: 0.45 ± 0.444j, so the loop is stable",
            "E(z) = (1 - T(z)) z/(z-1)^2",
            "e(∞) = lim_{z→1} (z-1)E(z) = 1.2",
        ],
    ),
    (
        FREQUENCY,
        [
            "z = e^(jπ/3) = 0.5 + 0.866j",
            "G(z) = (1.5 + 2.598j)/(-0.3 + 0.866j)",
            "|G| = 3/0.9165 = 3.27",
            "∠G = 60° - 109.1° = -49.1°",
            "gain = 3.27",
        ],
    ),
    (FREQUENCY, ["|G(e^(jw))| = 3/sqrt(0.3^2 + 0.866^2) = 3.273", "phi = -49.1"]),
    (
        FINAL_VALUE,
        ["The other pole, 0.5, is inside the unit circle.", "x(∞) = lim z→1 (1 - z^-1)X(z) = 1/(1 - 0.5) = 2"],
    ),
    ({"kind": "final-value", "expr": "z/(z-2)"}, ["pole at z = 2, |2| > 1", "so there is no final value"]),
    (
        {"kind": "aliasing", "expr": "85", "T": "1/60", "unit": "Hz"},
        ["fs = 1/T = 60 Hz", "fN = 30 Hz < 85 Hz", "f_alias = 85 - 60 = 25 Hz"],
    ),
    (
        {"kind": "s-to-z", "expr": "-8+2j", "T": "0.4"},
        ["z = e^(sT) = e^(-3.2) e^(0.8j)", "= 0.0408(0.697 + 0.717j)", "= 0.0284 + 0.0292j"],
    ),
    (
        {"kind": "discretize", "expr": "5/(s+5)", "T": "0.1", "method": "tustin", "part": "equation"},
        [
            "Substitute s = 20(z-1)/(z+1)",
            "U(z)/E(z) = (z+1)/(5z-3)",
            "5u(k) - 3u(k-1) = e(k) + e(k-1)",
            "u(k) = 0.6u(k-1) + 0.2e(k) + 0.2e(k-1)",
        ],
    ),
    (
        {"kind": "ztransform", "expr": "2^k + k"},
        [
            "Z{2^k} = z/(z-2), |z| > 2",
            "Z{k} = z/(z-1)^2, |z| > 1",
            "By linearity X(z) = z/(z-2) + z/(z-1)^2",
            "ROC: |z| > 2",
        ],
    ),
    (
        {"kind": "ztransform", "expr": "0.5^k"},
        ["X(z) = Σ_{k=0}^{∞} 0.5^k z^-k", "= 1 + 0.5z^-1 + 0.25z^-2 + ...", "= 1/(1 - 0.5z^-1) for |z| > 0.5"],
    ),
    (LOCUS, ["K = -(z+0.2)(z+0.8)/2", "dK/dz = -(2z + 1)/2 = 0", "z = -0.5"]),
    ({"kind": "nyquist", "expr": "4/(z-1.8)"}, ["P = 1", "N = 0", "Z = P - N = 1, so the closed loop is unstable"]),
    (
        {"kind": "convolution", "expr": "[1,2,3]", "input": "[1,1]"},
        ["y(0) = 1*1 = 1", "y(1) = 1 + 2 = 3", "y(2) = 2 + 3 = 5", "y(3) = 3"],
    ),
    (
        {"kind": "apart", "expr": "(3z+10)/((z+4)(z+3))"},
        ["3z + 10 = A(z+3) + B(z+4)", "A + B = 3, 3A + 4B = 10", "A = 2; B = 1", "2/(z+4) + 1/(z+3)"],
    ),
    (
        {"kind": "recurrence", "expr": "b(k+1) = 1.04b(k) + 600", "ic": ["b(0)=2000"]},
        ["B(z)/z = A/(z-1) + B/(z-1.04)", "A = -15000, B = 17000", "b(k) = 17000(1.04)^k - 15000"],
    ),
    (SYMBOLIC, ["X(z)/z = A/(z-a) + B/(z-b)", "A = 1/(a-b), B = -A", "assuming a != b", "x(k) = (a^k - b^k)/(a-b)"]),
    (
        {"kind": "discretize", "expr": "a/(s+a)", "T": "T", "method": "zoh"},
        [
            "D(s)/s = 1/s - 1/(s+a)",
            "y(t) = 1 - e^(-at)",
            "y(kT) = 1 - e^(-akT)",
            "Y(z) = z/(z-1) - z/(z - e^(-aT))",
            "D(z) = (z-1)/z Y(z) = (1 - e^-aT)/(z - e^-aT)",
        ],
    ),
    (
        COMPLEX_PAIR,
        [
            "z^2 - 1.2z + 0.72 = 0",
            "z = 0.6 +- 0.6j",
            "r = sqrt(0.72) = 0.849, theta = pi/4",
            "x(k) = r^k (A cos(theta k) + B sin(theta k))",
            "x(0) = 2 => A = 2",
            "B = 3",
            "x(k) = 0.849^k (2cos(0.785k) + 3sin(0.785k))",
        ],
    ),
    (
        COMPLEX_PAIR,
        [
            "p = 0.6 + 0.6j",
            "|p| = 0.8485, arg(p) = 45°",
            "R = 1 - 1.5j = 1.803∠-56.3°",
            "x(k) = 2|R| |p|^k cos(kπ/4 - 0.983)",
            "= 3.61(0.849)^k cos(0.785k - 0.983)",
        ],
    ),
    (COMPLEX_PAIR, ["X(z) = 2 + 3z^-1 + 2.16z^-2 + ...", "x(k) = 3.606*0.8485^k*cos(pi*k/4-0.9828)"]),
    (
        RESPONSE,
        [
            "U(z) = z/(z-1)",
            "Y(z) = G(z)U(z) = z/((z-1)(z-0.5))",
            "Y(z) = 2z/(z-1) - 2z/(z-0.5)",
            "y(k) = 2(1 - 0.5^k)u(k)",
        ],
    ),
    (RESPONSE, ["R(z) = z/(z-1)", "C(z) = G(z)R(z)", "C(z)/z = 2/(z-1) - 2/(z-0.5)", "c(k) = 2 - 2(0.5)^k"]),
    (
        MATCHED,
        [
            "zero: s = -2 -> z = e^(-0.8) = 0.449",
            "pole: s = -4 -> z = e^(-1.6) = 0.202",
            "D(z) = K(z - 0.449)/(z - 0.202)",
            "DC gain: D(s=0) = 0.5",
            "K(1-0.449)/(1-0.202) = 0.5",
            "K = 0.724",
            "D(z) = 0.724(z-0.449)/(z-0.202)",
        ],
    ),
    (
        MATCHED,
        [
            "D(z) = K(z - 0.449)/(z - 0.202)",
            "D(1) = 0.5",
            "K(1-0.449)/(1-0.202) = 0.5",
            "K = 0.724",
            "D(z) = 0.724(z-0.449)/(z-0.202)",
        ],
    ),
    (
        {"kind": "transfer", "expr": "y(k) = 0.5y(k-1) + x(k)"},
        [
            "Y(z) = 0.5z^-1 Y(z) + X(z)",
            "H(z) = 1/(1 - 0.5z^-1)",
            "h(k) = 0.5^k",
            "It has a pole at z = 0.5 and a zero at z = 0.",
        ],
    ),
    (
        {"kind": "realize", "expr": "(z+1)/(z-0.5)"},
        ["Y(z)(z - 0.5) = (z+1)X(z)", "y[n+1] - 0.5y[n] = x[n+1] + x[n]", "y[n] = 0.5y[n-1] + x[n] + x[n-1]"],
    ),
    (
        {"kind": "realize", "expr": "(z+1)/(z-0.5)"},
        [
            "W(z) = X(z)/(1 - 0.5z^-1)",
            "w(k) = 0.5w(k-1) + x(k)",
            "y(k) = w(k) + w(k-1)",
            "y(k) = 0.5y(k-1) + x(k) + x(k-1)",
        ],
    ),
    (
        {"kind": "initial-value", "expr": "(2z+1)/(z-0.5)"},
        ["Initial value theorem: x(0) = lim_{z->∞} X(z)", "= lim_{z->inf} (2 + 1/z)/(1 - 0.5/z) = 2"],
    ),
    (
        {"kind": "z-to-s", "expr": "0.1+0.1j", "T": "0.25"},
        ["s = ln(z)/T", "|z| = 0.1414, ∠z = 0.785 rad", "s = 4(ln 0.1414 + 0.785j) = -7.82 + 3.14j"],
    ),
    (
        LOCUS | {"part": "gain"},
        ["z^2 + z + 0.16 + 2K = 0", "On the unit circle the product of the roots is 1", "0.16 + 2K = 1", "K = 0.42"],
    ),
    (
        {"kind": "block", "expr": "pid", "T": "0.1", "Kp": "6", "Ki": "2", "Kd": "0.4"},
        ["H(z) = Kp + Ki T z/(z-1) + Kd (z-1)/(Tz)", "= (10.2z^2 - 14z + 4)/(z(z-1))"],
    ),
    (
        {"kind": "continuous", "expr": "2(z-0.4)/(z-0.2)", "T": "0.2"},
        ["z = (1 + 0.1s)/(1 - 0.1s)", "D(s) = (0.28s+1.2)/(0.12s+0.8)"],
    ),
    (
        {"kind": "closed-loop", "expr": "0.2/(z-0.8)", "controller": "5"},
        ["Y(z)/R(z) = D(z)G(z)/(1 + D(z)G(z))", "= 1/(z+0.2)"],
    ),
    (
        {"kind": "stability", "expr": "1/(z^2 - 2.5z + 1)"},
        ["D(z) = z^2 - 2.5z + 1", "D(1) = -0.5 < 0, so the first condition fails", "unstable"],
    ),
    (
        {"kind": "stability", "expr": "1/(z^2 - 2.5z + 1)"},
        ["F(z) = z^2 - 2.5z + 1", "F(1) > 0? F(1) = -0.5, no.", "The system is unstable."],
    ),
    (
        {"kind": "stability", "expr": "z^2 - 1.2z + 0.52", "method": "routh"},
        [
            "z = (1+w)/(1-w)",
            "(1+w)^2 - 1.2(1+w)(1-w) + 0.52(1-w)^2 = 0",
            "2.72w^2 + 0.96w + 0.32 = 0",
            "All coefficients are positive, hence stable",
        ],
    ),
    (
        STABILITY,
        ["a0 = 0.52, a1 = -1.2, a2 = 1", "|a0| < a2", "a2 + a1 + a0 = 0.32 > 0", "a2 - a1 + a0 = 2.72 > 0", "stable"],
    ),
    (
        {"kind": "inverse", "expr": "z/((z-0.5)(z-2))", "roc": "0.5<|z|<2"},
        [
            "The pole 0.5 is inside the ring, the pole 2 is outside.",
            "z/(z-0.5) <-> 0.5^k u(k)",
            "z/(z-2) <-> -2^k u(-k-1)",
            "x(k) = -(2/3)0.5^k u(k) - (2/3)2^k u(-k-1)",
        ],
    ),
    (
        {"kind": "inverse", "expr": "1/(z-0.5)"},
        ["X(z) = z^-1 z/(z-0.5)", "x(k) = 0.5^(k-1) for k >= 1", "x(0) = 0", "x(k) = 0.5^(k-1)u(k-1)"],
    ),
    ({"kind": "ztransform", "expr": "k 0.5^k"}, ["Z{k x(k)} = -z dX/dz", "X(z) = 0.5z/(z-0.5)^2"]),
    (
        {"kind": "ztransform", "expr": "sin(2t)", "T": "0.1"},
        ["x(k) = sin(0.2k)", "X(z) = z sin(wT)/(z^2 - 2z cos(wT) + 1) with w = 2", "X(z) = 0.1987z/(z^2 - 1.96z + 1)"],
    ),
    (RECURRENCE, ["1) Y(z) = (4z^2 - 3z)/((z-1)(z-0,5))", "2) y(k) = 2 + 2*0,5^k"]),
]
# Each with the number of its first wrong line.
WRONG = [
    (TWO_POLES, ["X(z)/z = A/(z-1) + B/(z-2)", "A = 1, B = -1"], 2),
    (HELD, ["Y(s) = 1/s^2 - 1/s + 1/(s+1)", "D(z) = (1 - z^-1)(z/(z-1)^2 - z/(z-1) + z/(z-0.9048))"], 2),
    (TRANSFER, ["H(z) = z(z+1)/((z-0.4)(z-0.5))", "zeros: 0, 1"], 2),
    (TRANSFER, ["poles: 0, -1"], 1),
    (RECURRENCE, ["zY(z) - 4 = 0.5Y(z) + z/(z-1)"], 1),
    (GAIN_RANGE, ["P(1) = 0.7K > 0", "0 < K < 10.67"], 2),
    (GAIN_RANGE, ["0 < K < 1"], 1),
    (GAIN_RANGE, ["z^2 + (0.5K + 1.6)z + 0.6 + 0.2K = 0"], 1),
    (STABILITY, ["p_{1,2} = 0.6 ± 0.4j", "hence unstable"], 2),
    (STABILITY, ["z = -0.6 ± 0.4j", "stable"], 1),
    (CLOSED_LOOP, ["closed-loop poles: 1, 0.4"], 1),
    (CLOSED_LOOP, ["e_ss = 0"], 1),
    (CLOSED_LOOP, ["The steady-state error is 0.83"], 1),
    (FINAL_VALUE, ["x(inf) = 3"], 1),
    (FINAL_VALUE, ["lim[(z-1)X(z), z -> 1] = 1/(1+0.5)"], 1),
    (FINAL_VALUE, ["3"], 1),
    ({"kind": "aliasing", "expr": "85", "T": "1/60", "unit": "Hz"}, ["fs = 60 Hz", "f_a = 2*60 - 85 = 35 Hz"], 2),
    ({"kind": "inverse", "expr": "z/(z-0.998)"}, ["x(k) = 1.002^k"], 1),
    (SYMBOLIC, ["X(z)/z = A/(z-a) + B/(z-b)", "A = 1/(b-a)"], 2),
    (SYMBOLIC, ["poles: a, -b"], 1),
    (COMPLEX_PAIR, ["X(z) = 2 + 3z^-1 + 2.6z^-2 + ..."], 1),
    (RESPONSE, ["X(z) = z/(z-1)", "Y(z) = G(z) + X(z)"], 2),
    ({"kind": "initial-value", "expr": "(2z+1)/(z-0.5)"}, ["x(0) = X(0) = -2"], 1),
    ({"kind": "warping", "expr": "30", "T": "0.08"}, ["omega_c = 25 atan(1.2) = 21.9"], 1),
    (LOCUS | {"part": "gain"}, ["z^2 + z + 0.16 + 2K = 0", "K = 0.5"], 2),
    (LOCUS, ["breakaway: -0.4"], 1),
    (LOCUS, ["-0.2 < z < inf"], 1),
    (LOCUS, ["2z + 1 = 0", "z = 0.5"], 2),
    ({"kind": "continuous", "expr": "2(z-0.4)/(z-0.2)", "T": "0.2"}, ["z = (1 + 0.2s)/(1 - 0.2s)"], 1),
    (
        {"kind": "closed-loop", "expr": "0.2/(z-0.8)", "controller": "5"},
        ["T(z) = D(z)G(z)/(1+D(z)G(z)) = 1/(z-0.8)"],
        1,
    ),
]


@pytest.mark.parametrize(("problem", "working"), RIGHT)
def test_a_right_working_is_correct(problem, working):
    verdict = tutor.check_working(working=working, **problem)
    assert verdict.feedback == "Every line follows, and the answer is right."
    assert verdict.status == "correct"


@pytest.mark.parametrize(("problem", "working", "line"), WRONG)
def test_the_first_wrong_line_is_named(problem, working, line):
    verdict = tutor.check_working(working=working, **problem)
    assert (verdict.status, verdict.line) == ("incorrect", line), verdict.feedback


def test_the_solution_does_not_own_its_letters():
    working = ["Open loop: G_0(z) = D(z)G(z) = 1/(z-0.8)", "T(z) = G_0(z)/(1+G_0(z)) = 1/(z+0.2)"]
    problem = {"kind": "closed-loop", "expr": "0.2/(z-0.8)", "controller": "5"}
    assert tutor.check_working(working=working, **problem).status == "correct"
    assert tutor.check_working(working=["G_0(z) = D(z)G(z)"], **problem).status == "incorrect"


def test_rounding_that_cancellation_has_magnified_is_not_wrong():
    working = ["D(z) = 0.1/(z-1) - 1 + (z-1)/(z-0.905)", "D(z) = (0.005z + 0.0045)/(z^2 - 1.905z + 0.905)"]
    assert tutor.check_working(working=working, **HELD).status != "incorrect"
