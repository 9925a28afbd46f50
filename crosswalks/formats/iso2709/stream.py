"""The records of an ISO 2709 file, whatever lies between them and whatever they lack."""

import re
from collections.abc import Iterator
from itertools import islice

from crosswalks.charsets import detect
from crosswalks.charsets.guess import prevailing
from crosswalks.errors import RecordError
from crosswalks.flavour import AUTO
from crosswalks.formats import iso2709
from crosswalks.formats.iso2709.directory import FIELD_END, MAX_RECORD, RECORD_END
from crosswalks.formats.stream_types import MAX_RECORD_BYTES, Chunks, Results

_PATIENCE = 2 * MAX_RECORD
_ENOUGH = 20
_LEADER = re.compile(rb"\d{5}[a-z ][ -~]{4}[ \d]{2}(?P<base>\d{5})[ -~]{3}45..\w{3}\d{9}")
_DIRECTORY_END = re.compile(rb"(?:\w{3}\d{9}){2}\x1e")
BLANK = iso2709.PADDING + b" "


def recognises(head: bytes) -> bool:
    """Whether a file's start holds a leader or a directory. Any binary file holds terminators."""
    if head.lstrip(BLANK)[:5].isdigit() and FIELD_END in head:
        return True
    return bool(_LEADER.search(head) or _DIRECTORY_END.search(head))


def read(head: bytes, chunks: Chunks, flavour: str, charset: str) -> Results:
    """The records of a file, of which `head` is the start."""
    neighbours = _Neighbours(head) if charset == AUTO else None
    for frame in _rejoined(_frames(chunks)):
        if isinstance(frame, RecordError):
            yield frame
            continue
        for data in _unglue(frame.lstrip(iso2709.PADDING)):
            likely = neighbours.charset_for(data) if neighbours else ""
            try:
                yield iso2709.read(data, flavour, charset, likely)
            except RecordError as error:
                yield error


class _Neighbours:
    """The set of the first few records that are not UTF-8, however far into the file they lie."""

    def __init__(self, head: bytes) -> None:
        frames = (each.lstrip(iso2709.PADDING) + RECORD_END for each in head.split(RECORD_END)[:-1])
        self._foreign = list(islice(filter(_is_foreign, frames), _ENOUGH))
        self._charset = prevailing(self._foreign)

    def charset_for(self, data: bytes) -> str:
        if len(self._foreign) < _ENOUGH and _is_foreign(data) and data not in self._foreign:
            self._foreign.append(data)
            self._charset = prevailing(self._foreign)
        return self._charset


def _is_foreign(data: bytes) -> bool:
    """Escape sequences tell MARC-8 without any help, and say nothing of other records."""
    return not data.isascii() and not detect.is_utf8(data) and b"\x1b" not in data


def _frames(chunks: Chunks) -> Iterator[bytes | RecordError]:
    """What lies between record terminators. The leader's length is too often wrong to go by."""
    pending = b""
    skipping = False
    patience = _PATIENCE
    for chunk in chunks:
        *frames, pending = (pending + chunk).split(RECORD_END)
        for frame in frames:
            if not skipping and frame.strip(BLANK):
                yield frame + RECORD_END
            skipping = False
        if len(pending) > patience:  # Perhaps the file has no record terminators at all.
            *whole, pending = _unglue(pending)
            yield from whole
            patience = max(_PATIENCE, 2 * len(pending))
        if len(pending) > MAX_RECORD_BYTES:
            if not skipping:
                yield RecordError(f"no record terminator in {MAX_RECORD_BYTES:,} bytes")
            pending, skipping = b"", True
    if not skipping and pending.strip(BLANK):
        yield pending


def _rejoined(frames: Iterator[bytes | RecordError]) -> Iterator[bytes | RecordError]:
    """Put together again a record that has a record terminator in its text."""
    held = b""
    for frame in frames:
        if held:
            if isinstance(frame, bytes) and _has_true_length(held + frame):
                frame = held + frame
            else:
                yield held
            held = b""
        if isinstance(frame, bytes) and not frame.endswith(FIELD_END + RECORD_END):
            held = frame.lstrip(iso2709.PADDING)
        else:
            yield frame
    if held:
        yield held


def _has_true_length(frame: bytes) -> bool:
    return frame[:5] == b"%05d" % len(frame)


def _unglue(frame: bytes) -> list[bytes]:
    """Separate the records that follow one which lost its end, or follow other text."""
    if _has_true_length(frame):
        return [frame]
    starts = [0]
    for found in _LEADER.finditer(frame, 1):
        at = found.start()
        if frame.find(FIELD_END, at, at + MAX_RECORD) == at + int(found["base"]) - 1:
            starts.append(at)
    parts = [frame[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]
    return [part for part in parts if part.strip(BLANK)] or [b""]
