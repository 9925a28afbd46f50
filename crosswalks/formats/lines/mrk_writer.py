r"""Writing MarcEdit's .mrk, which is the Library of Congress's MARCMaker format in UTF-8.

    =008  200101s2001\\\\enk
    =650  \0$aThe {dollar}5 garden

A backslash is a blank in a control field or an indicator. The characters that the format itself
uses, and the controls, are written as mnemonics, so that the record reads back the same.
"""

from crosswalks.charsets import UTF8
from crosswalks.formats import charset_labels
from crosswalks.formats.normalization import normalised
from crosswalks.record import DELIMITER, Field, Record

_IN_DATA = str.maketrans(
    {chr(code): f"{{{code:02X}}}" for code in range(0x20)}
    | {"$": "{dollar}", "\\": "{bsol}", "{": "{lcub}", "}": "{rcub}"}
    | {DELIMITER: "$"}
)
_IN_CODES = _IN_DATA | {ord(" "): "\\"}


def write(record: Record, normalization: str = "NFC") -> bytes:
    """The record's lines, each with its line end. A file has a blank line after each record."""
    record = normalised(record, normalization)
    leader, fields = charset_labels.relabel(record.leader, record.fields, record.flavour, UTF8)
    ending = leader[23:].translate(_IN_CODES)  # An editor would strip UNIMARC's last blank.
    lines = [f"=LDR  {leader[:23].translate(_IN_DATA)}{ending}", *map(_line, fields), ""]
    return "\n".join(lines).encode(errors="replace")


def _line(field: Field) -> str:
    tag, text = field
    coded = len(text) if field.is_control else 2
    return f"={tag}  {text[:coded].translate(_IN_CODES)}{text[coded:].translate(_IN_DATA)}"
