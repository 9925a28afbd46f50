"""A file of records, for every command that writes one: its format, and writing it whole."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import PurePath
from typing import BinaryIO, cast

from crosswalks import render
from crosswalks.formats import collection
from crosswalks.options import Output
from gateway.commands.conversion import files

ISO2709 = "iso2709"
_FORMATS = {
    ".xml": "marcxml",
    ".json": "json",
    ".mrk": "mrk",
    ".ris": "ris",
    ".bib": "bibtex",
    ".csv": "csv",
}
_GZIP = ".gz"


def format_for(destination: str, asked: str | None) -> str:
    """The format that was asked for, or else the one that the file's name implies."""
    suffix = PurePath(destination.lower().removesuffix(_GZIP)).suffix
    return _FORMATS.get(suffix, ISO2709) if asked is None else asked


def output_for(
    destination: str,
    asked: str | None,
    flavour: str | None,
    schemas: Mapping[str, render.Schema] = render.SCHEMAS,
) -> Output:
    """The output for `format_for`; a flavour of `None` is each record's own.

    Raises UnknownSchema.
    """
    form = format_for(destination, asked)
    if form.lower() == ISO2709:
        return Output(ISO2709, flavour)
    return render.output_for(form, flavour, schemas)


@contextlib.contextmanager
def opened(destination: str) -> Iterator[BinaryIO]:
    """A file that takes its name once it is whole, and is compressed if that ends in `.gz`.

    Raises OSError.
    """
    with files.replacing(destination) as file:
        if not destination.lower().endswith(_GZIP):
            yield file
            return
        import gzip

        with gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0) as compressed:
            yield cast(BinaryIO, compressed)


def write(destination: str, records: Iterable[bytes], output: Output) -> None:
    """Write rendered records as one document, with its header and footer. Raises OSError."""
    with opened(destination) as file:
        file.writelines(collection.join(records, output.format))
