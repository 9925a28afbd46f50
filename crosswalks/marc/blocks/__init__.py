"""The bibliographic rules, one module for each block of UNIMARC tags.

Each module ends with its table, `RULES`, in the notation of `crosswalks.marc.engine.rules`. Above
the table are the handlers that it names. The manual's mapping page is generated from the tables,
the modules' docstrings and the first line of each handler's docstring.
"""

from crosswalks.marc.blocks import (
    description_2xx,
    identifiers_0xx,
    links_4xx,
    names_7xx,
    notes_3xx,
    shared_local,
    source_8xx,
    subjects_6xx,
    titles_5xx,
)

BLOCKS = (
    identifiers_0xx,
    description_2xx,
    notes_3xx,
    links_4xx,
    titles_5xx,
    subjects_6xx,
    names_7xx,
    shared_local,
    source_8xx,
)
RULES = tuple(rule for block in BLOCKS for rule in block.RULES)
