"""ISO 2709, the exchange format of MARC records."""

from crosswalks.formats.iso2709.record import PADDING, read, read_together, write, write_noting

__all__ = ["PADDING", "read", "read_together", "write", "write_noting"]
