"""The soundness run: no honest answer may be marked incorrect, and no wrong answer correct."""

import argparse
import json
import sys
from pathlib import Path

from tests.soundness.report import fault_record, fault_text, table
from tests.soundness.run import run
from tutor.bank.catalogue import bank


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="python -m tests.soundness", description=__doc__)
    parser.add_argument("--answers", type=int, default=1500, help="mark at least this many")
    parser.add_argument("--seed", default="0")
    parser.add_argument("--processes", type=int, default=1)
    parser.add_argument("--faults", type=Path, metavar="FILE", help="write the faults here as JSON lines")
    parser.add_argument("--only", action="append", metavar="EXERCISE", help="run this exercise alone; repeatable")
    options = parser.parse_args(arguments)
    for name in options.only or []:
        if name not in bank():
            parser.error(f"there is no exercise {name}")

    outcome = run(options.answers, options.seed, options.only, options.processes)
    for fault in outcome.faults:
        print(fault_text(fault), end="\n\n")
    print(table(outcome))
    if options.faults:
        lines = [json.dumps(fault_record(fault), ensure_ascii=False) + "\n" for fault in outcome.faults]
        options.faults.write_text("".join(lines), encoding="utf-8")
    return 1 if outcome.faults else 0


if __name__ == "__main__":
    sys.exit(main())
