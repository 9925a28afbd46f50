"""MARCXML and MarcXchange, which differ in little but their namespace.

Writing joins cached pieces of markup around the fields' bytes: pymarc's writer takes 220 µs a
record, ten times as long.
"""

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from crosswalks import flavour as flavours
from crosswalks.charsets import UTF8
from crosswalks.errors import RecordError
from crosswalks.flavour import AUTO
from crosswalks.formats import labels, unicode, xml
from crosswalks.formats.fields import assemble
from crosswalks.record import DELIMITER, IRANMARC, MARC21, UNIMARC, Field, Note, Record

if TYPE_CHECKING:
    from lxml.etree import _Element

MARCXML = "http://www.loc.gov/MARC21/slim"
MARCXCHANGE = "info:lc/xmlns/marcxchange-v2"

_PARTS = ("leader", "controlfield", "datafield")
_FORMAT_NAMES = {
    MARC21: "MARC21",
    UNIMARC: "UNIMARC",
    IRANMARC: "UNIMARC",
    "intermarc": "Intermarc",
}


def local_name(element: "_Element") -> str:
    """The name without namespace or prefix, in lower case; empty for what is not an element."""
    tag: object = element.tag
    return tag.rpartition("}")[2].rpartition(":")[2].lower() if isinstance(tag, str) else ""


def is_record(element: "_Element") -> bool:
    """Whether this is a MARC record. SRU and OAI have `record` elements of their own."""
    return any(local_name(child) in _PARTS for child in element)


def read_element(element: "_Element", flavour: str = AUTO) -> Record:
    """The record that this element is, or the first that it wraps. Raises RecordError."""
    found = element if is_record(element) else next(filter(is_record, element.iter()), None)
    if found is None:
        raise RecordError(f"no MARC record in <{local_name(element)}>")
    leader = ""
    pairs: list[tuple[str, str]] = []
    for child in found:
        name = local_name(child)
        if name == "datafield":
            pairs.append((child.get("tag", ""), _data(child)))
        elif name == "leader" or child.get("tag") == "LDR":
            leader = leader or _text(child)
        elif name == "controlfield":
            pairs.append((child.get("tag", ""), _text(child)))
    if "intermarc" in found.get("format", "").lower():
        flavour = flavours.INTERMARC
    if pairs and all(len(tag) == 4 for tag, _ in pairs):
        raise RecordError("the record is PICA, not MARC: its tags have four characters")
    return assemble(leader, pairs, flavour, [])


def _text(element: "_Element") -> str:
    if len(element):
        return "".join(map(str, element.itertext()))
    return element.text or ""


def _data(field: "_Element") -> str:
    parts = [(field.get("ind1") or " ")[0] + (field.get("ind2") or " ")[0]]
    for child in field:
        code = child.get("code") if isinstance(child.tag, str) else None
        if code is not None:
            parts.append((code or "a") + _text(child))
        elif local_name(child) == "embeddeddata":
            parts += _embedded(child)
        elif local_name(child) == "subfield":
            parts.append("a" + _text(child))
    if len(parts) == 1:
        return parts[0] + (field.text or "").strip()
    return DELIMITER.join(parts)


def _embedded(data: "_Element") -> Iterator[str]:
    """MarcXchange's nested fields, as UNIMARC writes them: each behind a $1."""
    for child in data:
        if local_name(child) in _PARTS[1:]:
            content = _data(child) if local_name(child) == "datafield" else _text(child)
            yield f"1{child.get('tag', '')}{content}"


_OPENINGS = {
    bytes([code]): b'</subfield><subfield code="%c">' % code
    for code in b"abcdefghijklmnopqrstuvwxyz0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
}
_MAX_HEADS = 20_000
_USUAL_HEAD = re.compile(rb"(?!00)[0-9A-Za-z]{3}[0-9a-z |]{2}\x1f[0-9A-Za-z]")


class _Heads(dict[bytes, bytes]):
    """The markup for a tag, two indicators, a delimiter and a code. KeyError if they are odd."""

    def __missing__(self, key: bytes) -> bytes:
        if not _USUAL_HEAD.fullmatch(key):
            raise KeyError(key)
        if len(self) >= _MAX_HEADS:
            self.clear()
        head = self[key] = (
            b'</subfield></datafield><datafield tag="%b" ind1="%c" ind2="%c"><subfield code="%c">'
            % (key[:3], key[3], key[4], key[6])
        )
        return head


_HEADS = _Heads()
_END = b"</subfield></datafield>"
_UNREMARKABLE = bytes(set(range(0x1E, 0x100)) - set(b"&<>\xef") | set(b"\t\n"))
_NOT_IN_LEADER = re.compile("[^0-9A-Za-z ]")
_MEANS_BLANK = dict.fromkeys(map(ord, "#^\\_-\x00"), " ")


def write(
    record: Record, normalization: str = "NFC", *, marcxchange: bool = False
) -> tuple[bytes, tuple[Note, ...]]:
    """One `record` element in UTF-8, and notes on what XML could not hold."""
    if record.raw is None:
        leader, fields = labels.relabel(record.leader, record.fields, record.flavour, UTF8)
        record = Record(leader, fields, record.flavour)
    opening = _marcxchange_opening(record) if marcxchange else _marcxml_opening(record.leader)
    try:
        content, notes = _usual_fields(*unicode.contents(record, normalization)), ()
    except KeyError:
        return _write_carefully(opening, unicode.normalised(record, normalization).fields)
    return b"%b%b</record>" % (opening.encode(), content), notes


def _numbers(leader: str) -> tuple[str, str]:
    """The record length and base address. They mean nothing in XML, but must be digits."""
    length, base = leader[:5], leader[12:17]
    return length if length.isdigit() else "00000", base if base.isdigit() else "00000"


def _marcxml_opening(leader: str) -> str:
    """The schema allows only MARC 21's entry map, 4500, which says nothing about the content."""
    length, base = _numbers(leader)
    leader = _NOT_IN_LEADER.sub(" ", f"{length}{leader[5:10]}22{base}{leader[17:20]}4500")
    return f'<record xmlns="{MARCXML}"><leader>{leader}</leader>'


def _marcxchange_opening(record: Record) -> str:
    length, base = _numbers(record.leader)
    leader = f"{length}{record.leader[5:10]}22{base}{record.leader[17:20]}450{record.leader[23]}"
    name = _FORMAT_NAMES.get(record.flavour)
    about = f' format="{name}" type="{flavours.kind(record).title()}"' if name else ""
    return f'<record xmlns="{MARCXCHANGE}"{about}><leader>{xml.escape(leader)}</leader>'


def _usual_fields(tags: Sequence[bytes], body: bytes) -> bytes:
    """The fields' markup. Raises KeyError at anything that needs care."""
    if remarkable := body.translate(None, _UNREMARKABLE):
        if remarkable.strip(b"&<>\xef") or b"\xef\xbf\xbe" in body or b"\xef\xbf\xbf" in body:
            raise KeyError(remarkable)
        body = body.replace(b"&", b"&amp;").replace(b"<", b"&lt;").replace(b">", b"&gt;")
    fields = body.split(b"\x1e")
    controls = []
    for tag, field in zip(tags, fields, strict=True):
        if not tag.startswith(b"00") or b"\x1f" in field:
            break
        controls.append(b'<controlfield tag="%b">%b</controlfield>' % (tag, field))
    rest = zip(tags[len(controls) :], fields[len(controls) :], strict=True)
    first, *subfields = b"".join(
        [_HEADS[tag + field[:4]] + field[4:] for tag, field in rest]
    ).split(b"\x1f")
    if not first:
        return b"".join(controls)
    opened = [_OPENINGS[subfield[:1]] + subfield[1:] for subfield in subfields]
    return b"".join([*controls, first[len(_END) :], *opened, _END])


def _write_carefully(opening: str, fields: list[Field]) -> tuple[bytes, tuple[Note, ...]]:
    """Any fields, with the control fields first as both schemas require."""
    controls, others, notes = [], [], []
    for field in fields:
        tag = xml.attribute(field.tag)
        if field.is_control:
            controls.append(f'<controlfield tag="{tag}">{xml.escape(field.text)}</controlfield>')
        else:
            others.append(_datafield(tag, field))
        if xml.ILLEGAL.search(field.text if field.is_control else field.text.replace("\x1f", "")):
            notes.append(Note("repaired", field.tag, "a character that XML forbids was blanked"))
    return "".join([opening, *controls, *others, "</record>"]).encode(), tuple(notes)


def _datafield(tag: str, field: Field) -> str:
    indicators = field.text.partition(DELIMITER)[0].translate(_MEANS_BLANK).ljust(2)
    first, second = map(xml.attribute, indicators[:2])
    subfields = "".join(
        f'<subfield code="{xml.attribute(code)}">{xml.escape(value)}</subfield>'
        for code, value in field.subfields or [("a", "")]
    )
    return f'<datafield tag="{tag}" ind1="{first}" ind2="{second}">{subfields}</datafield>'
