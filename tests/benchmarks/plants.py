"""CPU time to solve and write out seeded realistic plants. Run: python -m tests.benchmarks.plants [COUNT]"""

import random
import statistics
import sys
import time

import tutor
from tests.support import plants

ORDER = 6
PERIODS = (0.001, 0.01, 0.05, 0.1, 0.25)
HOLDS = ("zoh", "foh", "impulse")
WHOLE_SAMPLES_ONLY = {
    "tustin": {},
    "prewarp": {"w": 2},
    "backward": {},
    "forward": {},
    "alpha": {"alpha": 0.5},
    "matched": {},
}
OTHER_KINDS = ("ztransform", "closed-loop", "gain-range", "root-locus", "nyquist")


def requests(seed, samples):
    """By title, one request for each kind and method. Where it may, the dead time ends within a sample."""
    rng = random.Random(seed)
    plant, period = plants.draw(rng, ORDER), rng.choice(PERIODS)
    whole = {"expr": plant.text(samples * period), "T": period}
    broken = {"expr": plant.text((samples - 0.7) * period), "T": period}
    for method in HOLDS:
        yield f"discretize {method}", {"kind": "discretize", "method": method, **broken}
    for method, options in WHOLE_SAMPLES_ONLY.items():
        yield f"discretize {method}", {"kind": "discretize", "method": method, **whole, **options}
    for kind in OTHER_KINDS:
        yield kind, {"kind": kind, **broken}
    characteristic = f"z^{samples}*(z-0.99)*(z-0.{rng.randint(11, 89)})+0.00{rng.randint(1, 9)}*(z+0.5)"
    for method in ("roots", "jury", "routh"):
        yield f"stability {method}", {"kind": "stability", "expr": characteristic, "method": method}


def measure(request):
    """The seconds, and the length of the longest key. A refusal has no key."""
    start = time.process_time()
    try:
        longest = max(map(len, tutor.solve(**request).to_dict()["answers"].values()))
    except tutor.TutorError as error:
        print(f"refused: {request}: {error}")
        longest = 0
    return time.process_time() - start, longest


def main(count):
    tutor.solve("closed-loop", "1/(s^2+s+3)", T=0.3)
    for samples in (3, 100):
        results = {}
        for seed in range(count):
            for title, request in requests(seed, samples):
                results.setdefault(title, []).append(measure(request))
        print(f"\n{count} plants of order {ORDER}, {samples} samples of dead time")
        print(f"{'':<22}{'median s':>9}{'worst s':>9}{'longest key':>13}{'refused':>9}")
        for title, rows in results.items():
            seconds, lengths = zip(*rows, strict=True)
            print(
                f"{title:<22}{statistics.median(seconds):9.2f}{max(seconds):9.2f}{max(lengths):13}{lengths.count(0):9}"
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10)
