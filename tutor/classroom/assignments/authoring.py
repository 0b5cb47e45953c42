"""Exercises that an instructor writes in the browser."""

import re

from sqlalchemy import select
from sqlalchemy.orm import Session

from tutor.bank import pooled
from tutor.bank.catalogue import bank, find_exercise
from tutor.bank.outline import Outline, read_outline
from tutor.bank.source import decode
from tutor.classroom.storage.models import OwnExercise

PREFIX = "own-"


def try_out(name: str, text: str) -> pooled.ShortAudit:
    """Try an exercise on a few variants. Raises `ExerciseError`, with the line, if it is not fit to set."""
    return pooled.try_out(name, tidied(text))


def tidied(text: str) -> str:
    return decode(text.encode(errors="replace"))


def save(session: Session, owner: str, own: OwnExercise | None, text: str) -> OwnExercise:
    own = own or OwnExercise.fresh(owner)
    try_out(PREFIX + own.token, text)
    own.source = tidied(text)
    session.add(own)
    session.commit()
    return own


def as_exercise(own: OwnExercise) -> Outline:
    return read_outline(PREFIX + own.token, own.source)


def find_own(session: Session, token: str) -> OwnExercise | None:
    return session.scalar(select(OwnExercise).filter_by(token=token))


def owned_by(session: Session, owner: str) -> list[OwnExercise]:
    return list(session.scalars(select(OwnExercise).filter_by(owner=owner).order_by(OwnExercise.id)))


def on_offer(session: Session, owner: str) -> list[Outline]:
    return [*bank().values(), *map(as_exercise, owned_by(session, owner))]


def find_offered(session: Session, owner: str, name: str) -> Outline:
    own = find_own(session, name.removeprefix(PREFIX)) if re.fullmatch(rf"{PREFIX}[0-9a-f]+", name) else None
    return as_exercise(own) if own is not None and own.owner == owner else find_exercise(name)
