"""The platforms that an administrator has registered, and the addresses at which they may be reached."""

import re
from collections.abc import Mapping
from datetime import timedelta

from sqlalchemy import select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from tutor.classroom import form_fields
from tutor.classroom.storage.models import Platform, new_token, now
from tutor.errors import RefusedError, TutorError

INVITATION_DAYS = 7
LONGEST_ID, LONGEST_URL = 255, 2000
URLS = {"login_url": "The authorization URL", "token_url": "The access token URL", "keys_url": "The key set URL"}
# Stricter than a URL parser, so that no two readers can disagree on the host.
_ORIGIN = re.compile(r"(https?)://([a-z0-9.-]+|\[[0-9a-f:]+\])(?::(\d{1,5}))?(?=[/?#]|\Z)", re.IGNORECASE | re.ASCII)
_LOOPBACK = ("localhost", "127.0.0.1", "[::1]")


def origin_of(url: str) -> str | None:
    """None unless it is an HTTPS address, or one on this machine."""
    found = _ORIGIN.match(url)
    if found is None:
        return None
    scheme, host, port = found[1].lower(), found[2].lower(), found[3]
    is_usual = port in (None, {"http": "80", "https": "443"}[scheme])
    return f"{scheme}://{host}{'' if is_usual else f':{port}'}" if scheme == "https" or host in _LOOPBACK else None


def origins(platform: Platform) -> list[str]:
    urls = [platform.issuer or "", platform.login_url, platform.token_url, platform.keys_url, *platform.other_origins]
    return sorted({origin for url in urls if (origin := origin_of(url))})


def _checked_url(text: str | None, what: str) -> str:
    url = form_fields.line(text, what, LONGEST_URL)
    if origin_of(url) is None or " " in url:
        raise TutorError(f"{what} must be an address that starts with https://.")
    return url


def _listed(text: str | None) -> list[str]:
    return list(dict.fromkeys((text or "").replace(",", " ").split()))


def _other_origins(form: Mapping[str, str]) -> list[str]:
    urls = (_checked_url(url, f"“{url[:60]}”") for url in _listed(form.get("other_origins")))
    return sorted({origin for url in urls if (origin := origin_of(url))})


def registered(session: Session) -> list[Platform]:
    return list(session.scalars(select(Platform).order_by(Platform.id)))


def save(session: Session, platform: Platform | None, form: Mapping[str, str]) -> Platform:
    values = {
        "name": form_fields.line(form.get("name"), "The name"),
        "issuer": form_fields.line(form.get("issuer"), "The issuer", LONGEST_ID),
        "client_id": form_fields.line(form.get("client_id"), "The client ID", LONGEST_ID),
        "deployments": [
            form_fields.line(one, "A deployment ID", LONGEST_ID) for one in _listed(form.get("deployments"))
        ],
        **{name: _checked_url(form.get(name), what) for name, what in URLS.items()},
        "audience": form_fields.line(form.get("audience"), "The audience", LONGEST_URL, required=False),
        "other_origins": _other_origins(form),
        "invitation": None,
    }
    session.add(platform := platform or Platform())
    for name, value in values.items():
        setattr(platform, name, value)
    try:
        session.commit()
    except IntegrityError:
        session.rollback()
        raise TutorError("A platform with this issuer and client ID is registered already.") from None
    return platform


def invite(session: Session, form: Mapping[str, str]) -> Platform:
    """The link is good only for a platform at these addresses, so that it cannot make us call any other."""
    platform = Platform(name=form_fields.line(form.get("name"), "The name"), other_origins=_other_origins(form))
    if not platform.other_origins:
        raise TutorError("The platform's address is missing.")
    platform.invitation = new_token()
    session.add(platform)
    session.commit()
    return platform


def find_invited(session: Session, invitation: str) -> Platform:
    platform = session.scalar(select(Platform).filter_by(invitation=invitation))
    if platform is None or platform.created_at + timedelta(INVITATION_DAYS) < now():
        raise RefusedError("This registration link is not known, has been used, or has expired.")
    return platform


def find_issuer(session: Session, issuer: str, client_id: str | None) -> Platform:
    """A login may leave the client ID out, if the issuer has only one."""
    named = select(Platform).filter_by(issuer=form_fields.line(issuer, "The issuer", LONGEST_ID))
    found = [platform for platform in session.scalars(named) if not client_id or platform.client_id == client_id]
    if len(found) > 1:
        raise RefusedError("This platform is registered more than once, so its login must name a client ID.")
    if not found:
        client = f" with the client ID {client_id[:LONGEST_ID]}" if client_id else ""
        raise RefusedError(f"The platform {issuer}{client} is not registered here. An administrator can add it.")
    return found[0]
