"""Writing MARCXML and MarcXchange.

There are two paths to the same markup. The general one escapes each subfield, and notes what XML
cannot hold. The fast one joins cached markup around the bytes of a record that needs no repair, and
gives up on any other. It takes 50 µs a record in place of 230, which would add 70% to a request for
ten. pymarc's writer is as slow as the general path.
"""

import re
import string
from collections.abc import Sequence

from crosswalks import flavour as flavours
from crosswalks.charsets import UTF8
from crosswalks.formats import charset_labels, safe_xml
from crosswalks.formats.normalization import contents, normalised
from crosswalks.record import DELIMITER, IRANMARC, MARC21, UNIMARC, Field, Note, Record

MARCXML = "http://www.loc.gov/MARC21/slim"
MARCXCHANGE = "info:lc/xmlns/marcxchange-v2"

Written = tuple[bytes, tuple[Note, ...]]

_FORMAT_NAMES = {
    MARC21: "MARC21",
    UNIMARC: "UNIMARC",
    IRANMARC: "UNIMARC",
    flavours.INTERMARC: "Intermarc",
}
_split_at_codes = re.compile(rb"\x1f(.)", re.DOTALL).split
_MAX_CACHED_HEADS = 10_000
_USUAL_HEAD = re.compile(rb"(?!00)[0-9A-Za-z]{3}[ -~]{2}\x1f[0-9A-Za-z]")
_SAFE_BYTES = bytes(set(range(0x1E, 0x100)) - set(b"&<>\xef") | set(b"\t\n"))
_NOT_IN_LEADER = re.compile("[^0-9A-Za-z ]")
_PLAIN_INDICATORS = string.digits + string.ascii_lowercase + " "


class _NeedsGeneralPath(KeyError):
    """The fast path cannot write this record.

    A KeyError, since a subfield code missing from the table of markup means the same.
    """


class _Dialect(dict[bytes, bytes]):
    """One kind of markup: its prefix, and the indicators that it allows.

    It is also the fast path's cache. A key is a field's head: its tag, indicators, delimiter and
    first code. The value closes the field before and opens this one.
    """

    def __init__(self, prefix: str, indicators: str, blanks: str = "") -> None:
        self._prefix = prefix
        self._indicators = frozenset(indicators)
        self._blanks = blanks
        self._close = f"</{prefix}subfield></{prefix}datafield>".encode()
        self._control = f'<{prefix}controlfield tag="%b">%b</{prefix}controlfield>'.encode()
        self._subfields = {
            code.encode(): f'</{prefix}subfield><{prefix}subfield code="{code}">'.encode()
            for code in string.digits + string.ascii_letters
        }

    def __missing__(self, key: bytes) -> bytes:
        if not _USUAL_HEAD.fullmatch(key):
            raise _NeedsGeneralPath(key)
        text, notes = key.decode(), list[Note]()
        head = self._open(text[:3], text[3:5], notes) + f'<{self._prefix}subfield code="{text[6]}">'
        if notes:
            raise _NeedsGeneralPath(key)
        if len(self) >= _MAX_CACHED_HEADS:
            self.clear()
        markup = self[key] = self._close + head.encode()
        return markup

    def write(self, opening: str, record: Record, normalization: str) -> Written:
        notes: list[Note] = []
        try:
            content = self._fast_path(*contents(record, normalization))
        except KeyError:
            content = self._general_path(normalised(record, normalization).fields, notes)
        return b"%b%b</%brecord>" % (opening.encode(), content, self._prefix.encode()), tuple(notes)

    def _fast_path(self, tags: Sequence[bytes], body: bytes) -> bytes:
        """The markup of the fields that `normalization.contents` gives.

        Raises KeyError if the record needs the general path.
        """
        if special := body.translate(None, _SAFE_BYTES):
            if special.strip(b"&<>\xef") or b"\xef\xbf\xbe" in body or b"\xef\xbf\xbf" in body:
                raise _NeedsGeneralPath(special)
            body = body.replace(b"&", b"&amp;").replace(b"<", b"&lt;").replace(b">", b"&gt;")
        fields = body.split(b"\x1e")
        controls = []
        for tag, field in zip(tags, fields, strict=True):
            if not tag.startswith(b"00") or b"\x1f" in field:
                break
            controls.append(self._control % (tag, field))
        rest = zip(tags[len(controls) :], fields[len(controls) :], strict=True)
        data = b"".join([self[tag + field[:4]] + field[4:] for tag, field in rest])
        if not data:
            return b"".join(controls)
        if data.endswith(b"\x1f"):
            raise _NeedsGeneralPath(data[-1:])
        parts = _split_at_codes(data.removeprefix(self._close))
        parts[1::2] = map(self._subfields.__getitem__, parts[1::2])
        return b"".join([*controls, *parts, self._close])

    def _general_path(self, fields: list[Field], notes: list[Note]) -> bytes:
        """The markup of any fields, with the control fields first as both schemas require."""
        controls, others = [], []
        for field in fields:
            if field.is_control and field.text[3:4] != DELIMITER:
                text = safe_xml.escape(field.text).encode()
                controls.append(self._control % (safe_xml.attribute(field.tag).encode(), text))
                content = field.text
            else:
                others.append(self._datafield(field, notes).encode())
                content = field.text.replace(DELIMITER, "")
            if safe_xml.ILLEGAL.search(content):
                notes.append(Note("repaired", field.tag, "blanked a character that XML forbids"))
        return b"".join(controls + others)

    def _datafield(self, field: Field, notes: list[Note]) -> str:
        name = self._prefix + "subfield"
        subfields = "".join(
            f'<{name} code="{safe_xml.attribute(code)}">{safe_xml.escape(value)}</{name}>'
            for code, value in field.subfields or [("a", "")]
        )
        indicators = field.text.partition(DELIMITER)[0].ljust(2)[:2]
        return f"{self._open(field.tag, indicators, notes)}{subfields}</{self._prefix}datafield>"

    def _open(self, tag: str, indicators: str, notes: list[Note]) -> str:
        if any(each not in self._indicators and each not in self._blanks for each in indicators):
            notes.append(Note("repaired", tag, f"the indicators were {indicators!r}"))
        one, two = (
            safe_xml.attribute(each) if each in self._indicators else " " for each in indicators
        )
        return (
            f'<{self._prefix}datafield tag="{safe_xml.attribute(tag)}" ind1="{one}" ind2="{two}">'
        )


_MARC21_SLIM = _Dialect("", _PLAIN_INDICATORS, blanks="#")
_OTHER_SLIM = _Dialect("", _PLAIN_INDICATORS + "|", blanks="#")
"""The fill character is a true indicator in UNIMARC, so it stays, though the schema lacks it."""
_XCHANGE = _Dialect("mxc:", "".join(map(chr, range(0x20, 0x7F))))
"""Zotero looks for the prefix that the BnF uses."""


def _labelled(record: Record) -> tuple[Record, str]:
    """The record labelled as Unicode, and a leader whose numbers, unused in XML, are digits."""
    if record.raw is None:
        leader, fields = charset_labels.relabel(record.leader, record.fields, record.flavour, UTF8)
        record = Record(leader, _controls_first(fields), record.flavour)
    leader = record.leader
    length = leader[:5] if leader[:5].isdigit() else "00000"
    base = leader[12:17] if leader[12:17].isdigit() else "00000"
    return record, f"{length}{leader[5:10]}22{base}{leader[17:]}"


def _controls_first(fields: list[Field]) -> list[Field]:
    controls = [field for field in fields if field.tag < "010"]
    if controls == fields[: len(controls)]:
        return fields
    return controls + [field for field in fields if field.tag >= "010"]


def marcxml(record: Record, normalization: str = "NFC") -> Written:
    """One `record` element in UTF-8, and notes on what it could not hold.

    The schema allows only MARC 21's entry map, 4500, which says nothing about the content.
    """
    record, leader = _labelled(record)
    leader = _NOT_IN_LEADER.sub(" ", leader[:20])
    if leader[6] == " ":  # The schema demands a type, and Koha's UNIMARC authorities have none.
        leader = leader[:6] + _type_of(record) + leader[7:]
    opening = f'<record xmlns="{MARCXML}"><leader>{leader}4500</leader>'
    dialect = _MARC21_SLIM if record.flavour == MARC21 else _OTHER_SLIM
    return dialect.write(opening, record, normalization)


def _type_of(record: Record) -> str:
    """A Leader/06 for a record that has none."""
    if record.flavour == flavours.INTERMARC:
        return "0"
    is_authority = record.flavour != MARC21 and flavours.kind(record) == "authority"
    return "x" if is_authority else "a"


def marcxchange(record: Record, normalization: str = "NFC") -> Written:
    """As `marcxml`, with the record's format and kind named."""
    record, leader = _labelled(record)
    name = _FORMAT_NAMES.get(record.flavour)
    about = f' format="{name}" type="{flavours.kind(record).title()}"' if name else ""
    leader = safe_xml.escape(f"{leader[:20]}450{leader[23:]}")
    opening = f'<mxc:record xmlns:mxc="{MARCXCHANGE}"{about}><mxc:leader>{leader}</mxc:leader>'
    return _XCHANGE.write(opening, record, normalization)
