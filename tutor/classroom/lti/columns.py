"""Which column of the platform's gradebook belongs to which assignment."""

from typing import Any

from pylti1p3.assignments_grades import AssignmentsGradesService
from pylti1p3.lineitem import LineItem
from pylti1p3.service_connector import ServiceConnector
from sqlalchemy.orm import Session

from tutor.classroom.courses import courses
from tutor.classroom.lti.claims import exact
from tutor.classroom.lti.platforms import LONGEST_URL
from tutor.classroom.lti.transport import PlatformError, explained
from tutor.classroom.storage.models import Assignment, CourseLink, GradeColumn, Seat

SEND, MANAGE = (f"https://purl.imsglobal.org/spec/lti-ags/scope/{name}" for name in ("score", "lineitem"))
SCOPES = (SEND, MANAGE, f"{MANAGE}.readonly")


def can_be_made(link: CourseLink) -> bool:
    return bool(link.columns_url) and MANAGE in link.scopes


def line_item(assignment: Assignment) -> LineItem:
    item = LineItem().set_label(assignment.title).set_resource_id(assignment.link_key)
    return item.set_score_maximum(assignment.points)


def add(session: Session, link: CourseLink, assignment: Assignment, url: str | None) -> None:
    """With no `url`, the platform is asked for one later."""
    if any(column.url == url and column.assignment_id == assignment.id for column in link.columns):
        return
    courses.lock(session, link.course)
    session.expire(link, ["columns"])
    own = [column for column in link.columns if column.assignment_id == assignment.id]
    if url:
        # The link may have been pointed at another assignment since.
        found = [column for column in link.columns if column.url == url] or [c for c in own if c.url is None]
        column = found[0] if found else GradeColumn(link_id=link.id)
        column.url, column.assignment, column.compared = url, assignment, None
        session.add(column)
    elif not own:
        session.add(GradeColumn(link_id=link.id, assignment=assignment))
    session.commit()
    session.expire(link, ["columns"])


def stop(session: Session, actor: Seat, column: GradeColumn, is_stopped: bool) -> None:
    """The row stays, or the next launch of its link would start the sending again."""
    column.is_stopped = is_stopped
    action = "Stopped" if is_stopped else "Resumed"
    courses.record(session, actor, f"{action} sending the grades of “{column.assignment.title}”.")
    session.commit()


def service_for(link: CourseLink, connector: ServiceConnector, *scopes: str) -> AssignmentsGradesService:
    """With the first of these scopes that is offered. Canvas refuses a token for several if one has been withdrawn."""
    offered: Any = {"scope": [scope for scope in scopes if scope in link.scopes][:1], "lineitems": link.columns_url}
    return AssignmentsGradesService(connector, offered)


def _listed(link: CourseLink, connector: ServiceConnector) -> list[tuple[object, str]]:
    service = service_for(link, connector, *SCOPES[1:])
    if not (link.columns_url and service.can_read_lineitem()):
        return []
    with explained():
        return [(item.get("resourceId"), exact(item["id"], LONGEST_URL)) for item in service.get_lineitems()]


def adopt(session: Session, link: CourseLink, connector: ServiceConnector) -> None:
    """Those that deep linking has made, even if nobody has followed their link yet."""
    for key, url in _listed(link, connector):
        assignment = next((own for own in link.course.assignments if own.link_key == key), None)
        if assignment and url and all(column.url != url for column in link.columns):
            add(session, link, assignment, url)


def make(column: GradeColumn, connector: ServiceConnector) -> str:
    """It is looked for first, since an earlier try may have got through."""
    if not (can_be_made(column.link) and column.assignment.points):
        raise PlatformError("The column cannot be made: the platform does not allow it, or there are no points.")
    service = service_for(column.link, connector, MANAGE)
    with explained():
        url = exact(
            service.find_or_create_lineitem(line_item(column.assignment), find_by="resource_id").get_id(), LONGEST_URL
        )
    if not url:
        raise PlatformError("The platform gave no address for the new column.")
    return url
