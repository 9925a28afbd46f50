"""What the readers of each kind of file share."""

from collections.abc import Iterator

from crosswalks.errors import RecordError
from crosswalks.record import Record

Chunks = Iterator[bytes]
Results = Iterator[Record | RecordError]

MAX_RECORD_BYTES = 16 * 1024 * 1024
"""Far more than ISO 2709 allows, as exporters overflow it and XML has no limit."""


class NotMarc(RecordError):
    """The file as a whole holds no MARC records. It is the only thing that reading yields."""


class CutShort(RecordError):
    """The file ends, or cannot be read further, before its records do."""
