"""What typed text costs, in CPU time. Run: python -m tests.benchmarks.limits [CASES [SEED]]

First, how long an answer that is past a limit takes to refuse. Then a fuzzing run, from the form to the page and the
PDF. It exits with 1 if any case crashed or ran into the cap.
"""

import sys
import time
from statistics import median, quantiles

import tutor
from tests.fuzzing.run import fuzzer

WITHIN_SECONDS, REFUSED_SECONDS, CAP_SECONDS = 1, 0.05, 8
PRINT_EVERY = 11
SEQUENCE = {"kind": "inverse", "expr": "z/(z-a)"}
FUNCTION = {"kind": "ztransform", "expr": "a^k"}
CASES = {
    "length": (SEQUENCE, "k+" * 40_000),
    "nesting": (SEQUENCE, "(" * 900 + "k" + ")" * 900),
    "chain": (SEQUENCE, "k/" * 990 + "k"),
    "functions": (FUNCTION, "exp(-" * 25 + "2" + ")" * 25),
    "digits": (SEQUENCE, "9" * 1999),
    "tower": (SEQUENCE, "9^9^9^9"),
    "exponent": (SEQUENCE, "(a+1)^100000"),
    "factorial": (SEQUENCE, "99999!"),
    "power of the index": (SEQUENCE, "(k+1)^400"),
    "power of a wave": (SEQUENCE, "cos(k)^400"),
    "shift": (SEQUENCE, "u(k-99999999)"),
    "degree": (FUNCTION, "1/(z+a)^400"),
    "degree by factors": (FUNCTION, "1/(" + "".join(f"(z-{n})" for n in range(1, 200)) + ")"),
    "degree by terms": (FUNCTION, "+".join(f"1/(z-{n})" for n in range(1, 190))),
    "power of z": (FUNCTION, "(z^200)^200"),
}


def refusals() -> None:
    for name, (problem, answer) in CASES.items():
        tutor.check(answer="0", **problem)
        start = time.process_time()
        verdict = tutor.check(answer=answer, **problem)
        print(f"{name:<20}{verdict.status:<10}{(time.process_time() - start) * 1000:6.1f} ms")


def summary(name, seconds, target) -> None:
    if len(seconds) < 2:
        return
    figures = (median(seconds), quantiles(seconds, n=100, method="inclusive")[-1], max(seconds))
    middle, nearly_all, most = (f"{value * 1000:6.0f} ms" for value in figures)
    over = sum(value > target for value in seconds)
    print(f"{name:<10}{len(seconds):6} cases  median{middle}  99 %{nearly_all}  most{most}  {over} over {target} s")


def fuzzing(count, seed) -> bool:
    with fuzzer(CAP_SECONDS) as capped:
        outcomes = list(capped.run(seed, count, PRINT_EVERY))
        problems = list(capped.run_problems(seed, count // 10))
    refused = [outcome for outcome in outcomes if outcome.status == "invalid"]
    judged = [outcome for outcome in outcomes if outcome.status != "invalid"]
    summary("judged", [outcome.seconds for outcome in judged], WITHIN_SECONDS)
    summary("refused", [outcome.seconds for outcome in refused], REFUSED_SECONDS)
    summary("page", [outcome.page_seconds for outcome in outcomes], WITHIN_SECONDS)
    summary("PDF", [outcome.pdf_seconds for outcome in outcomes if outcome.pdf_seconds], WITHIN_SECONDS)
    summary("solver", [outcome.seconds for outcome in problems], WITHIN_SECONDS)
    for group in (judged, refused, problems):
        for outcome in sorted(group, key=lambda outcome: -outcome.seconds)[:5]:
            print(f"{outcome.seconds:5.2f} s  {outcome.status}: {outcome.case}")
    faulty = [outcome for outcome in outcomes + problems if outcome.faults]
    for outcome in faulty:
        print(f"FAULT {outcome.case}", *outcome.faults, sep="\n    ")
    print(f"{len(faulty)} faults in {len(outcomes) + len(problems)} cases")
    return not faulty


def main(count=2000, seed=1) -> None:
    refusals()
    sys.exit(0 if fuzzing(count, seed) else 1)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
