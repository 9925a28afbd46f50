"""Finding the character set of a record's bytes, and decoding them.

Records often declare the wrong set, so the evidence is taken in this order. Valid UTF-8 beyond
ASCII is UTF-8, since other sets hardly ever produce it. Next comes a set that the user named, then
MARC-8's escape sequences, then UTF-8 with some damage. Otherwise `guess` scores the other sets,
and the record's label is only one of its clues. A note tells of any reading that differs from the
label or is doubtful, and of any byte that could not be read.
"""

import functools
import re
from typing import NamedTuple

from crosswalks import charsets
from crosswalks.charsets import LATIN1, MARC8, UTF8, candidates, plausibility, references
from crosswalks.charsets.guess import ADVICE, NO_CLUES, Clues, Guess, guess
from crosswalks.errors import UnknownCharset
from crosswalks.record import Note, Record

AUTO = "auto"

_MARC8_ESCAPE = re.compile(rb"\x1b(?:[gbps]|\$[,)-]?1|[(,)-]!?[BENQS234])")
TWICE_ENCODED_SIGN = re.compile(
    rb"\xc3[\x82-\xb4](?:\xc2[\x80-\xbf]|\xc5[\x92\x93\xa0\xa1\xb8\xbd\xbe]|\xc6\x92|\xcb|\xe2)"
)
_TWICE_ENCODED = re.compile(rb"[\x00-\x7f]*+" + TWICE_ENCODED_SIGN.pattern)
_WINDOWS_SIGNS = {
    ord(sign): byte
    for byte in range(0x80, 0xA0)
    if (sign := bytes([byte]).decode("cp1252", "ignore"))
}
_LONG_UTF8_RUN = re.compile(rb"(?:[\xc2-\xdf][\x80-\xbf]){5}")
_TWICE_ENCODED_EVIDENCE = re.compile("[Â-ÅÌÍÐÑØÙâ]|[^\x00-\x7f]{3}")
"""A lone `É»` is valid UTF-8 by chance. These first bytes, or a longer run, are not."""
_CLEAR_MARGIN = 4.0
_MOST_CHANCE_CHARACTERS = 3
_MOST_CHANCE_SEQUENCES = 8
_COMMON_CHARACTER = 8.6
_READ_AS = re.compile(r"read as (\S+),")
_DOUBT = "the character set is uncertain: "


class Decoded(NamedTuple):
    text: str
    notes: tuple[Note, ...] = ()


def is_plain_utf8(data: bytes) -> bool:
    """Whether the bytes are valid UTF-8 with no sign of MARC-8 or of being encoded twice."""
    if data.isascii():
        return b"\x1b" not in data
    return is_utf8(data) and not _may_be_twice_encoded(data)


def _may_be_twice_encoded(data: bytes) -> bool:
    # If the whole is encoded twice, so is the first character that is not ASCII.
    return b"\xc3" in data and bool(_TWICE_ENCODED.match(data))


def decode(
    data: bytes, named: str = AUTO, label: str | None = None, clues: Clues = NO_CLUES
) -> Decoded:
    """Decode an ISO 2709 record's fields, which outside Unicode may hold character references.

    `named` is the set that the user named, and `label` the one that the record declares.
    Raises UnknownCharset.
    """
    decoded = decode_text(data, named, label, clues)
    if "&#x" not in decoded.text:
        return decoded
    is_unicode = UTF8 in (named, label) and b"\x1b" not in data if data.isascii() else is_utf8(data)
    return decoded if is_unicode else decoded._replace(text=references.expand(decoded.text))


def decode_text(data: bytes, named: str, label: str | None, clues: Clues = NO_CLUES) -> Decoded:
    """As `decode`, but character references are left as they are."""
    if named != AUTO:
        named = label = charsets.canonical(named)
    if data.isascii():
        if named not in (AUTO, UTF8):
            return _decode_as(data, named, label)
        if _MARC8_ESCAPE.search(data):
            return _decode_as(data, MARC8, label)
        return Decoded(data.decode())
    if is_utf8(data) and not _is_utf8_by_chance(data, named):
        suspect = named == AUTO and _may_be_twice_encoded(data)
        decoded = _repair_twice_encoded(data.decode()) if suspect else Decoded(data.decode())
        return Decoded(decoded.text, mislabelled(label) + decoded.notes)
    if named not in (AUTO, UTF8):
        return _decode_as(data, named, label)
    if _MARC8_ESCAPE.search(data):
        return _decode_as(data, MARC8, label)
    if _is_mostly_utf8(data):
        return _decode_mixed(data, label, clues)
    found = clues.guessed or guess(data, None if label == UTF8 else label, clues)
    text, notes = _decode_as(data, found.charset, label)
    if found.doubt:  # That note names the set too.
        notes = (*_doubts(found), *(note for note in notes if note.kind != "guessed"))
    return Decoded(text, notes)


def without_neighbours(data: bytes, label: str | None, clues: Clues) -> Clues | None:
    """Clues with which `decode` gives later, in any process, what it would give now.

    This is for when no set is named. `None` if the bytes mix sets. Raises UnknownCharset.
    """
    if needs_guessing(data):
        return Clues(guessed=guess(data, None if label == UTF8 else label, clues))
    return NO_CLUES if is_utf8(data) or _MARC8_ESCAPE.search(data) else None


def doubt_about(result: Record | Exception) -> str:
    """What to tell the user if a record's set is uncertain or unknown; otherwise nothing."""
    if isinstance(result, Record):
        return next((note.detail for note in result.notes if is_doubt(note)), "")
    return str(result) if isinstance(result, UnknownCharset) else ""


def guessed_set(record: Record) -> str:
    """The set that a record was read in, if that was a guess against its label."""
    found = (_READ_AS.match(note.detail) for note in record.notes if note.kind == "guessed")
    return next((each[1] for each in found if each), "")


def needs_guessing(data: bytes) -> bool:
    """Whether `decode` has to guess, when no set is named."""
    return not (is_utf8(data) or _MARC8_ESCAPE.search(data) or _is_mostly_utf8(data))


def _doubts(found: Guess) -> tuple[Note, ...]:
    detail = f"{_DOUBT}read as {found.charset}, but {found.doubt}; {ADVICE}"
    return (Note("guessed", "charset", detail),) if found.doubt else ()


def is_doubt(note: Note) -> bool:
    """Whether the note says that the record's letters may be wrong, which users must hear."""
    return note.tag == "charset" and note.detail.startswith(_DOUBT)


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _is_utf8_by_chance(data: bytes, named: str) -> bool:
    """Whether valid UTF-8 is really in the named set, as a word or two can be.

    The named set stands unless its reading is clearly less plausible.
    """
    return named not in (AUTO, UTF8) and reads_better_in(named, data, _CLEAR_MARGIN)


def reads_better_in(name: str, data: bytes, advantage: float = 0.0) -> bool:
    """Whether the bytes are a few characters of valid UTF-8 that make better text in this set."""
    if data.isascii() or not is_utf8(data):
        return False
    if len(set(plausibility.beyond_ascii(data.decode()))) > _MOST_CHANCE_CHARACTERS:
        return False
    return _cost(data, name) < _cost(data, UTF8) + advantage


def _cost(data: bytes, name: str) -> float:
    return plausibility.cost(candidates.reading(candidates.sample_of(data), name))


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether valid sequences are at least as many as invalid bytes, or fill a whole field.

    East Asian text has such sequences by chance, but they are few and make rare characters.
    """
    valid = data.decode(errors="ignore")
    others = plausibility.beyond_ascii(valid)
    sequences, invalid = len(others), len(data) - len(valid.encode())
    if sequences < 2:
        return False
    if sequences >= max(_MOST_CHANCE_SEQUENCES, 3 * invalid):
        return True
    if plausibility.of_characters(charsets.compose(valid)) > (
        plausibility.of_characters("a") * (len(valid) - sequences) + _COMMON_CHARACTER * sequences
    ):
        return False
    return sequences >= invalid or any(
        not field.isascii() and is_utf8(field) and _LONG_UTF8_RUN.search(field)
        for field in data.split(b"\x1e")
    )


def _decode_mixed(data: bytes, label: str | None, clues: Clues) -> Decoded:
    """UTF-8 in which a character was cut in two, or some fields were pasted in another set."""
    fields = data.split(b"\x1e")
    legacy = {field for field in fields if not is_utf8(field) and not _is_damaged_utf8(field)}
    found = guess(b"\x1e".join(sorted(legacy)), None, clues) if legacy else Guess(UTF8)
    other = found.charset
    text = "\x1e".join(
        charsets.decode(field, other if field in legacy else UTF8, "replace") for field in fields
    )
    notes = mislabelled(label)
    if legacy:
        notes += (Note("guessed", "charset", f"some fields read as {other}, the rest as utf-8"),)
    return Decoded(text, notes + _doubts(found) + unreadable(text.count("\ufffd"), UTF8))


def _is_damaged_utf8(field: bytes) -> bool:
    """Whether the field is UTF-8 but for a few bytes."""
    valid = field.decode(errors="ignore")
    lost = len(field) - len(valid.encode())
    return lost <= 2 * (len(valid) - len(valid.encode("ascii", "ignore"))) and lost <= 4


def _decode_as(data: bytes, charset: str, label: str | None) -> Decoded:
    text = charsets.decode(data, charset, "replace")
    notes: tuple[Note, ...] = ()
    if charset != label:
        said = f", though labelled {label}" if label else ", having no label"
        notes = (Note("guessed", "charset", f"read as {charset}{said}"),)
    if data.count(b"\x1e") != text.count("\x1e"):  # A cut-off character swallowed a terminator.
        text = "\x1e".join(
            charsets.decode(field, charset, "replace") for field in data.split(b"\x1e")
        )
    return Decoded(text, notes + unreadable(text.count("\ufffd"), charset))


@functools.cache
def mislabelled(label: str | None) -> tuple[Note, ...]:
    """The note for a record that is certainly UTF-8, if its label says otherwise."""
    if label in (UTF8, None):
        return ()
    return (Note("repaired", "charset", f"read as utf-8, though labelled {label}"),)


def unreadable(count: int, charset: str) -> tuple[Note, ...]:
    """The note for bytes that have no character, if there are any."""
    if not count:
        return ()
    return (Note("dropped", "charset", f"U+FFFD stands for bytes that are not {charset}: {count}"),)


def _repair_twice_encoded(text: str) -> Decoded:
    """Undo UTF-8 that was read as Latin-1 and encoded again, if that explains all of the text."""
    repaired = text
    while not repaired.isascii():
        try:
            repaired = repaired.translate(_WINDOWS_SIGNS).encode("latin-1").decode()
        except UnicodeError:
            break
    if repaired == text or not _TWICE_ENCODED_EVIDENCE.search(text):
        return Decoded(text)
    return Decoded(repaired, (Note("repaired", "charset", "UTF-8 was encoded more than once"),))


def repair_recoded_marc8(text: str) -> Decoded | None:
    """Undo MARC-8 that was taken for Latin-1 and made UTF-8, which turns München into Mèunchen."""
    try:
        data = text.encode(LATIN1)
        repaired = charsets.decode(data, MARC8)
    except UnicodeError:
        return None
    if _cost(data, LATIN1) < _cost(data, MARC8) + _CLEAR_MARGIN:
        return None
    note = Note("guessed", "charset", "read as marc8 that was wrongly recoded to utf-8")
    return Decoded(repaired, (note,))
