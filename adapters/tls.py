"""The certificates that a target's TLS is verified against."""

import asyncio
import functools
import ssl
import threading

from crosswalks.errors import TargetError

_LOADING = threading.Lock()
_system_context = functools.cache(ssl.create_default_context)


async def client_context(ca_file: str | None) -> ssl.SSLContext:
    """Return a context that trusts the certificates of `ca_file`, or else the system's.

    The system's are slow to load, so their context is shared. Raises `TargetError` if the file
    cannot be read.
    """
    try:
        return await asyncio.to_thread(_load, ca_file)
    except OSError:
        raise TargetError(f"ca_file {ca_file} is not a readable file of certificates") from None


def _load(ca_file: str | None) -> ssl.SSLContext:
    with _LOADING:
        return ssl.create_default_context(cafile=ca_file) if ca_file else _system_context()
