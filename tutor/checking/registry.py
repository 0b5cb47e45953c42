"""The types of answer, found by looking into `answer_types`."""

import importlib
import pkgutil
from functools import cache
from typing import Any

from tutor.checking import answer_types
from tutor.checking.answer_type import AnswerType
from tutor.errors import InternalError
from tutor.solvers.answers import Answer


@cache
def all_types() -> dict[type[Answer], type[AnswerType[Any]]]:
    """Return every type of answer, by the class of key that it handles."""
    names = (f"{answer_types.__name__}.{module.name}" for module in pkgutil.iter_modules(answer_types.__path__))
    found = [importlib.import_module(name).TYPE for name in names]
    return {answer_type.key_class: answer_type for answer_type in found}


def type_of(key: Answer) -> AnswerType[Any]:
    """The type of this answer, or of the nearest class that it derives from."""
    for key_class in type(key).__mro__:
        if key_class in all_types():
            return all_types()[key_class](key)
    raise InternalError(f"No module in {answer_types.__name__} handles a {type(key).__name__}.")
