"""Values that a database cannot take. They are met here, so that no form field or query has to think of them."""

import re
from typing import Any

from sqlalchemy import Engine, event

from tutor.errors import TutorError

# PostgreSQL refuses a NUL, and half a surrogate pair has no UTF-8.
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_INTEGERS = range(-(2**31), 2**31)


def guard_values(engine: Engine) -> None:
    """Replace such characters with U+FFFD in every statement, and refuse an integer that no column can hold.

    So a search for such a text finds nothing, and SQLite and PostgreSQL behave alike.
    """
    event.listen(engine, "before_cursor_execute", _before_execute, retval=True)


def _before_execute(
    _connection: object, _cursor: object, statement: str, parameters: Any, _context: object, _is_many: bool
) -> tuple[str, Any]:
    return statement, _storable(parameters)


def _storable(value: Any) -> Any:
    if isinstance(value, str):
        return _UNSTORABLE.sub("\ufffd", value)
    if type(value) is int and value not in _INTEGERS:
        raise TutorError("A number in the request is too large.")
    if isinstance(value, dict):
        return {name: _storable(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return [_storable(inner) for inner in value]
    if isinstance(value, tuple):
        return tuple(_storable(inner) for inner in value)
    return value
