"""The failures of a file catalogue that others must tell apart."""

from crosswalks.diagnostics import Bib1
from crosswalks.errors import TargetError, TargetTimeout


class CatalogBusy(TargetTimeout):
    """A search ran out of time. Clients can cause that, so it is no mark against the target."""

    bib1 = Bib1.RESOURCES_EXHAUSTED

    def __init__(self, message: str = "the search took too long: narrow it, or try again") -> None:
        super().__init__(message)


class EmptyFile(TargetError):
    """The file holds no record at all, as after an export that failed."""
