"""Holdings records, between UNIMARC/Holdings and the MARC 21 holdings format."""

from crosswalks.marc.holdings.conversion import convert

__all__ = ["convert"]
