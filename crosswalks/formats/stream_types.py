"""What the readers of each kind of file share."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Protocol

from crosswalks.errors import RecordError
from crosswalks.formats.pieces import Deferred, Pieces, prefixed
from crosswalks.record import Record

Chunks = Iterator[bytes]
Results = Iterator[Record | RecordError]
Transform = Callable[[bytes], bytes]
"""Makes MARCXML of one XML element, as a stylesheet does. Raises RecordError."""

CHUNK = 64 * 1024
MAX_RECORD_BYTES = 16 * 1024 * 1024
"""Far more than ISO 2709 allows, as exporters overflow it and XML has no limit."""

_MOST_HELD = 1000


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class NotMarc(RecordError):
    """The input as a whole holds no MARC records. It is the only thing that reading yields."""

    @classmethod
    def but(cls, kind: str) -> "NotMarc":
        return cls(f"not MARC: it looks like {kind}")


class CutShort(RecordError):
    """The file ends, or cannot be read further, before its records do."""


class PassedOver(RecordError):
    """A file among others that was never meant to hold records, such as a README. No failure."""


def chunks_of(file: Readable) -> Chunks:
    return iter(lambda: file.read(CHUNK), b"")


def joined(files: Iterable[tuple[str, Pieces]]) -> Pieces:
    """The results of several named files as those of one input. Each error names its file.

    A file that is not MARC costs only itself. If none is MARC, neither is the input.
    """
    results = chain.from_iterable(_named(name, each) for name, each in files)
    held: list[RecordError] = []
    for result in results:
        if isinstance(result, NotMarc | PassedOver) and len(held) < _MOST_HELD:
            held.append(result)
            continue
        for each in chain(held, [result], results):
            yield RecordError(str(each)) if isinstance(each, NotMarc) else each
        return
    if held:
        first = next((each for each in held if isinstance(each, NotMarc)), held[0])
        others = f" (nor do the other files hold records: {len(held) - 1})" if held[1:] else ""
        yield NotMarc(f"{first}{others}")


def _named(name: str, pieces: Pieces) -> Pieces:
    for piece in pieces:
        if isinstance(piece, Deferred):
            yield piece._replace(prefix=f"{name}: {piece.prefix}")
        else:
            yield piece if isinstance(piece, Record) else prefixed(f"{name}: ", piece)
