"""The exercises on offer: the built-in bank, and an instructor's own folder."""

from difflib import get_close_matches
from functools import cache
from pathlib import Path

from tutor.bank.exercise import Exercise
from tutor.bank.loading import load_exercise
from tutor.bank.outline import in_order
from tutor.errors import ExerciseError, quoted
from tutor.resources import resource_folder
from tutor.settings import exercise_folder


def load_folder(folder: Path) -> list[Exercise]:
    if not folder.is_dir():
        raise ExerciseError(f"The folder {folder} does not exist.")
    paths = (path for path in sorted(folder.iterdir()) if path.suffix.lower() == ".toml")
    return [load_exercise(path) for path in paths if not path.name.startswith(".")]


@cache
def bank() -> dict[str, Exercise]:
    """Load the exercises, in the order of the course. An instructor's file replaces a built-in one of the same name.

    A server does this once, before it takes requests.
    """
    folders = [resource_folder("exercises"), *filter(None, [exercise_folder()])]
    found = {exercise.id: exercise for folder in folders for exercise in load_folder(folder)}
    return {exercise.id: exercise for exercise in in_order(found.values())}


def find_exercise(name: str) -> Exercise:
    if name not in bank():
        close = get_close_matches(name[:80], bank(), n=1)
        advice = f"Did you mean {close[0]}?" if close else "`tutor exercises list` names them all."
        raise ExerciseError(f"There is no exercise {quoted(name)}. {advice}")
    return bank()[name]
