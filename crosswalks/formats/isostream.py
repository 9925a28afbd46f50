"""The records of an ISO 2709 file, whatever lies between them and whatever they lack."""

import re
from collections.abc import Iterator

from crosswalks.charsets import detect
from crosswalks.charsets.guess import guess
from crosswalks.errors import RecordError
from crosswalks.flavour import AUTO
from crosswalks.formats import iso2709
from crosswalks.formats.directory import FIELD_END, MAX_RECORD, RECORD_END
from crosswalks.formats.reading import MAX_RECORD_BYTES, Chunks, Results

_PATIENCE = 2 * MAX_RECORD
LEADER = re.compile(rb"\d{5}[a-z ][ -~]{4}[ \d]{2}(?P<base>\d{5})[ -~]{3}45..\w{3}\d{9}")
BLANK = iso2709.PADDING + b" "


def read(head: bytes, chunks: Chunks, flavour: str, charset: str) -> Results:
    """The records of a file, of which `head` is the start."""
    likely = _prevailing(head, charset)
    for frame in _rejoined(_frames(chunks)):
        if isinstance(frame, RecordError):
            yield frame
            continue
        for data in _unglue(frame.lstrip(iso2709.PADDING)):
            try:
                yield iso2709.read(data, flavour, charset, likely)
            except RecordError as error:
                yield error


def _prevailing(head: bytes, charset: str) -> str:
    """The set that the file's first records are in, if it is not UTF-8."""
    if charset != AUTO:
        return ""
    foreign = [each for each in head.split(RECORD_END)[:-1] if not detect.is_utf8(each)]
    return guess(b"".join(foreign)) if len(foreign) > 1 and b"\x1b" not in head else ""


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
    for found in LEADER.finditer(frame, 1):
        at = found.start()
        if frame.find(FIELD_END, at, at + MAX_RECORD) == at + int(found["base"]) - 1:
            starts.append(at)
    parts = [frame[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]
    return [part for part in parts if part.strip(BLANK)] or [b""]
