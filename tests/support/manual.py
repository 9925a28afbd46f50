"""The manual's examples, and the check that keeps them on loopback.

Every `sh`, `console` and `python` block is an example. In a `console` block a command follows `$ `,
and the lines below it are its output, where `...` stands for any text. A comment on the line above
a block says what the page does not:

    <!-- not run: why -->              leave the block out
    <!-- first line not run: why -->   leave out only that line
    <!-- exit: 1 -->                   the status of its last command; otherwise 0
    <!-- file: isbns.txt -->           save the block, of any language, for the later examples
"""

import re
import shlex
import tomllib
from typing import NamedTuple

from gateway import presets
from tests.support.gateway import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

GATEWAY, PRACTICE, DEAD = "127.0.0.1:2210", "127.0.0.1:2100", "127.0.0.1:9"
ADDRESS = re.compile(r"127\.0\.0\.1:\d+")

_BLOCK = re.compile(r"^(?:<!-- ([a-z ]+): (.+) -->\n)?```(\w*)\n((?s:.*?))^```$", re.MULTILINE)
_MARKS = {"", "not run", "first line not run", "exit", "file"}
_KNOWN = "|".join(map(re.escape, (GATEWAY, PRACTICE, DEAD)))
_LOCAL_URL = re.compile(rf"(?:(?:https?|z3950)://)?(?:{_KNOWN})(?:/[^@\s]*)?")
_FILE_NAME = re.compile(r"(?:file:)?[\w-]+\.(?:mrc|xml)")
_HOST = re.compile(r"://|[\w\]]:\d+")
_CURL_OPTIONS = {"-G", "-s"}
_CURL_DATA = {"-d", "--data-urlencode"}
_ZOOM_COMMANDS = re.compile(
    r"(?:search|scan|show|set (?:facets|preferredRecordSyntax|elementSetName)) .*|facets|quit"
)


class File(NamedTuple):
    name: str
    text: str


class Command(NamedTuple):
    words: list[str]
    output: str = ""
    status: int = 0


class Script(NamedTuple):
    text: str


def examples(markdown):
    """The files, commands and Python scripts of a page, in its order."""
    for mark, value, language, text in _BLOCK.findall(markdown):
        assert mark in _MARKS, f"unknown mark {mark!r}"
        if mark == "file":
            yield File(value, text)
        elif mark != "not run" and language == "python":
            yield Script(text)
        elif mark != "not run" and language in ("sh", "console"):
            *first, last = _commands(language, text)[mark == "first line not run" :]
            yield from first
            yield last._replace(status=int(value) if mark == "exit" else 0)


def _commands(language, text):
    if language == "sh":
        return [Command(shlex.split(line, comments=True)) for line in text.splitlines()]
    before, *parts = re.split(r"^\$ (.*)\n", text, flags=re.MULTILINE)
    assert not before, f"a console block begins with `$ `: {text}"
    pairs = zip(parts[::2], parts[1::2], strict=True)
    return [Command(shlex.split(line), output) for line, output in pairs]


def shows(shown, printed):
    """Whether a command printed what the page shows, but for `...`, times and trailing blanks."""

    def plain(text):
        return re.sub(r"\d+ ms\b", "0 ms", re.sub(r" +$", "", text, flags=re.MULTILINE))

    parts = re.split(r"^\.\.\.\n|\.\.\.", plain(shown).strip(), flags=re.MULTILINE)
    pattern = ".*".join(map(re.escape, parts))
    return bool(re.fullmatch(pattern + r"\n?", plain(printed).strip() + "\n", re.DOTALL))


def stays_on_loopback(example):
    """Whether an example can reach only the three addresses above. In doubt it is refused."""
    if isinstance(example, File):
        return not example.name.endswith(".toml") or _local_settings(tomllib.loads(example.text))
    if isinstance(example, Script):
        sources = re.findall(r"\bsearch(?:_async)?\(\s*\"?([^\",]*)", example.text)
        imports = set(re.findall(r"^\s*(?:from|import) (\w+)", example.text, re.MULTILINE))
        return (
            imports <= {"crosswalks", "gateway"}
            and all(map(_LOCAL_URL.fullmatch, sources))
            and not _HOST.search(_LOCAL_URL.sub("", example.text))
        )
    program, *arguments = example.words
    check = {"tarjoman": _local_tarjoman, "curl": _local_curl, "zoomsh": _local_zoomsh}.get(program)
    return check(arguments) if check else program == "cat"


def _local_settings(settings):
    targets = settings.get("targets", {}).values()
    return set(settings) <= {"targets", "databases"} and all(
        set(target) == {"url"} and _local_source(target["url"]) for target in targets
    )


def _local_source(word):
    return bool(_LOCAL_URL.fullmatch(word) or _FILE_NAME.fullmatch(word))


def _local_tarjoman(arguments):
    command, *rest = arguments
    if any(word.startswith(("--proxy", "--config", "-c")) for word in rest):
        return False
    if any(_HOST.search(word) and not _LOCAL_URL.fullmatch(word) for word in rest):
        return False
    if command in ("init", "probe"):  # a bare word is a preset or a host, and no word is `loc`
        return bool(rest) and all(map(_local_source, rest))
    if command in ("search", "lookup"):
        is_database = rest[0].isalnum() and rest[0] not in presets.names()
        return is_database or _local_source(rest[0])
    return command in ("check", "convert", "demo", "presets", "serve")


def _local_curl(arguments):
    words = iter(arguments)
    for word in words:
        if word in _CURL_DATA:
            next(words)
        elif word not in _CURL_OPTIONS and not _LOCAL_URL.fullmatch(word):
            return False
    return True


def _local_zoomsh(arguments):
    return all(
        _ZOOM_COMMANDS.fullmatch(word) or _LOCAL_URL.fullmatch(word.removeprefix("connect "))
        for word in arguments
    )
