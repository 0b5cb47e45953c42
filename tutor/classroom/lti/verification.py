"""Whether a launch is what it claims to be.

pylti1p3 checks the signature and the LTI claims. It accepts a token with no expiry, with other audiences, or a second
time, and allows for no difference between clocks, so those checks of the security framework are made here.
"""

import time
from typing import Any

import jwt
from pylti1p3.exception import LtiException, LtiKeyException
from pylti1p3.message_launch import MessageLaunch
from pylti1p3.registration import Registration
from sqlalchemy import Engine

from tutor.classroom.lti.claims import CLAIM, Message
from tutor.classroom.lti.keys import keys_of
from tutor.classroom.lti.platforms import origin_of
from tutor.classroom.storage.counters import DatabaseCounters
from tutor.classroom.storage.models import Platform
from tutor.errors import RefusedError

LOGIN_SECONDS = 600
"""From the start of a login to its launch."""
_CLOCK_SECONDS = 60


class _Token(MessageLaunch[Any, Any, Any, Any]):
    """Only the library's checks that need no state."""

    def __init__(self, text: str, keys: Any) -> None:
        super().__init__(None, None, session_service=False, cookie_service=False)
        self._text, self._registration = text, Registration().set_key_set({"keys": keys})
        self.set_auto_validation(False)
        self.set_jwt_verify_options(
            {"verify_aud": False, "verify_exp": False, "verify_iat": False, "verify_nbf": False}
        )

    def _get_request_param(self, key: str) -> str:
        return self._text


def refusal(cause: str) -> RefusedError:
    return RefusedError(f"The launch is refused: {cause}. Open it again from your course on the platform.")


def _signed_claims(platform: Platform, text: str) -> dict[str, Any]:
    try:
        header = jwt.get_unverified_header(text)
    except (jwt.InvalidTokenError, UnicodeError):
        raise refusal("its token cannot be read") from None
    if header.get("alg") != "RS256":
        raise refusal("it is not signed with RS256")
    token = _Token(text, keys_of(platform, header.get("kid")))
    try:
        token.validate_jwt_format().validate_jwt_signature()
    except LtiKeyException:
        raise refusal("its signature is by a key that the platform has not published") from None
    except (LtiException, jwt.PyJWTError):
        raise refusal("its signature is wrong") from None
    try:
        token.validate_message()
    except (LtiException, AttributeError) as error:
        cause = error if isinstance(error, LtiException) else "a claim has the wrong type"
        raise refusal(f"it is no valid LTI 1.3 message ({cause})") from None
    return dict(token.get_launch_data())


def _fault(platform: Platform, message: Message, nonce: str) -> str | None:
    claims, client = message.claims, platform.client_id
    times: list[Any] = [claims.get("iat"), claims.get("nbf", 0), claims.get("exp")]
    issued, starts, ends = times
    if claims.get("iss") != platform.issuer:
        return "it comes from another issuer"
    if claims.get("aud") not in (client, [client]) or claims.get("azp", client) != client:
        return "its audience is another tool"
    if not all(isinstance(moment, int | float) for moment in times):
        return "it does not say when it was issued and when it expires"
    if not (ends > time.time() - _CLOCK_SECONDS and issued > time.time() - _CLOCK_SECONDS - LOGIN_SECONDS):
        return "it has expired"
    if max(issued, starts) > time.time() + _CLOCK_SECONDS:
        return "it is dated in the future, so a clock is wrong"
    if claims.get("nonce") != nonce:
        return "it answers another login"
    if message.deployment not in platform.deployments:
        return f"its deployment “{message.deployment}” is not registered, and an administrator must add it"
    if claims[f"{CLAIM}message_type"] not in ("LtiResourceLinkRequest", "LtiDeepLinkingRequest"):
        return "ztutor does not handle this type of message"
    if not (message.context and message.person.subject):
        return "it names no course, or no user"
    if message.is_deep_linking and origin_of(message.return_url or "") is None:
        return "it has no HTTPS address to return to"
    return None


def verified(engine: Engine, platform: Platform, text: str, nonce: str) -> Message:
    """`nonce` is the one that this browser's login was given. It works once, on whichever node."""
    message = Message(_signed_claims(platform, text))
    if fault := _fault(platform, message, nonce):
        raise refusal(fault)
    if DatabaseCounters(engine).incr(f"launch {nonce}", 2 * LOGIN_SECONDS) > 1:
        raise refusal("it has been used before")
    return message
