"""The bibliographic rules, one module for each block of UNIMARC tags."""

from crosswalks.marc.blocks import (
    description,
    identifiers,
    links,
    names,
    notes,
    source,
    subjects,
    titles,
)

BLOCKS = (identifiers, description, notes, links, titles, subjects, names, source)
RULES = tuple(rule for block in BLOCKS for rule in block.RULES)
