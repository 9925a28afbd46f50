"""The login that an HTTP request carries."""

import base64

from aiohttp import web

from adapters.sru.forms import decode_text
from crosswalks.errors import LoginFailed

CHALLENGE = 'Basic realm="Tarjoman", charset="UTF-8"'


def basic(request: web.BaseRequest) -> tuple[str, str] | None:
    """Return the user and password of Basic authentication, or raise `LoginFailed`.

    Returns `None` without one. Any other scheme is meant for a proxy in front, and is ignored.
    """
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "basic":
        return None
    try:
        login = decode_text(base64.b64decode(token.strip(), validate=True))
    except ValueError:
        raise LoginFailed("the Authorization header is not valid Base64") from None
    user, _, password = login.partition(":")
    return user, password
