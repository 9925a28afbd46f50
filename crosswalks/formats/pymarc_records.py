"""A record as pymarc's own type, which the Python APIs give."""

import pymarc

from crosswalks.formats.repair import with_subfields
from crosswalks.record import Field, Note, Record


def to_pymarc(record: Record, notes: list[Note] | None = None) -> pymarc.Record:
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
