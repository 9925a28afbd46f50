"""Reading in two steps, so that the costly one can be shared among processes.

One process must go through a file in order: to unpack it, to cut it into records, and to guess
character sets from neighbouring records. A reader defers whatever else it can. So it yields pieces:
records, errors, and `Deferred` work that gives the same results wherever and whenever it is done.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from crosswalks.errors import RecordError
from crosswalks.record import ENTRY, Record

BATCH_BYTES = 128 * 1024
"""The size of the records that are worked on together: about eighty ordinary ones."""
_ERROR_BYTES = 1000


class Deferred(NamedTuple):
    """A call that reads what has been cut out of a file: one record, as a rule."""

    read: Callable[..., Record | Iterator[Record | RecordError]]
    """It may raise RecordError, but never says that the whole file is not MARC."""
    arguments: tuple[Any, ...]
    size: int
    """About how many bytes the record has in ISO 2709."""
    prefix: str = ""
    """For an error's message: the name of the file."""

    def results(self) -> Iterator[Record | RecordError]:
        try:
            read = self.read(*self.arguments)
            for result in [read] if isinstance(read, Record) else read:
                yield prefixed(self.prefix, result) if isinstance(result, RecordError) else result
        except RecordError as error:
            yield prefixed(self.prefix, error.with_traceback(None))


Piece = Record | RecordError | Deferred
Pieces = Iterator[Piece]


def prefixed(prefix: str, error: RecordError) -> RecordError:
    return type(error)(f"{prefix}{error}") if prefix else error


def finished(pieces: Iterable[Piece]) -> Iterator[Record | RecordError]:
    """Each record, or in its place the error that says why it cannot be read."""
    for piece in pieces:
        if isinstance(piece, Deferred):
            yield from piece.results()
        else:
            yield piece


def in_batches(pieces: Iterable[Piece]) -> Iterator[list[Piece]]:
    batch, size = [], 0
    for piece in pieces:
        batch.append(piece)
        size += _size(piece)
        if size >= BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _size(piece: Piece) -> int:
    if isinstance(piece, Deferred):
        return piece.size
    if isinstance(piece, RecordError):
        return _ERROR_BYTES
    if piece.raw is not None:
        return len(piece.raw)
    return sum(ENTRY + len(field.text) for field in piece.fields)
