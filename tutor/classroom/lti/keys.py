"""Our own key pair, and the platforms' public keys."""

import time
from functools import lru_cache
from typing import Any

from jwcrypto.jwk import JWK
from pylti1p3.exception import LtiServiceException
from pylti1p3.registration import Registration
from sqlalchemy.orm import Session

from tutor.classroom.lti.transport import Transport, explained
from tutor.classroom.storage.database import kept_setting
from tutor.classroom.storage.models import Platform

_KEPT_SECONDS = 600

_fetched: dict[str, tuple[float, list[dict[str, Any]]]] = {}


def _private_key(session: Session) -> str:
    return kept_setting(
        session, "lti_private_key", lambda: str(JWK.generate(kty="RSA", size=2048).export_to_pem(True, None).decode())
    )


@lru_cache(maxsize=1)
def _public_key(private: str) -> str:
    return str(JWK.from_pem(private.encode()).export_to_pem().decode())


def own_key_set(session: Session) -> dict[str, Any]:
    return {"keys": [Registration.get_jwk(_public_key(_private_key(session)))]}


def signer(session: Session, platform: Platform) -> Registration:
    """What pylti1p3 needs to sign a message to the platform."""
    private = _private_key(session)
    made = Registration().set_issuer(platform.issuer or "").set_client_id(platform.client_id or "")
    made.set_auth_token_url(platform.token_url).set_auth_audience(platform.audience)
    return made.set_tool_private_key(private).set_tool_public_key(_public_key(private))


def keys_of(platform: Platform, wanted: object) -> list[dict[str, Any]]:
    """Kept for a while, since a class launches at once. An unknown key ID may mean new keys."""
    since, keys = _fetched.get(platform.keys_url, (0, []))
    if time.monotonic() - since > _KEPT_SECONDS or all(key.get("kid") != wanted for key in keys):
        with explained(), Transport(platform) as transport:
            reply = transport.get(platform.keys_url)
            if not reply.ok:
                raise LtiServiceException("", reply)
            keys = [dict(key) for key in reply.json()["keys"]]
        _fetched[platform.keys_url] = time.monotonic(), keys
    return keys
