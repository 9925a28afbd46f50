"""A target's reply as an SRU response element, in bounded memory and without holding up others.

A tree takes up to thirty times the bytes that it is made from. A large reply is therefore parsed
a piece at a time, and each record is handed over and dropped as soon as it is whole.
"""

import asyncio
import re
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import suppress
from typing import Any

from lxml import etree
from lxml.etree import _Element as Element

from adapters.sru.encoding import Encoding, Part, needs_no_decoding
from adapters.sru.protocol import local_name
from crosswalks.errors import RecordError, TargetError
from crosswalks.formats import safe_xml

Take = Callable[[Element, Sequence[Part]], None]
"""Is given each `<recordData>` of a large or recoded reply, and the notes on decoding it.

The element is then emptied.
"""

MOST_NODES = 300_000
"""Elements and attributes held at once: about 50 MB, several times the largest MARC record."""

_PARSED_AT_ONCE = 256 * 1024
_PIECE = 64 * 1024
_PIECES_BETWEEN_COUNTS = 8
_ROOTS = ("searchRetrieveResponse", "scanResponse", "explainResponse", "diagnostics", "diagnostic")
_WATCHED = ["{*}" + name for name in (*_ROOTS, "Envelope", "recordData")]
_CONTROLS = bytes(set(range(0x20)) - set(b"\t\n\r"))
_HTML = re.compile(rb"<!doctype html|<html", re.IGNORECASE)
_TITLE = re.compile(rb"<title>([^<]{1,120})<", re.IGNORECASE)
_HEAD_BYTES = 2048
_LONGEST_TEXT = 300


async def response_element(body: bytes, encoding: Encoding, take: Take | None = None) -> Element:
    """Return the SRU response in a body, or raise a `TargetError` that says what it is instead."""
    if not body or body.isspace():
        raise TargetError("the target's reply is empty")
    try:
        root = await _parse(body, encoding, take)
    except (RecordError, etree.XMLSyntaxError) as error:
        raise _not_sru(body, f"the target's reply cannot be read: {error}") from None
    if local_name(root.tag) == "Envelope":
        inner = root.find("{*}Body/*")
        root = root if inner is None else inner
    name = local_name(root.tag)
    if name == "Fault":
        reason = text_of(root, "faultstring") or text_of(root, "Reason/{*}Text")
        raise TargetError(f"the target sent a SOAP fault: {reason}")
    if name not in _ROOTS:
        raise _not_sru(body, f"the target's reply is <{name[:40]}>, not an SRU response")
    return root


def text_of(parent: Element, name: str) -> str:
    """A child's text as one short line."""
    return " ".join((parent.findtext("{*}" + name) or "")[:_LONGEST_TEXT].split())


async def _parse(body: bytes, encoding: Encoding, take: Take | None) -> Element:
    """Parse a small reply at once. A large or damaged one is parsed, and mended, in pieces."""
    if len(body) <= _PARSED_AT_ONCE and encoding.declares_utf8 and needs_no_decoding(body):
        with suppress(RecordError):
            return safe_xml.parse(body)
    parser: Any = etree.XMLPullParser(events=("start", "end"), tag=_WATCHED, **safe_xml.SAFE)
    seen, number = None, 0
    since_record: list[Part] = []
    async for parts in _pieces(body, encoding):
        for part in parts:
            parser.feed(part.data)
            if part.notes or part.error:
                since_record.append(part._replace(data=b""))
            for event, element in parser.read_events():
                if seen is None:
                    seen = element
                    safe_xml.refuse_entities(element)
                if take and event == "end" and _is_record_data(element):
                    take(element, since_record)
                    element.clear()
                    since_record = []
        number += 1
        if number % _PIECES_BETWEEN_COUNTS == 0:
            _check_nodes(seen)
        await asyncio.sleep(0)
    root: Element = parser.close()
    return root


def _is_record_data(element: Element) -> bool:
    return local_name(element.tag) == "recordData" and not any(
        True for _ in element.iterancestors("{*}recordData")
    )


def _check_nodes(seen: Any) -> None:
    if seen is None:
        raise RecordError("it does not begin as an SRU response")
    if seen.xpath("count(//*) + count(//@*)") > MOST_NODES:
        raise RecordError(f"one part of it has over {MOST_NODES} elements and attributes")


async def _pieces(body: bytes, encoding: Encoding) -> AsyncIterator[list[Part]]:
    """The body as sound UTF-8, so that one record's stray bytes do not cost the whole page."""
    if body.startswith(safe_xml.WIDE):
        for at in range(0, len(body), _PIECE):
            yield [Part(body[at : at + _PIECE])]
        return
    start = encoding.start
    while start < len(body):
        end = _piece_end(body, start)
        piece, start = body[start:end], end
        if needs_no_decoding(piece):
            parts = [Part(piece)]
        else:
            parts = await asyncio.to_thread(encoding.parts, piece)
        yield [part._replace(data=_without_controls(part.data)) for part in parts]


def _without_controls(data: bytes) -> bytes:
    is_sound = b"&#" not in data and len(data.translate(None, _CONTROLS)) == len(data)
    return data if is_sound else safe_xml.blank_controls(data)[0]


def _piece_end(body: bytes, start: int) -> int:
    """Return where to cut: before a tag if there is one, or else between two characters."""
    end = start + _PIECE
    if end >= len(body):
        return len(body)
    if (tag := body.rfind(b"<", start + 1, end)) > 0:
        return tag
    return next((at for at in range(end, end - 4, -1) if body[at] & 0xC0 != 0x80), end)


def _not_sru(body: bytes, otherwise: str) -> TargetError:
    head = body[:_HEAD_BYTES]
    if not _HTML.search(head):
        return TargetError(otherwise)
    title = _TITLE.search(head)
    named = f" ({' '.join(title[1].decode(errors='replace').split())})" if title else ""
    return TargetError(f"the target sent an HTML page{named}, not an SRU response")
