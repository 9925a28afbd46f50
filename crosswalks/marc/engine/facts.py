"""What a source record says about itself as a whole, which a rule for one field may need.

The answers mean the same whichever format the source is in. Each is worked out when first asked
for, and is empty or false where the record does not say.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property

from crosswalks.codes import scripts
from crosswalks.options import Options
from crosswalks.record import MARC21, Field, Record

_TYPES_IN_MARC21 = {"b": "t", "l": "m", "m": "o"}
_NO_LANGUAGE = frozenset({"und", "zxx", "mul"})


class Facts:
    """The facts of one bibliographic record. `Context.facts` holds them."""

    def __init__(self, leader: str, by_tag: Mapping[str, Sequence[Field]], is_marc21: bool) -> None:
        self._leader = leader
        self._by_tag = by_tag
        self._is_marc21 = is_marc21
        self.omits_punctuation = is_marc21 and leader[18:19] in ("c", "n") and not self._has_marks()
        """Whether subfields end without marks, so that a period there belongs to the text."""

    def _has_marks(self) -> bool:
        """Whether the title is punctuated, whatever the leader says."""
        return "/\x1fc" in (title := self._first("245")) or ":\x1fb" in title

    def _first(self, tag: str, code: str = "") -> str:
        if not (fields := self._by_tag.get(tag)):
            return ""
        return fields[0].first(code) if code else fields[0].text

    @property
    def record_type(self) -> str:
        """Leader/06, in MARC 21's codes: `a` is text, `t` a manuscript, `m` a computer file."""
        code = self._leader[6:7]
        return code if self._is_marc21 else _TYPES_IN_MARC21.get(code, code)

    @property
    def is_manuscript(self) -> bool:
        """Whether it is a text, score or map in manuscript."""
        return self.record_type in ("t", "d", "f")

    @property
    def is_continuing(self) -> bool:
        """Whether it is a serial or an integrating resource."""
        return self._leader[7:8] in ("s", "i")

    @property
    def is_component(self) -> bool:
        """Whether it is a part of another item, such as an article."""
        return self._leader[7:8] in ("a", "b")

    @property
    def is_isbd(self) -> bool:
        """Whether the leader claims ISBD. Older MARC 21 records have other punctuation."""
        return self._leader[18:19] in (("a", "c", "i") if self._is_marc21 else (" ", "i"))

    @cached_property
    def is_electronic(self) -> bool:
        """Whether the item itself is electronic. A link in 856 does not make it so."""
        if self.record_type == "m":
            return True
        if not self._is_marc21:
            return "c" in (self._first("182", "c"), self._first("182", "a").replace("b", "c")[:1])
        at = 29 if self.record_type in ("e", "f", "g", "k", "o", "r") else 23
        return (
            self._first("008")[at : at + 1] in ("o", "q", "s")
            or self._first("337", "b") == "c"
            or "electronic" in self._first("245", "h")
        )

    @cached_property
    def language(self) -> str:
        """The code of the item's first language."""
        if self._is_marc21:
            return _language(self._first("008")[35:38]) or _language(self._first("041", "a"))
        return _language(self._first("101", "a"))

    @cached_property
    def cataloguing_language(self) -> str:
        """The code of the language that the notes are written in."""
        if self._is_marc21:
            return _language(self._first("040", "b"))
        return _language(self._first("100", "a")[22:25])

    @property
    def is_in_english(self) -> bool:
        """Whether English words may be added to a note. MARC 21 records that do not say are."""
        return self.cataloguing_language in (("eng", "") if self._is_marc21 else ("eng",))

    @cached_property
    def script(self) -> str:
        """UNIMARC's code for the script of the title on the item, not of its romanization."""
        if self._is_marc21:
            others = [f for f in self._by_tag.get("880", ()) if f.first("6").startswith("245")]
            titles = [*self._by_tag.get("245", ()), *others]
        else:
            titles = list(self._by_tag.get("200", ()))
        found = [scripts.detect(title.first("a")) for title in titles]
        script = next((s for s in found if s != scripts.LATIN), scripts.LATIN if found else "")
        return {"jpn": "da", "kor": "ka"}.get(self.language, script) if script == "ea" else script


def is_archival(record: Record, options: Options) -> bool:
    """Whether the options or the leader say that the record describes archives.

    Many tools write UNIMARC Leader/09 `a` to mean UTF-8, so Leader/06 must agree.
    """
    if options.archival:
        return True
    if record.flavour == MARC21:
        return record.leader[8:9] == "a"
    return record.leader[9:10] == "a" and record.leader[6:7] in ("b", "m")


def _language(text: str) -> str:
    code = text.strip()[:3].lower()
    return code if len(code) == 3 and code.isalpha() and code not in _NO_LANGUAGE else ""
