"""The job that talks to a platform about one course. Its state is in the database, so tasks may be lost or doubled."""

import time
from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta
from typing import Any

from pylti1p3.names_roles import NamesRolesProvisioningService
from pylti1p3.service_connector import ServiceConnector
from sqlalchemy import or_, select, update
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session
from sqlalchemy.orm.exc import ObjectDeletedError, StaleDataError

from tutor.classroom.lti import columns, passback, roster
from tutor.classroom.lti.keys import signer
from tutor.classroom.lti.transport import PlatformError, RejectedError, Transport, explained
from tutor.classroom.storage.models import CourseLink, new_token, now

_TURN = timedelta(minutes=3)
"""Renewed before each call. After it, a worker is taken for dead."""


class _TakenOverError(Exception):
    pass


class _Connector(ServiceConnector):
    """It keeps its access tokens for one task, and shares them with no other registration."""

    def __init__(self, session: Session, link: CourseLink, transport: Transport) -> None:
        super().__init__(signer(session, link.platform), transport)
        self._tokens: dict[str, tuple[str, float]] = {}

    def get_access_token(self, scopes: Sequence[str]) -> str:
        try:
            with explained():
                return super().get_access_token(scopes)
        except RejectedError as error:  # It would be the same for every student.
            raise PlatformError(f"No access token was granted. {error}") from None

    def _get_cached_access_token(self, scope_key: str) -> str | None:
        token, ends = self._tokens.get(scope_key, (None, 0))
        return token if time.monotonic() < ends else None

    def _cache_access_token(self, scope_key: str, access_token: str, expires_in: float) -> None:
        self._tokens[scope_key] = access_token, time.monotonic() + float(expires_in or 600) / 2


def _expects_column(link: CourseLink) -> bool:
    return link.expects_columns_until is not None and link.expects_columns_until > now()


def due(session: Session) -> list[int]:
    return [
        link.id
        for link in session.scalars(select(CourseLink).filter_by(is_active=True)).all()
        if link.wants_roster or _expects_column(link) or any(passback.is_due(session, own) for own in link.columns)
    ]


class _Turn:
    """One worker at a time, so that scores leave in the order in which they were read."""

    def __init__(self, session: Session, number: int) -> None:
        self._session, self._number, self._name = session, number, new_token()

    def _set(self, condition: Any, **values: object) -> bool:
        change = update(CourseLink).filter_by(id=self._number).where(condition).values(**values)
        is_done = self._session.connection().scalar(change.returning(CourseLink.id)) is not None
        self._session.commit()
        return is_done

    def take(self) -> bool:
        is_free = or_(CourseLink.worker.is_(None), CourseLink.busy_until < now())
        return self._set(is_free & CourseLink.is_active, worker=self._name, busy_until=now() + _TURN)

    def renew(self) -> None:
        if not self._set((CourseLink.worker == self._name) & CourseLink.is_active, busy_until=now() + _TURN):
            raise _TakenOverError

    def end(self) -> None:
        self._session.rollback()
        self._set(CourseLink.worker == self._name, worker=None)


def _read_lists(session: Session, link: CourseLink, connector: _Connector, turn: _Turn) -> None:
    error = None
    try:
        if link.members_url:
            service = NamesRolesProvisioningService(connector, {"context_memberships_url": link.members_url})
            roster.update(session, link, roster.members(service, turn.renew))
    except PlatformError as cause:
        error = f"The class list could not be read. {cause}"
    try:
        turn.renew()
        columns.adopt(session, link, connector)
    except PlatformError as cause:
        error = error or f"The list of grade columns could not be read. {cause}"
    link.wants_roster, link.roster_at, link.roster_error = False, now(), error
    session.commit()


def _exchange(session: Session, link: CourseLink, connector: _Connector, turn: _Turn) -> bool:
    if link.wants_roster:
        _read_lists(session, link, connector, turn)
    elif _expects_column(link):
        with suppress(PlatformError):  # It is asked again in a minute.
            columns.adopt(session, link, connector)
    due_columns = [column for column in link.columns if passback.is_due(session, column)]
    return sum(passback.send_some(session, column, connector, turn.renew) for column in due_columns) > 0


def advance(session: Session, number: int) -> bool:
    """Returns whether there is more to do at once."""
    turn = _Turn(session, number)
    if not turn.take():
        return False
    try:
        link = session.get_one(CourseLink, number, populate_existing=True)
        with Transport(link.platform) as transport:
            return _exchange(session, link, _Connector(session, link, transport), turn)
    except (_TakenOverError, IntegrityError, StaleDataError, ObjectDeletedError):
        return False  # Staff may erase a student meanwhile. The next sweep goes on from there.
    finally:
        turn.end()
