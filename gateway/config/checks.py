"""The checks that types cannot express: names that must exist, and values that must parse.

Each section of the configuration has a function that yields its problems, so that the user sees
them all at once. Most call `_check` with a validator: a function of one value that raises
`ValueError` with the sentence to show. No sentence quotes a value that may be secret.
"""

import difflib
import importlib.util
import ipaddress
import os
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any
from urllib.parse import urlsplit

from pydantic import SecretStr

from crosswalks.errors import TarjomanError
from crosswalks.query.indexes import BY_CQL, INDEXES
from gateway import presets
from gateway.access import passwords
from gateway.access.addresses import split_listen
from gateway.config import site_schemas
from gateway.config.problems import hint, key_path, nearest, quoted
from gateway.settings import (
    ClientSettings,
    DatabaseSettings,
    RuleSettings,
    ServerSettings,
    Settings,
    TargetSettings,
)

RESERVED = ("metrics", "healthz", "readyz")

Problem = tuple[tuple[str | int, ...], str]
"""The path of a key within its section, and what is wrong."""

_SCHEMES = ("z3950", "z3950s", "http", "https")
_URL_FORMS = "z3950://host:port/database, http(s)://host/path or file:records.mrc"
_COMMON_CHARSETS = (
    *("utf-8", "marc-8", "iso5426", "iso6937", "latin-1", "windows-1251", "windows-1256"),
    *("cp866", "koi8-r", "isiri-3342"),
)
_PATH_SEGMENT = re.compile(r"(?!\.\.?$)[^\s?#%+\x00-\x1f]+")
_NAME = re.compile(r"[^\x00-\x1f]+")
_DROP_PATTERN = re.compile(r"[0-9A-Za-z]{3}(\$[0-9A-Za-z]+)*")
_TAG = re.compile(r"[0-9A-Za-z]{3}")
_ATTRIBUTES = re.compile(r"\s*((@attr\s+)?\d+=\S+(\s+|$))*")


def problems(settings: Settings) -> list[str]:
    """Return one line for each problem: the path of the key, and what is wrong."""
    sections: list[tuple[tuple[str, ...], Iterable[Problem]]] = [
        (("server",), _server(settings.server)),
        (("cache",), _cache(settings)),
        ((), _rules(settings.rules)),
        ((), _names(settings)),
        (("schemas",), site_schemas.problems(settings)),
        (("databases",), _database_names(settings)),
        *[(("targets", name), _target(each)) for name, each in settings.targets.items()],
        *[(("databases", n), _database(each, settings)) for n, each in settings.databases.items()],
        *[(("clients", name), _client(each, settings)) for name, each in settings.clients.items()],
    ]
    return [
        f"{key_path((*section, *path))}: {sentence}"
        for section, found in sections
        for path, sentence in found
    ]


def _check(section: object, key: str, validate: Callable[[Any], object]) -> Iterator[Problem]:
    """Yield a problem for a key's value, or each item of its list, that `validate` rejects."""
    value = getattr(section, key)
    items = enumerate(value) if isinstance(value, list) else [(None, value)]
    for at, item in items:
        try:
            if item is not None:
                validate(item)
        except ValueError as error:
            yield ((key,) if at is None else (key, at)), str(error)


def _server(server: ServerSettings) -> Iterator[Problem]:
    yield from _check(server, "listen", split_listen)
    yield from _check(server, "admin_listen", split_listen)
    yield from _check(server, "allow", _network)
    yield from _check(server, "proxies", _network)
    yield from _check(server, "reverse_proxies", _network)
    yield from _check(server, "tls_certificate", _readable)
    yield from _check(server, "tls_key", _readable)
    if server.admin_listen == server.listen and not server.listen.endswith(":0"):
        yield ("admin_listen",), "must differ from server.listen"
    if server.tls_key and not server.tls_certificate:
        yield ("tls_certificate",), "is required with tls_key"


def _cache(settings: Settings) -> Iterator[Problem]:
    if settings.cache.redis is None:
        return
    url = settings.cache.redis.get_secret_value()
    over_tcp = url.startswith(("redis://", "rediss://")) and _has_valid_host(url)
    if not over_tcp and not url.startswith("unix://"):
        yield ("redis",), "must be redis://host:port/0, rediss://host:port/0 or unix://path"
    elif importlib.util.find_spec("redis") is None:
        yield ("redis",), "needs the redis package: pip install 'tarjoman[redis]'"


def _target(target: TargetSettings) -> Iterator[Problem]:
    yield from _check(target, "url", _url)
    yield from _check(target, "mirrors", _url)
    for at, mirror in enumerate(target.mirrors):
        if mirror in (target.url, *target.mirrors[:at]):
            yield ("mirrors", at), "repeats an address of this target"
    yield from _check(target, "proxy", _proxy)
    yield from _check(target, "lacks", _feature)
    if target.charset != "auto":
        yield from _check(target, "charset", _charset)
    yield from _check(target, "query_charset", _charset)
    yield from _check(target, "ca_file", _certificates)
    yield from _stylesheet(target)
    yield from _check(target, "index_file", _in_a_folder)
    yield from _check(target, "syntax", _syntax)
    yield from _check(target, "attributes", _attributes)
    yield from _check(target, "known_item", _query)
    yield from _check(target, "drop_fields", _drop_pattern)
    yield from _check(target, "form_title_language", _subfield_code)
    yield from _indexes(target)
    yield from _rules(target.rules)


def _stylesheet(target: TargetSettings) -> Iterator[Problem]:
    try:
        if target.stylesheet is not None:
            target.stylesheet.load()
    except TarjomanError as error:
        yield ("xslt",), str(error)


def _indexes(target: TargetSettings) -> Iterator[Problem]:
    is_z3950, is_sru = (
        any(url.startswith(scheme) for url in (target.url, *target.mirrors))
        for scheme in ("z3950", "http")
    )
    for name, value in target.indexes.items():
        if name not in INDEXES and "." not in name:
            yield ("indexes", name), "unknown index" + hint(name, INDEXES)
        elif misspelt := _similar_known_indexes(name):
            yield ("indexes", name), "unknown index" + hint(name, misspelt)
        elif is_z3950 and "=" in str(value) and not _ATTRIBUTES.fullmatch(str(value)):
            yield ("indexes", name), 'must be a use attribute, or attributes such as "1=4 4=6"'
        elif is_sru and type(value) is int:
            yield ("indexes", name), 'must be a CQL index, such as "dc.title", for an SRU target'


def _similar_known_indexes(name: str) -> list[str]:
    """Return the known CQL index that a dotted name closely resembles, in a list, or no index.

    Any other dotted name is taken to be one of the target's own indexes.
    """
    prefix = name.lower().partition(".")[0] + "."
    same_set = [known for known in BY_CQL if "." in name and known.startswith(prefix)]
    return difflib.get_close_matches(name.lower(), same_set, n=1, cutoff=0.87)


def _rules(rules: list[RuleSettings]) -> Iterator[Problem]:
    seen = set()
    for at, rule in enumerate(rules):
        if not _TAG.fullmatch(rule.tag):
            yield ("rules", at, "tag"), 'must be a tag of three characters, such as "035"'
        if (rule.source, rule.tag) in seen:
            yield ("rules", at, "tag"), f"{rule.source} {rule.tag} already has a rule"
        seen.add((rule.source, rule.tag))
        if rule.to and not _TAG.fullmatch(rule.to):
            yield ("rules", at, "to"), 'must be a tag of three characters, or "" to drop the field'
        if rule.indicators is not None and not re.fullmatch("[0-9a-z #|]{2}", rule.indicators):
            yield ("rules", at, "indicators"), 'must be two characters, such as "1 " or "1#"'
        for source, to in (rule.subfields or {}).items():
            if len(source) != 1 or len(to) > 1:
                yield ("rules", at, "subfields", source), 'must map one code to one: a = "b"'


def _names(settings: Settings) -> Iterator[Problem]:
    for section in ("targets", "clients"):
        for name in getattr(settings, section):
            if not _NAME.fullmatch(name):
                yield (section, name), "the name cannot be empty or have a control character"
            elif section == "clients" and ":" in name:
                yield (section, name), "the name cannot have a colon, which ends it in HTTP Basic"


def _database_names(settings: Settings) -> Iterator[Problem]:
    seen: dict[str, str] = {}
    for name in settings.databases:
        if name.casefold() in RESERVED:
            yield (name,), f"the names {', '.join(RESERVED)} are reserved"
        elif not all(map(_PATH_SEGMENT.fullmatch, name.split("/"))):
            yield (name,), "the name is part of a URL, so it must be a path with no space or ?#%+"
        elif (other := seen.setdefault(name.casefold(), name)) != name:
            yield (name,), f"differs from {quoted(other)} only in case, which clients ignore"


def _database(database: DatabaseSettings, settings: Settings) -> Iterator[Problem]:
    yield from _check(database, "targets", lambda name: _target_name(name, settings))
    yield from _check(database, "charset", _charset)
    yield from _check(database, "record_schema", lambda name: _schema(name, settings))
    yield from _check(database, "allow", _network)
    for at, name in enumerate(database.targets):
        if name in database.targets[:at]:
            yield ("targets", at), f"{quoted(name)} is listed twice"


def _client(client: ClientSettings, settings: Settings) -> Iterator[Problem]:
    yield from _check(client, "databases", _one_of("database", settings.databases))
    yield from _check(client, "allow", _network)
    yield from _check(client, "password_hash", lambda it: passwords.parse(it.get_secret_value()))
    if (client.password is None) == (client.password_hash is None):
        yield ("password",), "give either password or password_hash"
    elif client.password is not None and not client.password.get_secret_value():
        yield ("password",), "must not be empty"


def _target_name(name: str, settings: Settings) -> None:
    if name not in settings.targets and name in presets.names():
        advice = f"add [targets.{name}] with a url, or with preset = {quoted(name)}"
        raise ValueError(f"unknown target {quoted(name)}; {advice}")
    _one_of("target", settings.targets)(name)


def _one_of(kind: str, names: Iterable[str]) -> Callable[[str], None]:
    def validate(name: str) -> None:
        if name not in names:
            raise ValueError(f"unknown {kind} {quoted(name)}{hint(name, names)}")

    return validate


def _url(url: str) -> None:
    """Validate a target's URL. Errors never quote it: a mistyped one may still hold a password."""
    if url.startswith("file:"):
        path = url.removeprefix("file:")
        return None if os.path.isdir(path) and os.access(path, os.R_OK) else _readable(path)
    scheme, separator, _ = url.partition("://")
    if not separator or scheme not in _SCHEMES:
        close = nearest(scheme, _SCHEMES) if separator else None
        raise ValueError(f"must be {_URL_FORMS}" + (f'; did you mean "{close}"?' if close else ""))
    if "@" in url and not _has_valid_host(url):
        raise ValueError("must name a host; give a password that has a slash as `password`")
    if not _has_valid_host(url):
        raise ValueError("must name a host, and any port as a number from 1 to 65535")
    if scheme.startswith("z3950") and not urlsplit(url).path.strip("/"):
        raise ValueError(f"must name a database: {scheme}://host:port/database")
    return None


def _proxy(address: SecretStr) -> None:
    from adapters.proxy import Proxy

    Proxy.parse(address.get_secret_value())


def _feature(name: str) -> None:
    from crosswalks.query.features import Lacks

    Lacks.of([name])


def _has_valid_host(url: str) -> bool:
    try:
        parts = urlsplit(url)
        host = (parts.hostname or "").encode("idna")
        return bool(host) and parts.port != 0 and not re.search(r"\s", parts.netloc)
    except ValueError:
        return False


def _readable(path: str) -> None:
    if not os.path.exists(path):
        raise ValueError(f"there is no file {path}")
    if os.path.isdir(path) or not os.access(path, os.R_OK):
        raise ValueError(f"cannot read {path}")


def _certificates(path: str) -> None:
    import ssl

    _readable(path)
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(path)
    except OSError:
        raise ValueError(f"{path} has no PEM certificate") from None


def _in_a_folder(path: str) -> None:
    if not os.path.isdir(folder := os.path.dirname(path)):
        raise ValueError(f"there is no folder {folder}")


def _network(text: str) -> None:
    try:
        ipaddress.ip_network(text, strict=False)
    except ValueError:
        problem = f'{quoted(text)} is not an address or a network such as "192.0.2.0/24"'
        raise ValueError(problem) from None


def _charset(name: str) -> None:
    if name == "utf-8":  # the default; see `_schema`
        return
    from crosswalks import charsets

    try:
        usable = charsets.extends_ascii(charsets.canonical(name))
    except LookupError:
        problem = f"unknown character set {quoted(name)}{hint(name, _COMMON_CHARSETS)}"
        raise ValueError(problem) from None
    if not usable:
        raise ValueError(f"MARC cannot be carried in {name}, which does not extend ASCII")


def _schema(name: str, settings: Settings) -> None:
    """Validate the name of a record schema.

    The default is accepted without the import. With the same in `_charset`, that saves 3% of the
    start of `serve`.
    """
    if name == "marcxml":
        return
    from crosswalks import render

    schemas = site_schemas.schemas_for(settings)
    try:
        render.schema_for(name, schemas)
    except TarjomanError:
        raise ValueError(f"unknown schema {quoted(name)}{hint(name, schemas)}") from None


def _syntax(name: str) -> None:
    from adapters.z3950.oids import SYNTAXES

    if name.lower() not in SYNTAXES and not re.fullmatch(r"1\.2(\.[0-9]+)+", name):
        raise ValueError(f"unknown record syntax {quoted(name)}{hint(name, SYNTAXES)}")


def _attributes(text: str) -> None:
    if not _ATTRIBUTES.fullmatch(text):
        raise ValueError('must be pairs of type and value, such as "3=3 4=2"')


def _query(text: str) -> None:
    from crosswalks.query import cql

    try:
        cql.parse(text)
    except TarjomanError as error:
        raise ValueError(f"must be a CQL query: {error}") from None


def _drop_pattern(text: str) -> None:
    if not _DROP_PATTERN.fullmatch(text):
        raise ValueError(f'{quoted(text)} is not like "952", "9XX" or "XXX$9"')


def _subfield_code(text: str) -> None:
    if not re.fullmatch("[0-9a-z]", text):
        raise ValueError('must be one subfield code, such as "m"')
