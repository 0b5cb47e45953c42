"""Exercises that an instructor writes in the browser."""

import json
import re
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from tutor import workers
from tutor.bank.audit import faults_of
from tutor.bank.catalogue import bank, find_exercise
from tutor.bank.drawing import draw
from tutor.bank.exercise import Exercise
from tutor.bank.loading import read_exercise
from tutor.bank.source import decode
from tutor.bank.variant import Variant
from tutor.classroom.storage.models import OwnExercise
from tutor.errors import ExerciseError

PREFIX = "own-"
PREVIEWED = 3
_TRIED = 8


@dataclass(frozen=True)
class Trial:
    variants: list[Variant]
    tried: int
    distinct: int


def try_out(name: str, text: str) -> Trial:
    """Raises `ExerciseError`, with the line, if the exercise is not fit to set."""
    return workers.run(_try_out, name, tidied(text))


def tidied(text: str) -> str:
    return decode(text.encode(errors="replace"))


def _try_out(name: str, source: str) -> Trial:
    exercise = read_exercise(name, source)
    variants = {json.dumps(v.requests): v for v in (draw(exercise, seed) for seed in range(1, _TRIED + 1))}
    for variant in variants.values():
        for task in variant.tasks:
            task.figure  # noqa: B018 (raises if the display does not suit the problem)
        if fault := next(faults_of(variant), None):
            raise ExerciseError(f"Line {exercise.plans[0].line}: With the seed {variant.seed}, {fault}.")
    return Trial(list(variants.values())[:PREVIEWED], _TRIED, len(variants))


def save(session: Session, owner: str, own: OwnExercise | None, text: str) -> OwnExercise:
    own = own or OwnExercise.fresh(owner)
    try_out(PREFIX + own.token, text)
    own.source = tidied(text)
    session.add(own)
    session.commit()
    return own


def as_exercise(own: OwnExercise) -> Exercise:
    return read_exercise(PREFIX + own.token, own.source)


def find_own(session: Session, token: str) -> OwnExercise | None:
    return session.scalar(select(OwnExercise).filter_by(token=token))


def owned_by(session: Session, owner: str) -> list[OwnExercise]:
    return list(session.scalars(select(OwnExercise).filter_by(owner=owner).order_by(OwnExercise.id)))


def on_offer(session: Session, owner: str) -> list[Exercise]:
    return [*bank().values(), *map(as_exercise, owned_by(session, owner))]


def find_offered(session: Session, owner: str, name: str) -> Exercise:
    own = find_own(session, name.removeprefix(PREFIX)) if re.fullmatch(rf"{PREFIX}[0-9a-f]+", name) else None
    return as_exercise(own) if own is not None and own.owner == owner else find_exercise(name)
