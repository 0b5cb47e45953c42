"""The table of a run, and its faults."""

import json
from collections import Counter, defaultdict

STATUSES = ("correct", "form", "incorrect", "invalid", "undecided", "error")


def fault_record(marked):
    case = marked.case
    return {
        "exercise": marked.exercise,
        "request": {name: value for name, value in case.request.items() if value is not None},
        "answer": case.answer,
        "student" if case.honest else "change": case.sort,
        "problem": case.problem,
        "status": marked.status,
        "feedback": marked.feedback,
    }


def fault_text(marked):
    record = fault_record(marked)
    origin = "student" if marked.case.honest else "change"
    return (
        f"{marked.exercise} ({origin}: {marked.case.sort}) was marked {marked.status}\n"
        f"  request:  {json.dumps(record['request'])}\n"
        f"  answer:   {marked.case.answer}\n"
        f"  feedback: {marked.feedback}"
    )


def _rows_of(case):
    if case.honest:
        return [f"honest, {case.sort}"]
    return [f"wrong, by change: {case.sort}", f"wrong, by problem: {case.problem}", "wrong, total"]


def table(outcome):
    rows = defaultdict(Counter)
    for marked in outcome.marked:
        for name in _rows_of(marked.case):
            rows[name].update(["answers", marked.status])
            rows[name]["faults"] += marked.is_fault
    columns = ("answers", *STATUSES, "faults")
    lines = [" " * 32 + "".join(f"{column:>10}" for column in columns)]
    lines += [f"{name:32}" + "".join(f"{rows[name][column]:>10}" for column in columns) for name in sorted(rows)]
    exercises = {marked.exercise for marked in outcome.marked}
    lines += ["", f"{len(outcome.marked)} answers, {outcome.distinct} distinct, to {len(exercises)} exercises"]
    lines += [f"{number:>7} {note}" for note, number in sorted(outcome.notes.items())]
    lines.append("CPU time: " + ", ".join(f"{stage} {seconds:.1f} s" for stage, seconds in outcome.seconds.items()))
    lines.append(f"{len(outcome.faults)} faults")
    return "\n".join(lines)
