"""Coded data of bibliographic records: translated through tables, never copied."""

from crosswalks.marc.coded.draft import Coded
from crosswalks.marc.coded.general import (
    MARC21_TAGS,
    UNIMARC_TAGS,
    cataloguing_language,
    to_marc21,
    to_unimarc,
)

__all__ = [
    "MARC21_TAGS",
    "UNIMARC_TAGS",
    "Coded",
    "cataloguing_language",
    "to_marc21",
    "to_unimarc",
]
