"""The records of a file that has a line for each field.

People edit these files, so blank lines prove little. A record begins at its leader, or where
Aleph's number changes; one without a leader begins after a blank line, where the tags start again.
A line with no tag continues the field above it. Any other text is reported as dropped.
"""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from crosswalks import flavour as flavours
from crosswalks.charsets import UTF8, detect, references
from crosswalks.charsets.guess import NO_CLUES, Clues, introduce
from crosswalks.charsets.neighbours import Neighbours
from crosswalks.errors import RecordError
from crosswalks.flavour import AUTO
from crosswalks.formats import charset_labels
from crosswalks.formats.lines.notations import LEADER, NOTATIONS, TAGGED, Notation, Pairs
from crosswalks.formats.pieces import Deferred, Pieces
from crosswalks.formats.repair import DEFAULT_LEADER, assemble, with_notes
from crosswalks.formats.stream_types import Chunks, CutShort
from crosswalks.limits import MIB
from crosswalks.record import LEADER_LENGTH, Note, Record

MOST_RECORD_BYTES = 4 * MIB
_LINE_OVERHEAD = 32
_BATCH_BYTES = 64 * 1024
"""The records that are evidence of each other's character set before any of them is decoded."""
_LENGTH_OF_008 = 40
_LINES_JUDGED = 200
_MOST_STRAY_LINES = 5
_LEADERS = (None, b"LDR", b"LEADER", b"000")
_SEPARATORS = bytes.maketrans(b"\x1d\x1e\x1f", b"   ")
_SEARCH_TOTAL = re.compile(rb"total: (?:about |at least )?\d+\s*$")
_SEARCH_HEADING = re.compile(rb"record \d+: ")
_SEARCH_FAILURE = b"not available: "
"""What `tarjoman search` prints around its records."""


def notation_of(head: bytes) -> Notation | None:
    """The notation of a file that begins so: one that is proved, and fits most of the lines."""
    lines = [line for line in map(_trimmed, head.splitlines()) if line.strip()][:_LINES_JUDGED]
    for notation in NOTATIONS:
        if any(map(notation.proof.match, lines)):
            fitting = [bool(notation.match(line)) for line in lines]
            if any(fitting) and 3 * sum(fitting) >= len(fitting) - fitting.index(True):
                return notation
    return None


def read(head: bytes, chunks: Chunks, flavour: str, charset: str) -> Pieces:
    """The records of a file, of which `head` is the start."""
    notation = notation_of(head) or TAGGED
    decoder = _Decoder(notation, flavour, charset)
    read_plain = _Decoder(notation, flavour, charset).record  # with no neighbours to carry along
    for batch in _batches(_records(_lines(chunks), notation)):
        evidence = [None if isinstance(each, RecordError) else decoder.meet(each) for each in batch]
        for each, known in zip(batch, evidence, strict=True):
            try:
                if isinstance(each, RecordError):
                    yield each
                elif known is None:
                    yield Deferred(read_plain, (each, None), each.size)
                else:
                    yield decoder.record(each, known)
            except RecordError as error:
                yield error


@dataclass(slots=True)
class _Lines:
    """One record's lines, not yet decoded."""

    number: bytes = b""
    tags: list[str] = field(default_factory=list)
    rests: list[bytes] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    size: int = 0
    has_leader: bool = False

    def ends_before(self, tag: str, number: bytes, after_gap: bool) -> bool:
        if not self.tags or number != self.number:
            return bool(self.tags)
        if tag == LEADER:
            return self.has_leader or (after_gap and not number)
        if number or not after_gap:
            return False
        if self.has_leader:
            return tag == "001" and "001" in self.tags[:3]
        return tag <= self.tags[0] and tag < self.tags[-1]

    def add(self, tag: str, rest: bytes) -> None:
        self.has_leader |= tag == LEADER
        self.size += len(rest) + _LINE_OVERHEAD
        if self.size <= MOST_RECORD_BYTES:
            self.tags.append(tag)
            self.rests.append(rest)

    def continue_field(self, line: bytes) -> None:
        self.size += len(line) + len(self.rests[-1]) // 100  # The copying counts too.
        if self.size <= MOST_RECORD_BYTES:
            self.rests[-1] = b"%b %b" % (self.rests[-1].rstrip(b" "), line.lstrip())
            note = Note("guessed", self.tags[-1], "a line with no tag was joined to this field")
            if note not in self.notes[-1:]:
                self.notes.append(note)

    def drop(self, line: bytes) -> None:
        if len(self.notes) < _MOST_STRAY_LINES or self.notes[-_MOST_STRAY_LINES].kind != "dropped":
            text = line[:200].decode(errors="replace").strip()
            self.notes.append(Note("dropped", "LDR", f"a line that is no field: {text}"))

    def finished(self) -> "_Lines | RecordError":
        if self.size > MOST_RECORD_BYTES:
            return RecordError(f"the record's lines run on for over {MOST_RECORD_BYTES:,} bytes")
        return self


def _trimmed(line: bytes) -> bytes:
    """Without a byte-order mark, which files joined together have inside, or DOS's end mark."""
    return line.removeprefix(codecs.BOM_UTF8).rstrip(b"\r\n\x1a\x00")


def _lines(chunks: Chunks) -> Iterator[bytes]:
    pending = b""
    for chunk in chunks:
        *whole, pending = (pending + chunk).translate(_SEPARATORS).splitlines(True) or [b""]
        yield from map(_trimmed, whole)
        if len(pending) > MOST_RECORD_BYTES:
            raise CutShort(f"a line runs on for over {MOST_RECORD_BYTES:,} bytes")
    yield _trimmed(pending)


def _records(lines: Iterator[bytes], notation: Notation) -> Iterator[_Lines | RecordError]:
    record, after_gap = _Lines(), True
    for line in lines:
        if not line.strip():
            after_gap = True
        elif found := notation.match(line):
            tag = LEADER if found["tag"] in _LEADERS else found["tag"].decode()
            number = found.groupdict().get("record", b"")
            if record.ends_before(tag, number, after_gap):
                yield record.finished()
                record = _Lines()
            record.number, after_gap = number, False
            record.add(tag, found["rest"])
        elif _SEARCH_HEADING.match(line):
            after_gap = True
        elif not after_gap and record.tags[-1:] not in ([], [LEADER]):
            record.continue_field(line)
        elif line.startswith(_SEARCH_FAILURE):
            if record.tags:
                yield record.finished()
                record = _Lines()
            yield RecordError(line[:300].decode(errors="replace"))
        elif _SEARCH_TOTAL.match(line) and not record.tags:
            record.notes.clear()
        else:
            record.drop(line)
    if record.tags:
        yield record.finished()


def _batches(records: Iterator[_Lines | RecordError]) -> Iterator[list[_Lines | RecordError]]:
    batch: list[_Lines | RecordError] = []
    size = 0
    try:
        for each in records:
            batch.append(each)
            size += each.size if isinstance(each, _Lines) else _BATCH_BYTES
            if size >= _BATCH_BYTES:
                yield batch
                batch, size = [], 0
    except RecordError as error:  # The records before the damage are still good.
        batch.append(error)
    yield batch


_Evidence = tuple[str | None, Clues]
"""A record's label, and what else it says of its character set."""


class _Decoder:
    """Makes records of the lines of one file."""

    def __init__(self, notation: Notation, flavour: str, charset: str) -> None:
        self._notation, self._flavour, self._charset = notation, flavour, charset
        self._neighbours = Neighbours()

    def meet(self, lines: _Lines) -> _Evidence | None:
        """Read the record's codes, unless it is plainly UTF-8, and add it to the file's sample."""
        body = _body(lines)
        if detect.is_plain_utf8(body) and b"&#x" not in body and self._charset in (AUTO, UTF8):
            return None
        leader, pairs = self._fields(lines, body.decode("latin-1"), [])
        leader = leader.ljust(LEADER_LENGTH) if leader else DEFAULT_LEADER
        flavour = flavours.settle(leader, pairs, self._flavour)[0]
        label = charset_labels.read(leader, dict(pairs).get("100", ""), flavour)
        if not detect.needs_guessing(body):
            return label, NO_CLUES
        tags = [tag.encode() for tag, _ in pairs]
        texts = [text.encode("latin-1", "replace") for _, text in pairs]
        clues = charset_labels.clues(tags, texts, flavour, self._neighbours)
        if self._charset == AUTO:
            introduce(body, None if label == UTF8 else label, clues)
        return label, clues

    def record(self, lines: _Lines, evidence: _Evidence | None) -> Record:
        """Raises RecordError."""
        body, notes = _body(lines), lines.notes
        if evidence is None:
            return assemble(*self._fields(lines, body.decode(), notes), self._flavour, notes)
        label, clues = evidence
        text, decoding = detect.decode_text(body, self._charset, label, clues)
        leader, pairs = self._fields(lines, text, notes)
        if label not in (UTF8, None):
            pairs = [(tag, references.expand(text)) for tag, text in pairs]
        return with_notes(assemble(leader, pairs, self._flavour, notes), decoding)

    def _fields(self, lines: _Lines, text: str, notes: list[Note]) -> tuple[str, Pairs]:
        rests = text.replace("\x1f", "$").split("\x1e")
        if len(rests) != len(lines.tags):
            raise RecordError(f"the record is not in {self._charset}")
        named = list(zip(lines.tags, rests, strict=True))
        pairs = self._notation.fields(named, lines.number.decode(), notes)
        leader = next((text for tag, text in pairs if tag == LEADER), "").rstrip()
        if leader.endswith("450"):  # An editor has stripped UNIMARC's last blank.
            leader += " "
        return leader, [(tag, _unpadded(tag, text)) for tag, text in pairs if tag != LEADER]


def _unpadded(tag: str, text: str) -> str:
    """Without the blanks that an editor has left after a whole 008."""
    return text[:_LENGTH_OF_008] + text[_LENGTH_OF_008:].rstrip(" ") if tag == "008" else text


def _body(lines: _Lines) -> bytes:
    """The lines with ISO 2709's separators, so that detection sees where words begin.

    After one of MARC-8's escapes, the byte of `$` may be part of a character.
    """
    body = b"\x1e".join(lines.rests)
    return body if b"\x1b" in body else body.replace(b"$", b"\x1f")
