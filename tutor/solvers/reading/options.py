"""From the values that a caller gives to a kind's request."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from tutor.errors import TutorError, quoted
from tutor.solvers.kind import Kind, Option, Request

_MOST_REPEATS = 50


def as_text(value: object, what: str) -> str:
    """JSON and Python callers may give a number where text is meant."""
    if isinstance(value, bool) or not isinstance(value, str | int | float | Fraction | Decimal):
        raise TutorError(f"{what} is missing." if value is None else f"{what} must be text.")
    if isinstance(value, int | Fraction) and max(n.bit_length() for n in value.as_integer_ratio()) > 1000:
        raise TutorError(f"{what} has too many digits.")
    return str(value)


def make_request(kind: Kind, expr: object, options: Mapping[str, object]) -> Request:
    known = {option.name: option for option in kind.options}
    for name, value in options.items():
        if name not in known and value is not None:
            offer = f"Its options are: {', '.join(known)}."
            raise TutorError(f"The kind {kind.name} has no option {quoted(name)}. {offer}")
    values = {name: _values(option, options.get(name)) for name, option in known.items()}
    return Request(as_text(expr, "The problem's formula (expr)"), values)


def _values(option: Option, given: object) -> tuple[str, ...]:
    items = given if option.repeated and isinstance(given, list | tuple) else [given]
    if len(items) > _MOST_REPEATS:
        raise TutorError(f"The option {option.name} may be given {_MOST_REPEATS} times at most.")
    texts = (as_text(item, f"The option {option.name}").strip() for item in items if item is not None)
    values = tuple(text for text in texts if text) or option.choices[:1]
    if option.choices and values[0].lower() not in option.choices:
        choices = ", ".join(option.choices)
        raise TutorError(f"The {option.name} {quoted(values[0])} is not known. Choose from: {choices}.")
    return (values[0].lower(),) if option.choices else values
