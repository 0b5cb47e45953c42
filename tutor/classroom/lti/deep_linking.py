"""The signed answer that tells a platform which assignment was picked."""

from typing import Any

from pylti1p3.deep_link import DeepLink
from pylti1p3.deep_link_resource import DeepLinkResource
from sqlalchemy.orm import Session

from tutor.classroom.lti import columns
from tutor.classroom.lti.claims import DEEP_LINKING, Message
from tutor.classroom.lti.keys import signer
from tutor.classroom.storage.models import Assignment, Launch


def _resource(assignment: Assignment, launch_url: str, with_column: bool) -> DeepLinkResource:
    resource = DeepLinkResource().set_title(assignment.title).set_url(launch_url)
    resource.set_custom_params({"assignment": assignment.link_key})
    return resource.set_lineitem(columns.line_item(assignment)) if with_column and assignment.points else resource


def answer(session: Session, launch: Launch, assignment: Assignment | None, launch_url: str) -> str:
    """With no assignment, it says that nothing was picked."""
    settings: Any = launch.claims[f"{DEEP_LINKING}deep_linking_settings"]
    link = DeepLink(signer(session, launch.platform), Message(launch.claims).deployment, settings)
    with_column = settings.get("accept_lineitem") not in (False, "false")
    claims = link.get_message_jwt([_resource(assignment, launch_url, with_column)] if assignment else [])
    # The library writes null where the platform sent no data, and the specification wants no claim then.
    return str(link.encode_jwt({name: value for name, value in claims.items() if value is not None}))  # type: ignore[no-untyped-call]
