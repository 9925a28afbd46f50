"""Sort keys by title, name, date or role, the same for a record in any flavour."""

from crosswalks.flavour import kind
from crosswalks.query.tree import Node
from crosswalks.record import UNIMARC_FAMILY, Field, Record
from crosswalks.search.headings import filing_title, without_non_sort
from crosswalks.search.index_fields import unimarc_name
from crosswalks.search.roles import role_rank
from crosswalks.search.summary import summary_of
from crosswalks.text.folding import fold

_ALPHABET = "ءابپتثجچحخدذرزژسشصضطظعغفقکگلمنوهی"
# Unicode puts the letters that Persian adds after all of Arabic's.
_IN_ALPHABET_ORDER = str.maketrans(_ALPHABET, "".join(sorted(_ALPHABET)))

_MARC21_NAMES = ("100", "110", "111", "700", "710", "711")
_UNIMARC_NAMES = ("700", "710", "720", "701", "711", "721", "702", "712", "722")
_MARC21_HEADINGS = ("100", "110", "111", "130", "148", "150", "151", "155")
_UNIMARC_HEADINGS = ("200", "210", "215", "220", "230", "240", "250", "280")


def sort_value(record: Record, key: str, root: Node) -> str:
    """The text that the record sorts by for this key, or an empty string if it has none."""
    if key == "date":
        return f"{found:04}" if (found := summary_of(record).year) else ""
    if key == "role":
        return f"{role_rank(record, root):04}"
    if kind(record) == "authority":
        tags = _UNIMARC_HEADINGS if record.flavour in UNIMARC_FAMILY else _MARC21_HEADINGS
        field = _first_of(record, tags)
        return filing(" ".join(field.values("abcdftxyz"))) if field else ""
    return filing(_title(record) if key == "title" else main_name(record))


def filing(text: str) -> str:
    """Text folded so that comparing it gives the order of a catalogue, word by word."""
    folded = fold(without_non_sort(text))
    return folded if folded.isascii() else folded.translate(_IN_ALPHABET_ORDER)


def main_name(record: Record) -> str:
    """The name with the highest responsibility."""
    unimarc = record.flavour in UNIMARC_FAMILY
    field = _first_of(record, _UNIMARC_NAMES if unimarc else _MARC21_NAMES)
    if field is None:
        return ""
    return unimarc_name(field, "ab9") if unimarc else " ".join(field.values("ab"))


def _title(record: Record) -> str:
    if record.flavour in UNIMARC_FAMILY:
        field = record.get("200")
        return " ".join(field.values("aehi")) if field else ""
    field = record.get("245")
    return " ".join([filing_title(field), *field.values("bnp")]) if field else ""


def _first_of(record: Record, tags: tuple[str, ...]) -> Field | None:
    return min(record.select(tags), key=lambda field: tags.index(field.tag), default=None)
