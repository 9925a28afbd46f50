"""The leader and coded fields of bibliographic records.

The formats keep the same facts at different positions, and often under different letters, so a code
is always translated through a table and never copied. `positions.py` explains the tables,
`materials.py` and `carriers.py` hold most of them, and `general.py` runs them over a record.
`medium.py` and `evidence.py` infer what a record does not code, and `terms.py` gives words to codes
that MARC 21 lacks. A field with a code that cannot be translated is also parked whole in 886. For
100$a and 008, which every record has, the lost code is reported instead.
"""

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
