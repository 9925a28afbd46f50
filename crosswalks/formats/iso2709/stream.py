"""The records of an ISO 2709 file, including one that is damaged.

The length in a leader is too often wrong to go by, so the file is cut into frames at its record
terminators. Two frames are rejoined if the terminator between them was part of a record's text, and
a frame is split at each further leader in it, where a record has lost its terminator.
"""

import re
from collections.abc import Iterator
from itertools import islice

from crosswalks.charsets import detect
from crosswalks.charsets.guess import prevailing
from crosswalks.errors import RecordError
from crosswalks.flavour import AUTO
from crosswalks.formats import iso2709
from crosswalks.formats.iso2709.directory import FIELD_END, MAX_RECORD, RECORD_END
from crosswalks.formats.stream_types import MAX_RECORD_BYTES, Chunks, CutShort, Results

_SEARCH_AFTER_BYTES = 2 * MAX_RECORD
_SAMPLE_RECORDS = 20
_LEADER = re.compile(rb"\d{5}[a-z ][ -~]{4}[ \d]{2}(?P<base>\d{5})[ -~]{3}45..\w{3}\d{9}")
_DIRECTORY_END = re.compile(rb"(?:\w{3}\d{9}){2}\x1e")
BLANK = iso2709.PADDING + b" "


def recognises(head: bytes) -> bool:
    """Whether a file's start holds a leader or a directory. Terminators alone prove nothing."""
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
        for data in _split_at_leaders(frame.lstrip(iso2709.PADDING)):
            likely = neighbours.charset_for(data) if neighbours else ""
            try:
                yield iso2709.read(data, flavour, charset, likely)
            except RecordError as error:
                # Text after the last record, such as an exporter's count, begins with no length.
                is_cut = not data.endswith(RECORD_END) and data[:5].isdigit()
                yield CutShort(str(error)) if is_cut else error


class _Neighbours:
    """The prevailing character set of a file, judged from its first records in a legacy set."""

    def __init__(self, head: bytes) -> None:
        frames = (each.lstrip(iso2709.PADDING) + RECORD_END for each in head.split(RECORD_END)[:-1])
        self._sample = list(islice(filter(_needs_guessing, frames), _SAMPLE_RECORDS))
        self._charset = prevailing(self._sample)

    def charset_for(self, data: bytes) -> str:
        if (
            len(self._sample) < _SAMPLE_RECORDS
            and _needs_guessing(data)
            and data not in self._sample
        ):
            self._sample.append(data)
            self._charset = prevailing(self._sample)
        return self._charset


def _needs_guessing(data: bytes) -> bool:
    """Whether the record is in a legacy set that no MARC-8 escape sequence identifies."""
    return not data.isascii() and not detect.is_utf8(data) and b"\x1b" not in data


def _frames(chunks: Chunks) -> Iterator[bytes | RecordError]:
    """The bytes up to each record terminator, or an error for a run too long to be a record."""
    pending = b""
    skipping = False
    search_after = _SEARCH_AFTER_BYTES
    for chunk in chunks:
        *frames, pending = (pending + chunk).split(RECORD_END)
        for frame in frames:
            if not skipping and frame.strip(BLANK):
                yield frame + RECORD_END
            skipping = False
        if len(pending) > search_after:  # Perhaps the file has no record terminators at all.
            *whole, pending = _split_at_leaders(pending)
            yield from whole
            search_after = max(_SEARCH_AFTER_BYTES, 2 * len(pending))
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


def _split_at_leaders(frame: bytes) -> list[bytes]:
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
