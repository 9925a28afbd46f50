"""The file of records that a command writes, in the format that its name stands for."""

import contextlib
import gzip
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import BinaryIO, cast

from crosswalks import render
from crosswalks.formats import collection
from crosswalks.options import Options, Output
from crosswalks.record import Record
from gateway.commands.conversion import files

_FORMATS = {
    "xml": "marcxml",
    "json": "json",
    "mrk": "mrk",
    "ris": "ris",
    "bib": "bibtex",
    "csv": "csv",
}
Made = bytes | Record
"""A written record. EAD nests its records, so there it is one that is ready to be written."""


def format_of(destination: str, form: str | None) -> str:
    """The format that was asked for, or else the one that the file's name stands for."""
    _, dot, ending = destination.lower().removesuffix(".gz").rpartition(".")
    return form or _FORMATS.get(ending if dot else "", "iso2709")


@contextlib.contextmanager
def writing(destination: str) -> Iterator[BinaryIO]:
    """A file that takes its name once it is complete. A name ending in `.gz` compresses it."""
    with files.replacing(destination) as file:
        if destination.lower().endswith(".gz"):
            # With no name and no time inside, the same records give the same bytes.
            with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
                yield cast("BinaryIO", packed)
        else:
            yield file


def made(record: Record, output: Output, options: Options) -> Made:
    """What `document` takes for one record. Raises `RecordError`."""
    if output.format != "ead":
        return render.render(record, output, options).data
    return ready_for_ead(record, output, options)


def ready_for_ead(record: Record, output: Output, options: Options) -> Record:
    """Raises `RecordError`."""
    from crosswalks.schemas import ead

    prepared = render.prepare_for_text(record, output, options)
    ead.check(prepared)
    return prepared


def document(records: Iterable[Made], output: Output) -> Iterator[bytes]:
    """The whole file, in pieces."""
    if output.format != "ead":
        return collection.join(cast("Iterable[bytes]", records), output.format)
    from crosswalks.schemas import ead

    nested = ead.nest(cast("Iterable[Record]", records))
    return chain([collection.DECLARATION], map(str.encode, nested), [b"\n"])
