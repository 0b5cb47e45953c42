"""The template filters that need no engine."""


def _number(value: float) -> str:
    return f"{round(value, 2):g}"


def _points(value: float) -> str:
    unit = "point" if value == 1 else "points"
    return f"{_number(value)} {unit}"


PLAIN_FILTERS = {"points": _points, "number": _number}
