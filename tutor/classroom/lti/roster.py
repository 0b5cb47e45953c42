"""The platform's class list. Nobody's work is ever removed."""

from collections.abc import Callable
from datetime import timedelta

from pylti1p3.names_roles import NamesRolesProvisioningService
from sqlalchemy.orm import Session

from tutor.classroom.courses.rosters import MOST_STUDENTS
from tutor.classroom.lti import seats
from tutor.classroom.lti.claims import Person
from tutor.classroom.lti.transport import PlatformError, explained
from tutor.classroom.storage.models import CourseLink, Seat, Standing, now

_UNLISTED_STAFF_STAY = timedelta(hours=12)
_MOST_MEMBERS = 2 * MOST_STUDENTS
"""With the staff, and those who have left."""


def members(service: NamesRolesProvisioningService, on_page: Callable[[], None]) -> list[tuple[Person, bool]]:
    """All pages or none, each person with whether they are in the course now."""
    found: list[tuple[Person, bool]] = []
    url = None
    while True:
        with explained():
            page, url = service.get_members_page(url)
            for member in page:
                person = Person.of(dict(member), member["user_id"], member["roles"], member.get("lis_person_sourcedid"))
                found.append((person, bool(person.role) and (member.get("status") or "Active").lower() == "active"))
        if len(found) > _MOST_MEMBERS:
            raise PlatformError(f"The platform lists more than {_MOST_MEMBERS} people.")
        if url is None:
            return found
        on_page()


def _has_left(seat: Seat, named: set[str]) -> bool:
    """Of someone who is not listed as active. A platform's administrator launches without ever being listed."""
    if seat.standing != Standing.UNLISTED or seat.platform_user is None:
        return seat.standing == Standing.LISTED
    is_stale = not seat.is_student and seat.launched_at is not None and seat.launched_at < now() - _UNLISTED_STAFF_STAY
    return is_stale or seat.platform_user.subject in named


def update(session: Session, link: CourseLink, listed: list[tuple[Person, bool]]) -> None:
    present = {person.subject: person for person, is_active in listed if is_active and person.subject}
    if not present:
        raise PlatformError("The platform lists nobody, so nothing was changed.")
    enrolled = set(seats.seats_for(session, link, list(present.values())))
    named = {person.subject for person, _ in listed}
    new, gone = sum(seat.standing != Standing.LISTED for seat in enrolled), 0
    for seat in link.course.seats:
        if seat in enrolled:
            seat.standing = Standing.LISTED
        elif _has_left(seat, named):
            seat.standing, gone = Standing.LEFT, gone + 1
            if not seat.is_student:
                seat.user = None
    if new or gone:
        seats.note(session, link, f"Read the class list: {new} newly listed, {gone} left.")
    session.commit()
