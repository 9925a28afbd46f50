"""CSV: a line of column names, and a line for the record."""

from collections.abc import Callable, Iterable

from stdnum import isbn

from crosswalks.formats import spreadsheet
from crosswalks.record import Record
from crosswalks.schemas import citation
from crosswalks.schemas.citation import Citation


def _joined(values: Iterable[object]) -> str:
    return " | ".join(map(str, values))


def _hyphenated(number: str) -> str:
    """A spreadsheet shows a bare ISBN as 9.78E+12."""
    return isbn.format(number) if "-" not in number and isbn.is_valid(number) else number


_COLUMNS: dict[str, Callable[[Citation], str]] = {
    "id": lambda cited: cited.identifier,
    "type": lambda cited: cited.kind,
    "title": lambda cited: cited.title,
    "title_other_script": lambda cited: cited.title_880,
    "authors": lambda cited: _joined(cited.names.authors),
    "editors": lambda cited: _joined(cited.names.editors),
    "translators": lambda cited: _joined(cited.names.translators),
    "contributors": lambda cited: _joined(cited.names.others),
    "year": lambda cited: cited.year,
    "edition": lambda cited: cited.edition,
    "place": lambda cited: cited.place,
    "publisher": lambda cited: cited.publisher or cited.institution,
    "extent": lambda cited: cited.extent,
    "series": lambda cited: " ; ".join(filter(None, (cited.series, cited.series_number))),
    "host": lambda cited: cited.host.title,
    "volume": lambda cited: cited.host.volume,
    "issue": lambda cited: cited.host.issue,
    "pages": lambda cited: "–".join(filter(None, (cited.host.first_page, cited.host.last_page))),
    "isbn": lambda cited: _joined(map(_hyphenated, cited.isbns)),
    "issn": lambda cited: _joined(cited.issns),
    "doi": lambda cited: cited.doi,
    "language": lambda cited: _joined(cited.languages),
    "subjects": lambda cited: _joined(cited.subjects),
    "classification": lambda cited: _joined(cited.class_numbers),
    "abstract": lambda cited: cited.abstract,
    "notes": lambda cited: _joined(cited.notes),
    "url": lambda cited: _joined(cited.urls),
}
_HEADER = ",".join(_COLUMNS) + "\r\n"


def write(record: Record) -> str:
    """A table of one row. `formats.collection` keeps only the first header of a file."""
    cited = citation.read(record, "CSV")
    return _HEADER + spreadsheet.row(citation.one_line(cell(cited)) for cell in _COLUMNS.values())
