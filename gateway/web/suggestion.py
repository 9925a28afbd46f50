"""A search that the empty page offers, as the demo's does."""

from collections.abc import Mapping
from typing import NamedTuple


class Suggestion(NamedTuple):
    text: str
    """What the link says: the words that it searches for."""
    shows: str
    """A message, which the page translates."""
    parameters: Mapping[str, str]
