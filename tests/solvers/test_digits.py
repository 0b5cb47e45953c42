import numpy as np
import pytest
import sympy as sp

import tutor
from tutor.notation.printing.plain import to_text

z = sp.Symbol("z")


@pytest.mark.parametrize("period", [0.5, 0.01, 0.001])
@pytest.mark.parametrize("method", ["zoh", "matched", "tustin"])
@pytest.mark.parametrize("plant", ["1/(s^2+s+1)", "1/((s+1)*(s+2)*(s+3))", "1/(s*(s+1)*(s+2))"])
def test_the_poles_on_the_board_are_those_of_the_system(plant, method, period):
    parts = tutor.solve("discretize", plant, T=period, method=method).parts
    shown = sp.sympify(to_text(parts["transfer"].written, board=True), rational=True)
    recursion = to_text(parts["equation"].written.sides[1], board=True)
    fed_back = sp.sympify(recursion, {"m": lambda k: z ** (k - sp.Symbol("k")), "e": lambda _: 0}, rational=True)
    continuous = [complex(pole) for pole in sp.Poly(sp.denom(sp.sympify(plant))).nroots()]
    wanted = [(2 + s * period) / (2 - s * period) if method == "tustin" else np.exp(s * period) for s in continuous]
    for denominator in (sp.denom(sp.together(shown)), sp.numer(sp.together(1 - fed_back))):
        poles = [complex(pole) for pole in sp.Poly(denominator, z).nroots(30, maxsteps=500)]
        # A continuous pole at distance 1 from the axis is about one period from the circle.
        assert all(min(abs(pole - own) for pole in poles) < 0.25 * period for own in wanted)


def test_the_gains_of_the_diagram_keep_a_stable_system_stable():
    steps = tutor.solve("discretize", "1/((s+1)*(s+2)*(s+3))", T=0.01, method="zoh").steps
    diagram = next(step.figure for step in steps if step.figure and step.figure.kind == "delay-diagram").drawing()
    gains = [float(to_text(diagram.feedback[delay], board=True)) for delay in (1, 2, 3)]
    poles = sorted(np.roots([1, *(-gain for gain in gains)]).real)
    assert poles == pytest.approx(np.exp([-0.03, -0.02, -0.01]), abs=0.0025)
