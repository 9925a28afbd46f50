"""Ready-made targets. They come from published descriptions and were not tried live.

A preset is a TOML file here. Its top-level keys hold for either protocol, and a `[z3950]` or an
`[sru]` table holds those of one; the first such table is the default.
"""

import functools
import tomllib
from pathlib import Path
from typing import Any

_FOLDER = Path(__file__).parent
_PROTOCOLS = ("z3950", "sru")
_PROTOCOL_OF_SCHEME = {"z3950": "z3950", "z3950s": "z3950", "http": "sru", "https": "sru"}


def names() -> list[str]:
    """Return every name: `loc`, and if it has both protocols also `loc-z3950` and `loc-sru`."""
    return list(_names())


def description(name: str) -> str:
    """The first sentence of its file, which says what catalogue it is for."""
    text = (_FOLDER / f"{name.partition('-')[0]}.toml").read_text(encoding="utf-8")
    return text.partition("\n")[0].removeprefix("# ").partition(". ")[0].removesuffix(".")


def load(name: str, url: str | None = None) -> dict[str, Any]:
    """Return a preset's target settings, or raise `KeyError`.

    A site's own `url` chooses the protocol if `name` does not.
    """
    if name not in _names():
        raise KeyError(name)
    base, _, protocol = name.partition("-")
    common, tables = _read(base)
    if not protocol and url:
        protocol = _PROTOCOL_OF_SCHEME.get(url.partition(":")[0].lower(), "none")
    return common | tables.get(protocol or next(iter(tables)), {})


@functools.cache
def _names() -> tuple[str, ...]:
    """Cached: reading every preset takes 4 ms, and each target that uses one asks twice."""
    found = []
    for path in sorted(_FOLDER.glob("*.toml")):
        _, tables = _read(path.stem)
        found.append(path.stem)
        if len(tables) > 1:
            found += [f"{path.stem}-{protocol}" for protocol in tables]
    return tuple(found)


def _read(base: str) -> tuple[dict[str, Any], dict[str, dict[str, Any]]]:
    """Return the keys that hold for both protocols, and each protocol's table."""
    keys = tomllib.loads((_FOLDER / f"{base}.toml").read_text(encoding="utf-8"))
    tables = {protocol: keys.pop(protocol) for protocol in list(keys) if protocol in _PROTOCOLS}
    return keys, tables
