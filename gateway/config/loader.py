"""Reads a configuration, and turns it into `Settings`.

The bytes are decoded and parsed as TOML. `${NAME}` is then replaced from the environment, paths are
made absolute, and each target is merged over its preset. Last, pydantic checks the types and
`gateway.config.checks` the rest.
"""

import codecs
import os
import re
import tomllib
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from pydantic import ValidationError

from crosswalks.query.indexes import BY_CQL
from gateway import presets
from gateway.config import checks
from gateway.config.problems import ConfigError, explain, hint, key_path, quoted
from gateway.settings import Settings

Table = dict[str, Any]

_VARIABLE = re.compile(r"\$(\$)(?=\{)|\$\{(\w+)(?::-([^}]*))?\}")
_SCHEME = re.compile(r"^\w+(?=:)")
_URL_LOGIN = re.compile(r"(\w+://)(?![^:/]*:\d+[?#])([^:/?#]*)(?::([^/]*))?@(.*)", re.DOTALL)
"""The login ends at the last @ before the path. `host:80?mail=a@b` has no login."""
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORD_PROCESSOR_CHARACTERS = "“”‘’«»\u00a0\u200b\u200e\u200f\ufeff"


def load(path: str | Path, *, serving: bool = True) -> Settings:
    """Return the settings in a file, or raise `ConfigError`.

    With `serving=False` the file needs no database: it may have only rules or targets.
    """
    path = Path(path)
    try:
        settings = parse(_decode(path.read_bytes()), path.absolute().parent)
    except OSError as error:
        raise ConfigError(f"{path}: {error.strerror}") from None
    except ConfigError as error:
        raise ConfigError(*[f"{path}: {problem}" for problem in error.problems]) from None
    if serving and not settings.databases:
        raise ConfigError(
            f'{path}: nothing is published; add [databases.NAME] with targets = ["..."]'
        )
    return settings


def parse(text: str, base: Path) -> Settings:
    """Return the settings in a text, or raise `ConfigError`. Paths are relative to `base`."""
    text = re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise ConfigError(f"not valid TOML: {error}{_syntax_hint(text, str(error))}") from None
    problems: list[str] = []
    document = _expand_variables(document, (), problems)
    if problems:
        raise ConfigError(*problems)
    return build(document, base)


def build(document: Table, base: Path) -> Settings:
    """Return the settings in parsed TOML, or raise `ConfigError`. `document` is modified."""
    if isinstance(server := document.get("server"), dict):
        _resolve_paths(server, ("tls_certificate", "tls_key"), base)
    if isinstance(targets := document.get("targets"), dict):
        for name, target in targets.items():
            if isinstance(target, dict):
                targets[name] = _complete_target(name, target, base)
    if isinstance(schemas := document.get("schemas"), dict):
        for schema in schemas.values():
            if isinstance(schema, dict):
                _resolve_paths(schema, ("xslt",), base)
    try:
        settings = Settings.model_validate(document)
    except ValidationError as error:
        raise ConfigError(*explain(error)) from None
    if problems := checks.problems(settings):
        raise ConfigError(*problems)
    return settings


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ConfigError(f"line {line} is not {encoding.upper()}; save it as UTF-8") from None


def _syntax_hint(text: str, message: str) -> str:
    """Return advice on a TOML error, or "". It never quotes the line, which may hold a password."""
    position = re.search(r"line (\d+)", message)
    line = text.split("\n")[int(position[1]) - 1] if position else ""
    if stray := next((each for each in line if each in _WORD_PROCESSOR_CHARACTERS), None):
        return f"; the line has U+{ord(stray):04X}, but TOML needs plain quotes and spaces"
    if "\\" in line:
        return "; put text that has a backslash in 'single quotes'"
    return "; text needs quotes" if message.startswith("Invalid value") else ""


def _expand_variables(value: Any, path: tuple[str | int, ...], problems: list[str]) -> Any:
    """Return the value with each `${NAME}` replaced, and add unset names to `problems`.

    This comes after parsing, so a variable's value is never read as TOML.
    """

    def substitute(match: re.Match[str]) -> str:
        dollar, name, default = match.groups()
        if dollar:
            return "$"
        if default is None and name not in os.environ:
            problems.append(f"{key_path(path)}: the environment variable {name} is not set")
        return os.environ.get(name) or default or ""

    if isinstance(value, dict):
        return {key: _expand_variables(each, (*path, key), problems) for key, each in value.items()}
    if isinstance(value, list):
        return [_expand_variables(each, (*path, at), problems) for at, each in enumerate(value)]
    return _VARIABLE.sub(substitute, value) if isinstance(value, str) else value


def _complete_target(name: str, target: Table, base: Path) -> Table:
    """Return a target's table merged over its preset, with its URL and paths normalized."""
    if isinstance(target.get("indexes"), dict):
        target["indexes"] = _canonical_index_names(target["indexes"])
    if isinstance(target.get("url"), str):
        _normalize_url(target, base)
    if isinstance(mirrors := target.get("mirrors"), list):  # a mirror keeps its own login
        target["mirrors"] = [_tidy_url(m, base) if isinstance(m, str) else m for m in mirrors]
    _resolve_paths(target, ("ca_file", "index_file", "xslt"), base)
    preset = target.get("preset")
    if not isinstance(preset, str):
        return target
    if preset not in presets.names():
        problem = f"unknown preset {quoted(preset)}{hint(preset, presets.names())}"
        raise ConfigError(f"{key_path(('targets', name, 'preset'))}: {problem}")
    url = target.get("url")
    defaults = presets.load(preset, url if isinstance(url, str) else None)
    if isinstance(target.get("indexes"), dict):
        target["indexes"] = {**defaults.get("indexes", {}), **target["indexes"]}
    return {**defaults, **target}


def _canonical_index_names(indexes: Table) -> Table:
    """Return the table with CQL names, such as `dc.title`, replaced by ours, such as `title`.

    TOML reads an unquoted `dc.title` as a nested table, so those are flattened first.
    """
    flat = {}
    for key, value in indexes.items():
        if isinstance(value, dict):
            flat.update({f"{key}.{name}": each for name, each in value.items()})
        else:
            flat[key] = value
    return {BY_CQL[key.lower()].name if key.lower() in BY_CQL else key: flat[key] for key in flat}


def _normalize_url(target: Table, base: Path) -> None:
    """Make a `file:` URL absolute, and move any other's login to `user` and `password`.

    The URL is then safe to show.
    """
    url = _tidy_url(target["url"], base)
    if not url.startswith("file:") and (login := _URL_LOGIN.fullmatch(url)):
        scheme, user, password, rest = login.groups()
        url = scheme + rest
        target.setdefault("user", unquote(user))
        if password is not None:
            target.setdefault("password", unquote(password))
    target["url"] = url


def _tidy_url(url: str, base: Path) -> str:
    url = _SCHEME.sub(lambda scheme: scheme[0].lower(), url.strip())
    return f"file:{_path_of_file_url(url, base)}" if url.startswith("file:") else url


def _path_of_file_url(url: str, base: Path) -> str:
    """Return the path as written if that file exists, or else with percent escapes decoded."""
    path = re.sub(r"^file:(//(localhost(?=/))?)?", "", url)
    written, unescaped = _absolute(path, base), _absolute(unquote(path), base)
    return written if os.path.exists(written) else unescaped


def _resolve_paths(table: Table, keys: tuple[str, ...], base: Path) -> None:
    for key in keys:
        if isinstance(table.get(key), str):
            table[key] = _absolute(table[key], base)


def _absolute(path: str, base: Path) -> str:
    return str(base.absolute() / os.path.expanduser(path))
