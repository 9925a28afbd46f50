"""What each bibliographic format allows, so that output is valid whatever the input was."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from crosswalks.record import MARC21, UNIMARC


class Definition(NamedTuple):
    """One data field. Each indicator's values have its default first."""

    repeatable: bool
    first: str
    second: str
    once: str
    """The subfields that do not repeat."""
    codes: str
    """Every subfield."""

    def indicators(self, wanted: str) -> str:
        """The indicators asked for, with the default in place of an undefined one."""
        one, two = wanted[:1] or " ", wanted[1:2] or " "
        return (one if one in self.first else self.first[0]) + (
            two if two in self.second else self.second[0]
        )


def _load(flavour: str) -> dict[str, Definition]:
    definitions = {}
    for line in Path(__file__).with_name(f"{flavour}.txt").read_text("ascii").splitlines():
        if not line.startswith("#"):
            tag, repeats, *columns = line.split()
            first, second, once, many = (text.replace("#", " ").strip("-") for text in columns)
            definitions[tag] = Definition(repeats == "R", first, second, once, once + many)
    return definitions


DEFINITIONS: Mapping[str, Mapping[str, Definition]] = {
    flavour: _load(flavour) for flavour in (MARC21, UNIMARC)
}


def is_local(tag: str, flavour: str) -> bool:
    """Both formats leave every tag with a 9 to local use, but for MARC 21's series statement."""
    return ("9" in tag and (tag, flavour) != ("490", MARC21)) or not tag.isdigit()
