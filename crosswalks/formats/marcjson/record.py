"""MARC-in-JSON: `{"leader": ..., "fields": [{"001": ...}, {"245": {"ind1": ...}}]}`."""

import json
from typing import Any

from crosswalks.charsets import UTF8
from crosswalks.errors import RecordError
from crosswalks.flavour import AUTO
from crosswalks.formats import charset_labels
from crosswalks.formats.normalization import normalised
from crosswalks.formats.repair import assemble, without_separators
from crosswalks.record import DELIMITER, Field, Record


def read_object(data: Any, flavour: str = AUTO) -> Record:
    """The record that a decoded JSON value holds. Raises RecordError."""
    if not isinstance(data, dict) or not isinstance(data.get("fields"), list):
        raise RecordError('not MARC-in-JSON: a record is an object with a list of "fields"')
    try:
        pairs = [(tag, _text(value)) for field in data["fields"] for tag, value in field.items()]
        leader = _string(data.get("leader"))
    except (AttributeError, TypeError):
        raise RecordError("not MARC-in-JSON: a field or subfield has the wrong shape") from None
    return assemble(leader, pairs, flavour, [])


def _string(value: Any) -> str:
    if isinstance(value, list | dict):
        raise TypeError(value)
    text = "" if value is None else without_separators(str(value))
    if text.isascii():
        return text
    # JSON can spell a lone surrogate, which is not text. It becomes U+FFFD.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _text(content: Any) -> str:
    if not isinstance(content, dict):
        return _string(content)
    indicators = "".join((_string(content.get(name)) or " ")[0] for name in ("ind1", "ind2"))
    subfields = [
        (_string(code) or "a") + _string(value)
        for subfield in content.get("subfields", ())
        for code, value in subfield.items()
    ]
    return DELIMITER.join([indicators, *subfields])


def write(record: Record, normalization: str = "NFC") -> bytes:
    """One JSON object on one line."""
    record = normalised(record, normalization)
    leader, fields = charset_labels.relabel(record.leader, record.fields, record.flavour, UTF8)
    document = {"leader": leader, "fields": [{field.tag: _content(field)} for field in fields]}
    return json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode()


def _content(field: Field) -> str | dict[str, Any]:
    if field.is_control:
        return field.text
    head = field.text.partition(DELIMITER)[0].ljust(2)
    subfields = [{code: value} for code, value in field.subfields]
    return {"ind1": head[0], "ind2": head[1], "subfields": subfields}
