"""The certificates that a target's TLS is verified against."""

import asyncio
import functools
import ssl
import threading

from crosswalks.errors import TargetError

_LOADING = threading.Lock()
_system_context = functools.cache(ssl.create_default_context)


async def trusting(ca_file: str | None) -> ssl.SSLContext:
    """Those of a file, or else the system's, which are slow to load and so are shared."""
    try:
        return await asyncio.to_thread(_load, ca_file)
    except OSError:
        raise TargetError(f"ca_file {ca_file} is not a readable file of certificates") from None


def _load(ca_file: str | None) -> ssl.SSLContext:
    with _LOADING:
        return ssl.create_default_context(cafile=ca_file) if ca_file else _system_context()
