"""The records of an ISO 2709 file, including one that is damaged.

The length in a leader is too often wrong to go by, so the file is cut into frames at its record
terminators. Two frames are rejoined if the terminator between them was part of a record's text, and
a frame is split at each further leader in it, where a record has lost its terminator.
"""

import re
from collections.abc import Iterator

from crosswalks.charsets import UTF8, canonical, detect
from crosswalks.charsets.neighbours import Neighbours
from crosswalks.errors import RecordError
from crosswalks.flavour import AUTO
from crosswalks.formats import iso2709
from crosswalks.formats.iso2709.directory import MAX_RECORD
from crosswalks.formats.iso2709.record import EBCDIC_LEADER, IN_EBCDIC, LOOK_AHEAD, pieces_together
from crosswalks.formats.pieces import Deferred, Pieces, finished
from crosswalks.formats.stream_types import MAX_RECORD_BYTES, Chunks, CutShort, NotMarc
from crosswalks.record import FIELD_END, RECORD_END, Record

_SEARCH_AFTER_BYTES = 2 * MAX_RECORD
_LOOK_AHEAD_BYTES = 512 * 1024
_LEADER = re.compile(rb"\d{5}[a-z ][ -~]{4}[ \d]{2}(?P<base>\d{5})[ -~]{3}45..\w{3}\d{9}")
_DIRECTORY_END = re.compile(rb"(?:\w{3}\d{9}){2}\x1e")
BLANK = iso2709.PADDING + b" "


def recognises(head: bytes) -> bool:
    """Whether a file's start holds a leader or a directory. Terminators alone prove nothing."""
    if head.lstrip(BLANK)[:5].isdigit() and FIELD_END in head:
        return True
    return bool(EBCDIC_LEADER.match(head) or _LEADER.search(head) or _DIRECTORY_END.search(head))


def read(head: bytes, chunks: Chunks, flavour: str, charset: str) -> Pieces:
    """The records of a file, of which `head` is the start."""
    if EBCDIC_LEADER.match(head):
        raise NotMarc(IN_EBCDIC)
    neighbours = Neighbours()
    may_guess = charset == AUTO or canonical(charset) == UTF8
    for batch in _batches(_records(chunks), looks_ahead=charset == AUTO):
        guessed = _needing_neighbours(batch, neighbours) if may_guess else {}
        together = pieces_together(list(guessed.values()), flavour, charset, neighbours)
        results = dict(zip(guessed, together, strict=True))
        for at, data in enumerate(batch):
            if isinstance(data, RecordError):
                yield data
            elif at not in results:
                yield Deferred(_read_alone, (data, flavour, charset), len(data))
            elif data.endswith(RECORD_END):
                yield results[at]
            else:
                (result,) = finished([results[at]])
                yield _noting_a_cut(result, data) if isinstance(result, RecordError) else result


def _needing_neighbours(
    batch: list[bytes | RecordError], neighbours: Neighbours
) -> dict[int, bytes]:
    """The records whose character set the others may decide, by their places in the batch.

    Among records in another set, a few characters that are valid UTF-8 may be so by chance.
    """
    found = {
        at: data for at, data in enumerate(batch) if isinstance(data, bytes) and not data.isascii()
    }
    return found if neighbours or not all(map(detect.is_utf8, found.values())) else {}


def _read_alone(data: bytes, flavour: str, charset: str) -> Record:
    try:
        return iso2709.read(data, flavour, charset)
    except RecordError as error:
        raise _noting_a_cut(error, data) from None


def _noting_a_cut(error: RecordError, data: bytes) -> RecordError:
    """Text after the last record, such as an exporter's count, begins with no length."""
    is_cut = type(error) is RecordError and not data.endswith(RECORD_END) and data[:5].isdigit()
    return CutShort(str(error)) if is_cut else error


def _records(chunks: Chunks) -> Iterator[bytes | RecordError]:
    for frame in _rejoined(_frames(chunks)):
        if isinstance(frame, RecordError):
            yield frame
        else:
            yield from _split_at_leaders(frame.lstrip(iso2709.PADDING))


def _batches(
    records: Iterator[bytes | RecordError], looks_ahead: bool
) -> Iterator[list[bytes | RecordError]]:
    """The records one at a time, but one that is not UTF-8 together with some that follow it."""
    batch: list[bytes | RecordError] = []
    legacy = size = 0
    try:
        for each in records:
            batch.append(each)
            size += len(each) if isinstance(each, bytes) else _LOOK_AHEAD_BYTES // 100
            legacy += looks_ahead and isinstance(each, bytes) and not detect.is_utf8(each)
            if not 0 < legacy < LOOK_AHEAD or size > _LOOK_AHEAD_BYTES:
                yield batch
                batch, legacy, size = [], 0, 0
    except RecordError:  # The file cannot be read further, but these records are whole.
        yield batch
        raise
    yield batch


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
