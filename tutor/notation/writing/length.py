"""A result that is too long to be typed back is of no use as a key."""

from tutor.errors import LimitError
from tutor.notation import limits
from tutor.notation.printing.plain import to_text
from tutor.notation.tree import Node


def require_typable(*results: Node) -> None:
    if any(len(to_text(result)) > limits.MOST_CHARACTERS for result in results):
        raise LimitError(
            f"The result is longer than the limit of {limits.MOST_CHARACTERS} characters. Give the parameters values."
        )
