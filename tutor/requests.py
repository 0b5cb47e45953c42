"""JSON text to a request. It needs no engine, so the process that takes requests starts quickly."""

import json
from typing import Any

from tutor.errors import LimitError, TutorError

LARGEST_REQUEST_BYTES = 100_000


def decode_request(data: bytes) -> dict[str, Any]:
    """Decode a JSON object, or raise `TutorError` if it is too long, malformed or no object."""
    if len(data) > LARGEST_REQUEST_BYTES:
        raise LimitError(f"A request may be {LARGEST_REQUEST_BYTES} bytes long at most.")
    try:
        request = json.loads(data)
    except UnicodeDecodeError:
        raise TutorError("The request is not in UTF-8.") from None
    except json.JSONDecodeError as error:
        raise TutorError(f"The request is not valid JSON: {error.msg}.", error.pos) from None
    except (RecursionError, ValueError):
        raise LimitError("The request is nested too deeply, or has a number with too many digits.") from None
    if not isinstance(request, dict):
        raise TutorError('A request is a JSON object, such as {"kind": "ztransform", "expr": "k"}.')
    return request
