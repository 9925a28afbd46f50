"""Reading a query string or a form as clients really write them."""

from collections.abc import Mapping
from contextlib import suppress
from urllib.parse import unquote_to_bytes

from crosswalks import charsets
from crosswalks.diagnostics import Sru
from crosswalks.errors import LimitExceeded
from crosswalks.limits import Limits

MOST_PARAMETERS = 200
_BYTES_OF_AN_ESCAPE = 3


def read_form(
    data: bytes, names: Mapping[bytes, str], limits: Limits, charset: str | None = None
) -> dict[str, str]:
    """The first value of each wanted parameter. One that is empty counts as absent.

    `names` leads from a name in lower case to its proper spelling.
    """
    pairs = data.split(b"&", MOST_PARAMETERS)
    if len(pairs) > MOST_PARAMETERS:
        raise LimitExceeded(
            f"the request has more than {MOST_PARAMETERS} parameters", sru=Sru.UNSUPPORTED_PARAMETER
        )
    found: dict[str, str] = {}
    for pair in pairs:
        written, _, value = pair.partition(b"=")
        name = names.get(written.lower())
        if name is None or not value or name in found:
            continue
        if len(value) > _BYTES_OF_AN_ESCAPE * limits.query_bytes:
            raise LimitExceeded(f"{name} is longer than limits.query_bytes ({limits.query_bytes})")
        found[name] = decode_text(unquote_to_bytes(value.replace(b"+", b" ")), charset)
    return found


def decode_text(data: bytes, charset: str | None = None) -> str:
    """Read UTF-8. Bytes that are not are in the declared character set, or else Latin-1."""
    with suppress(UnicodeDecodeError):
        return data.decode()
    with suppress(LookupError, ValueError):
        return charsets.decode(data, charset or "latin-1")
    return data.decode("latin-1")
