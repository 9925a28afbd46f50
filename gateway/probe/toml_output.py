"""A probe's findings as TOML that is ready to paste."""

import ipaddress
import json
import re
from urllib.parse import urlsplit

from adapters.proxy import Proxy
from adapters.target import Target
from gateway.probe.capabilities import Findings
from gateway.probe.sample import is_sru

_KEYS_SHOWN_IF_NOT_DEFAULT = (
    *("flavour", "charset", "timeout", "user", "query_charset", "page_size", "piggyback"),
    *("sru_version", "sru_method", "record_schema", "only_listed_indexes"),
)
_GENERIC_LABELS = frozenset(
    {"www", "sru", "z3950", "z39", "opac", "catalog", "catalogue", "services", "localhost"}
)


def name_for(url: str) -> str:
    """Return a name for a target: the distinctive label of its host, or else its database."""
    parts = urlsplit(url)
    host = parts.hostname or ""
    labels = [] if _is_address(host) else host.split(".")[:-1]
    names = [label for label in labels if label not in _GENERIC_LABELS]
    name = names[0] if names else parts.path.strip("/").rpartition("/")[2]
    return re.sub(r"[^a-z0-9_]+", "_", name.lower()).strip("_") or "target"


def _is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True


def as_toml(findings: Findings) -> str:
    """Return a `[targets.NAME]` table. A password appears only as an environment variable."""
    target = findings.target
    defaults = Target(target.name, target.url)
    protocol = f"SRU {target.sru_version}" if is_sru(target) else "Z39.50"
    comments = [f"{protocol}. Indexes: {', '.join(findings.indexes)}.", *findings.remarks]
    lines = [f"# {' '.join(comment.split())}" for comment in comments]
    lines += [f"[targets.{target.name}]", line("url", target.url)]
    for key in _KEYS_SHOWN_IF_NOT_DEFAULT:
        if (value := getattr(target, key)) != getattr(defaults, key):
            lines.append(line(key, "" if value is None else value))
    if target.password:
        lines.append(line("password", f"${{{target.name.upper()}_PASSWORD}}"))
    lines += proxy_lines(target.name, target.proxy)
    if target.indexes:
        lines += ["", f"[targets.{target.name}.indexes]"]
        lines += [line(index, own) for index, own in target.indexes.items()]
    return "\n".join(lines)


def proxy_lines(name: str, url: str | None) -> list[str]:
    """Return the key for a proxy, if there is one. One with a login is an environment variable."""
    if (proxy := Proxy.parse(url)) is None:
        return []
    return [line("proxy", f"${{{name.upper()}_PROXY}}" if proxy.token else proxy.url)]


def line(key: str, value: object) -> str:
    """Return `key = value`. JSON's strings, numbers and booleans are valid TOML."""
    return f"{key} = {json.dumps(value, ensure_ascii=False)}"
