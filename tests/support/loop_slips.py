"""Examples of the slips in loops and in discretizing: the misconception, the problem, and the wrong answer."""


def problem(kind, expr, **options):
    return {"kind": kind, "expr": expr, **options}


LOOP = problem("closed-loop", "0.2/(z-0.8)", controller="5")
LEAD = problem("discretize", "3*(s+5)/(s+10)", T="0.1", method="matched")
LAG = problem("discretize", "2/(s+2)", T="0.1")
SERVO = problem("discretize", "1/(s*(s+1))", T="0.5", method="zoh")
TURNING = problem("nyquist", "2/(z*(z-1))")

SLIPS = [
    ("output-for-error", LOOP | {"part": "error"}, "5/6"),
    ("output-for-error", problem("closed-loop", "1/(s*(s+1))", T="0.5", part="error"), "1"),
    ("open-loop-for-closed", LOOP, "1/(z-0.8)"),
    ("open-loop-for-closed", LOOP | {"part": "error"}, "-4"),
    ("gain-unmatched", LEAD, "(z-0.6065)/(z-0.3679)"),
    ("gain-unmatched", LEAD, "3(z-0.6065)/(z-0.3679)"),
    ("gain-unmatched", LEAD, "1.5(z-0.6065)/(z-0.3679)"),
    ("gain-unmatched", LEAD, "2.554(z-0.6065)/(z-0.3679)"),
    ("gain-unmatched", LEAD | {"match": "high"}, "2.410(z-0.6065)/(z-0.3679)"),
    ("gain-unmatched", LEAD | {"part": "equation"}, "m(k) = 0.3679m(k-1) + e(k) - 0.6065e(k-1)"),
    ("period-lost", LAG | {"method": "zoh"}, "0.8647/(z-0.1353)"),
    ("period-lost", LAG | {"method": "zoh", "T": "T"}, "(1-exp(-2))/(z-exp(-2))"),
    ("period-lost", LAG | {"method": "foh"}, "(0.5677z+0.2970)/(z-0.1353)"),
    ("period-lost", LAG | {"method": "impulse"}, "2z/(z-0.1353)"),
    ("period-lost", LAG | {"method": "matched"}, "0.4323(z+1)/(z-0.1353)"),
    ("period-lost", SERVO, "(0.3679z+0.2642)/((z-1)(z-0.3679))"),
    ("period-lost", SERVO, "0.5/(z-1) - 1 + (z-1)/(z-exp(-1))"),
    ("period-lost", LAG | {"expr": "2*exp(-0.2*s)/(s+2)", "method": "zoh"}, "0.8647/(z^2(z-0.1353))"),
    ("pole-sign", LAG | {"method": "zoh"}, "-0.2214/(z-1.2214)"),
    ("pole-sign", LAG | {"method": "impulse"}, "2z/(z-1.2214)"),
    ("pole-sign", LAG | {"method": "matched"}, "-0.1107(z+1)/(z-1.2214)"),
    ("turn-direction", TURNING | {"part": "encirclements"}, "2"),
    ("turn-direction", problem("nyquist", "2/(z-2)", part="outside"), "2"),
]
