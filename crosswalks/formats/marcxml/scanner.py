"""Cutting the records out of XML text that arrives in chunks, without parsing it.

The elements sought have ranks. One that begins inside another takes its place, unless that has a
higher rank: so the MARC `record` is found in an SRU `record`, and that keeps the MODS inside it.
"""

import re
from collections.abc import Iterator

from crosswalks.formats.stream_types import MAX_RECORD_BYTES, Chunks, CutShort

PREFIX = rb"(?:[\w.-]++:)?"
RECORDS = ("record", "recorddata")
PERHAPS_RECORDS = ("metadata", "description")
"""Dublin Core has no wrapper of its own, and is often in one of these."""

_RANKS = {"diagnostic": 0, **dict.fromkeys(PERHAPS_RECORDS, 1), "dc": 2, "qualifieddc": 2}
_RANKS |= {"mods": 3, "mets": 4, **dict.fromkeys(RECORDS, 5)}
_TOKEN = re.compile(
    rb"<(?:(?P<hidden>!--|!\[CDATA\[)|(?P<end>/)?%b(?P<name>(?i:record|recordData|diagnostic)"
    rb"|mods|mets|metadata|dc|qualifieddc|Description)(?:\s[^<>]*)?(?<!/)>)" % PREFIX
)
_HIDDEN_END = {b"!--": b"-->", b"![CDATA[": b"]]>"}
_HAS_FIELDS = re.compile(rb"<%b(?:leader|controlfield|datafield)[\s>]" % PREFIX, re.IGNORECASE)
_LOOK_BACK = 4096
_LARGEST_METS = MAX_RECORD_BYTES // 2
"""A larger one is taken for a collection, and each description in it for a record."""


def elements(chunks: Chunks) -> Iterator[tuple[str, bytes]]:
    """Each element that is sought, with its name in lower case. Raises CutShort.

    A record that lacks a tag is `broken`. Last comes the text's `ending`, unless it is broken.
    """
    scanner = _Scanner()
    for chunk in chunks:
        yield from scanner.feed(chunk)
        if len(scanner.text) > _LARGEST_METS and scanner.name == "mets":
            yield from scanner.look_inside()
        if len(scanner.text) > MAX_RECORD_BYTES:
            raise CutShort(f"an XML element runs on for over {MAX_RECORD_BYTES:,} bytes")
    is_whole = not scanner.name or scanner.name in PERHAPS_RECORDS
    yield ("ending" if is_whole else "broken"), scanner.text


class _Scanner:
    """`text` holds the element that is open, or else a little of the text already searched."""

    def __init__(self) -> None:
        self.text = b""
        self.name = ""
        """Of the element that is open, if one is."""
        self._start = 0
        self._searched = 0
        self._depth = 0
        self._is_in_marc_mets = False
        """Whether this is the rest of a METS document that has given a MARC record."""

    def feed(self, chunk: bytes) -> Iterator[tuple[str, bytes]]:
        self._discard_searched()
        self.text += chunk
        while token := _TOKEN.search(self.text, self._searched):
            if not token["hidden"]:
                name = token["name"].decode().lower()
                yield from (self._closing if token["end"] else self._opening)(name, token)
                self._searched = token.end()
            elif (end := self.text.find(_HIDDEN_END[token["hidden"]], token.end())) >= 0:
                self._searched = end
            else:
                self._searched = token.start()
                return
        self._searched = max(self._searched, len(self.text) - _LOOK_BACK)

    def look_inside(self) -> Iterator[tuple[str, bytes]]:
        """Give up the element that is open, and search its content."""
        self.name, self._searched = "", self._start + 1
        return self.feed(b"")

    def _discard_searched(self) -> None:
        done = self._start if self.name else max(0, self._searched - _LOOK_BACK)
        self.text = self.text[done:]
        self._searched -= done
        self._start = 0

    def _opening(self, name: str, token: re.Match[bytes]) -> Iterator[tuple[str, bytes]]:
        if name in RECORDS:
            yield from self._stray_fields(token)
            self._is_in_marc_mets |= self.name == "mets"
        elif self._is_in_marc_mets and name != "mets":
            return
        elif name == self.name and name in PERHAPS_RECORDS:
            self._depth += 1
            return
        elif self.name and _RANKS[name] < _RANKS[self.name]:
            return
        elif name == self.name and name != "diagnostic":
            yield "broken", b""
        self.name, self._start, self._depth = name, token.start(), 0

    def _closing(self, name: str, token: re.Match[bytes]) -> Iterator[tuple[str, bytes]]:
        self._is_in_marc_mets &= name != "mets"
        if name == self.name and self._depth:
            self._depth -= 1
        elif name == self.name:
            yield name, self.text[self._start : token.end()]
            self.name = ""
        elif not self.name and name in RECORDS:
            yield from self._stray_fields(token)

    def _stray_fields(self, token: re.Match[bytes]) -> Iterator[tuple[str, bytes]]:
        if _HAS_FIELDS.search(
            self.text, self._start if self.name else self._searched, token.start()
        ):
            yield "broken", b""
