"""Whether a file catalogue's export holds MARC, found out without indexing it."""

from functools import partial
from itertools import islice

from adapters.embedded.catalog import file_path
from crosswalks.formats.stream import read_path, read_records
from crosswalks.record import Record
from gateway.settings import TargetSettings

_RECORDS_TRIED = 100


def file_problem(target: TargetSettings) -> str:
    """Why the target's file is of no use; empty if it has a record, or the target is no file."""
    if not target.url.lower().startswith("file:"):
        return ""
    path = file_path(target.url)
    transform = target.stylesheet.transform if target.stylesheet else None
    read = partial(
        read_records, flavour=target.flavour, charset=target.charset, transform=transform
    )
    try:
        first = list(islice(read_path(path, read), _RECORDS_TRIED))
    except OSError as error:
        return f"cannot read {path}: {error.strerror}"
    if any(isinstance(each, Record) for each in first):
        return ""
    return f"{path} holds no MARC record: {first[0] if first else 'it is empty'}"
