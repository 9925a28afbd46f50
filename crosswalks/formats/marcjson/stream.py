"""The records of a MARC-in-JSON file: an array, one to a line, or one after another."""

import codecs
import json
import re
from collections.abc import Iterator

from crosswalks.charsets import UTF8, detect
from crosswalks.charsets.guess import Clues
from crosswalks.charsets.neighbours import Neighbours
from crosswalks.errors import RecordError
from crosswalks.formats.marcjson import record as marcjson
from crosswalks.formats.pieces import Deferred, Pieces
from crosswalks.formats.repair import with_notes
from crosswalks.formats.stream_types import MAX_RECORD_BYTES, Chunks, CutShort
from crosswalks.record import Record

_BETWEEN = re.compile(r"[\s,\[\]\ufeff\x1a]*")
_NEXT_RECORD = re.compile(r'\{\s*"(?:leader|fields)"\s*:')
_DECODER = json.JSONDecoder(strict=False)
_KEEP_BYTES = "surrogateescape"
_JSON_TIMES_LARGER = 2


def read(head: bytes, chunks: Chunks, flavour: str, charset: str) -> Pieces:
    """The records of a file, of which `head` is the start."""
    clues = Clues(usual="cp1252", neighbours=Neighbours())
    for found in _values(codecs.iterdecode(chunks, UTF8, _KEEP_BYTES)):
        try:
            yield (
                found if isinstance(found, RecordError) else _record(found, flavour, charset, clues)
            )
        except RecordError as error:
            yield error


def _record(text: str, flavour: str, charset: str, clues: Clues) -> Record | Deferred:
    data = text.encode(errors=_KEEP_BYTES)
    if detect.is_plain_utf8(data):
        return Deferred(_read_text, (text, flavour), len(data) // _JSON_TIMES_LARGER)
    text, notes = detect.decode_text(data, charset, UTF8, clues)
    return with_notes(_read_text(text, flavour), notes)


def _read_text(text: str, flavour: str) -> Record:
    """Parsing the text again costs less than sending its values to another process."""
    try:
        value = _DECODER.decode(text)
    except (ValueError, RecursionError) as error:
        raise RecordError(f"not well-formed JSON: {error}") from None
    return marcjson.read_object(value, flavour)


def _values(texts: Iterator[str]) -> Iterator[str | RecordError]:
    """The text of each value. After a fault, reading goes on at the next record."""
    text, at, ended, unclosed = "", 0, False, 0
    while True:
        if between := _BETWEEN.match(text, at):
            at = between.end()
            unclosed += between[0].count("[") - between[0].count("]")
        if ended and at == len(text):
            break
        try:
            _, end = _DECODER.raw_decode(text, at)
        except (ValueError, RecursionError) as error:
            following = _NEXT_RECORD.search(text, at + 1)
            if following or ended or len(text) - at > MAX_RECORD_BYTES:
                rest = "" if following else "; no later record was found"
                cause = getattr(error, "msg", "too deep")
                yield (RecordError if following else CutShort)(
                    f"not well-formed JSON: {cause}{rest}"
                )
                if not following:
                    return
                at = following.start()
            else:
                more = next(texts, None)
                text, at, ended = text[at:] + (more or ""), 0, more is None
        else:
            yield text[at:end]
            at = end
    if unclosed > 0:
        yield CutShort("the file is cut short: it has no ], so records may be missing")
