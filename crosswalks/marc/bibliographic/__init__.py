"""Bibliographic records, between UNIMARC and MARC 21."""

from crosswalks.marc.bibliographic.conversion import convert

__all__ = ["convert"]
