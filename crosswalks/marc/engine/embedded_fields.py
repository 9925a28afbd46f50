"""UNIMARC's embedded fields technique: whole fields inside another, each opened by $1."""

from crosswalks.marc.engine import name_headings
from crosswalks.record import DELIMITER, Field, Subfield

_OPENS = DELIMITER + "1"
_KINDS = {"70": "person", "71": "body", "72": "family"}


def embedded_fields(field: Field) -> tuple[list[Subfield], list[Field]]:
    """The subfields that belong to the field itself, and the fields embedded in it."""
    head, *chunks = field.text.split(_OPENS)
    own = Field(field.tag, head).subfields
    inner = []
    for chunk in chunks:
        tag, rest = chunk[:3], chunk[3:]
        data, delimiter, subfields = rest.partition(DELIMITER)
        if not (tag.isdigit() and len(tag) == 3) or (tag >= "010" and len(data.strip()) > 2):
            own += Field(field.tag, "  " + _OPENS + chunk).subfields
        elif tag < "010":
            inner.append(Field(tag, data))
            own += Field(field.tag, "  " + delimiter + subfields).subfields
        else:
            inner.append(Field(tag, data.replace("#", " ").ljust(2)[:2] + delimiter + subfields))
    return own, inner


def has_fields(field: Field) -> bool:
    """Whether a UNIMARC field uses the technique, and is one that may."""
    return _OPENS in field.text and (field.tag[0] == "4" or field.tag in ("576", "577", "604"))


def title_of(field: Field) -> str:
    """The first title in a field that uses the technique."""
    own, inner = embedded_fields(field)
    titles = [text for code, text in own if code == "t"]
    titles += [each.first("a") for each in inner if each.tag == "200" or each.tag[0] == "5"]
    return next(filter(None, titles), "")


def name_of(field: Field) -> tuple[str, name_headings.Heading] | None:
    """The MARC 21 form of an embedded 70X, 71X or 72X."""
    kind = _KINDS.get(field.tag[:2])
    return name_headings.to_marc21(field, kind) if kind else None


def wrapped(field: Field, subfields: list[Subfield]) -> list[Subfield]:
    """Some subfields of an embedded field, after the $1 that opens it, ready to be parked."""
    if field.is_control:
        return [("1", field.tag + field.text)]
    return [("1", field.tag + field.indicators), *subfields] if subfields else []
