"""Our records as pymarc's, and pymarc's as ours."""

import pymarc

from crosswalks.formats import iso2709
from crosswalks.formats.repair import assemble, with_subfields, without_separators
from crosswalks.record import DELIMITER, Field, Note, Record


def from_pymarc(record: pymarc.Record, flavour: str) -> Record:
    """Raises RecordError."""
    if any(isinstance(field, pymarc.RawField) for field in record.fields):
        return iso2709.read(record.as_marc(), flavour)  # Read with to_unicode=False: still bytes.
    pairs = [(field.tag, _text(field)) for field in record.fields]
    return assemble(str(record.leader), pairs, flavour, [])


def _text(field: pymarc.Field) -> str:
    if field.control_field:
        return without_separators(field.data or "")
    indicators = (field.indicator1 or " ")[0] + (field.indicator2 or " ")[0]
    subfields = [without_separators(code + value) for code, value in field.subfields]
    return DELIMITER.join([indicators, *subfields])


def to_pymarc(record: Record, notes: list[Note] | None = None) -> pymarc.Record:
    """The record's own notes are added to `notes`."""
    record = with_subfields(record)
    if notes is not None:
        notes.extend(record.notes)
    # With these settings as_marc() writes UTF-8 and leaves UNIMARC's own Leader/09 alone.
    made = pymarc.Record(to_unicode=False, force_utf8=True)
    made.leader = pymarc.Leader(record.leader)
    made.fields = list(map(_pymarc_field, record.fields))
    return made


def _pymarc_field(field: Field) -> pymarc.Field:
    if field.tag < "010" and field.tag.isdigit():
        return pymarc.Field(field.tag, data=field.text)
    if field.is_control:
        return pymarc.Field(field.tag, subfields=[pymarc.Subfield("a", field.text)])
    subfields = [pymarc.Subfield(*pair) for pair in field.subfields]
    return pymarc.Field(field.tag, pymarc.Indicators(*field.indicators.ljust(2)), subfields)
