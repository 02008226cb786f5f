"""Makes the tokens that `respell serve --signing-key` accepts."""

import base64
import hmac
import json
import time
from types import EllipsisType

from ._filter import Filter, conditions

SHORTEST_KEY = 32
"""The server refuses a key of fewer bytes."""


def _base64url(data: bytes) -> bytes:
    return base64.urlsafe_b64encode(data).rstrip(b"=")


def sign_token(
    key: str | bytes,
    *,
    index: str = "default",
    seconds: float = 3600,
    filter: Filter | EllipsisType = ...,
    user: str | None = None,
) -> str:
    """A token for one user's view of one index. `key` is the text of the key's file, and must stay on your server."""
    secret = (key.encode() if isinstance(key, str) else key).strip()
    if len(secret) < SHORTEST_KEY:
        raise ValueError(f"a signing key needs {SHORTEST_KEY} or more bytes; make one with `openssl rand -hex 32`")
    claims: dict[str, object] = {"index": index, "exp": int(time.time() + seconds)}
    # `None` is refused, since it is what a failed look-up of the user's groups gives.
    if filter is not ...:
        claims["filter"] = conditions(filter)
        if not claims["filter"]:
            raise ValueError("the filter is empty; give it a field, or leave it out to allow every document")
    if user is not None:
        claims["user"] = user
    message = b".".join(_base64url(json.dumps(part).encode()) for part in ({"alg": "HS256", "typ": "JWT"}, claims))
    return (message + b"." + _base64url(hmac.digest(secret, message, "sha256"))).decode()
