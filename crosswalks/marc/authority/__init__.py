"""Authority records, between UNIMARC/Authorities and the MARC 21 authority format."""

from crosswalks.marc.authority.conversion import convert

__all__ = ["convert"]
