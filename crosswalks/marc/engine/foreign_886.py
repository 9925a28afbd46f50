"""Parks data that the other format has no place for in field 886, and restores it from there.

An 886 names the format in $2 and the tag in $a, and holds the field after $b (`#` is a blank):

    UNIMARC  830 ##$aChecked
    MARC 21  886 2#$2unimarc$a830$b##$aChecked

A field with no mapping is parked whole. Of a field that has one, only the unmapped subfields are
parked, with a few *anchors*: mapped subfields that show which field they came from. The reverse
conversion finds that field by its anchors and merges the subfields back, so edits made in between
survive. A field with embedded fields cannot be divided like this. It is parked whole beside its
conversion, and replaces that when it is restored.
"""

import re
from collections import Counter
from collections.abc import Container

from crosswalks.codes import languages
from crosswalks.marc.definitions import DEFINITIONS
from crosswalks.marc.engine import embedded_fields
from crosswalks.marc.engine.context import Context
from crosswalks.record import DELIMITER, MARC21, UNIMARC, Field, Subfield, split_subfields
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text.patterns import regex

_SYSTEM_CODES = {MARC21: ("marc21", "usmarc", "marc"), UNIMARC: ("unimarc", "iranmarc", "rusmarc")}
_HEAD = regex(r"..\x1f2([^\x1f]*)\x1fa(\w{3})\x1fb(.*)", re.DOTALL)
_NOT_A_WORD = regex(r"[\W_]+")
_LOCAL = "9"
_MAX_CANDIDATES = 50
MAY_BE_PRIVATE = ("361", "541", "542", "561", "583")
_TITLE = "t"
_SOME_OTHER_ROLE = {MARC21: ("4", "oth"), UNIMARC: ("4", "570")}


def park_leftovers(context: Context) -> None:
    """Park the current field's unmapped subfields, except those that are local data."""
    field, unmapped = context.current, context.unmapped
    context.unmapped = []
    if local := [subfield for subfield in unmapped if subfield[0] == _LOCAL]:
        unmapped = [subfield for subfield in unmapped if subfield[0] != _LOCAL]
        _keep_or_drop_local(context, local)
    if context.definitions and not context.options.keep_local:
        controls = [subfield for subfield in unmapped if _is_housekeeping(context, *subfield)]
        context.leave_out(controls, "control subfield")
        unmapped = [subfield for subfield in unmapped if subfield not in controls]
    if not unmapped:
        return
    codes = " ".join({"$" + code: None for code, _ in unmapped})
    if context.origin == UNIMARC and embedded_fields.has_fields(field):
        context.park(field, f"no place for {codes}")
        return
    subfields = field.subfields
    own, unmapped_set = set(subfields), set(unmapped)
    kept = unmapped_set | _anchors(
        context, [s for s in subfields if s not in unmapped_set and s[0] > "9"]
    )
    parked = [s for s in subfields if s in kept] + [s for s in unmapped if s not in own]
    context.park(Field.of(field.tag, field.text[:2], parked), f"no place for {codes}")


def _is_housekeeping(context: Context, code: str, text: str) -> bool:
    """Whether an unmapped subfield only serves the source's own system.

    In MARC 21 these are links, provenance, further identifiers, the vocabulary of a note's words,
    and codes that a system made up. In the Sudoc, $1 is the number of a member library. A heading
    may bring its $8 from its authority record.
    """
    tag = context.current.tag
    if context.origin == UNIMARC:
        if code == "8":
            return is_language_pair(text)
        return code == "1" and tag[0] not in "45" and len(text) <= 3 and text.isdigit()
    if code in "0178" or code.isupper() or (code == "2" and "250" <= tag < "600"):
        return True
    definition = DEFINITIONS[MARC21].get(tag)
    is_undefined = definition is not None and code not in definition.codes
    return is_undefined and (code.isdigit() or tag in ("035", "852"))


def is_language_pair(text: str) -> bool:
    """Whether a UNIMARC $8 gives the languages of cataloguing and of a heading: `freeng`."""
    text = text.strip()
    return len(text) == 6 and text.isalpha() and languages.is_name(text[:3])


def _anchors(context: Context, carried: list[Subfield]) -> set[Subfield]:
    """The first subfield carried, a title after it, and the first that no other field shares."""
    tag = context.current.tag
    anchors = {*carried[:1], *[subfield for subfield in carried if subfield[0] == _TITLE][:1]}
    if len(carried) < 2 or len(context.every(tag)) < 2:
        return anchors
    counts = context.memo(_repeated_subfields)
    if tag not in counts:
        counts[tag] = Counter(split_subfields("".join([f.text[2:] for f in context.every(tag)])))
    return {*anchors, next((s for s in carried if counts[tag][s] < 2), carried[0])}


def _repeated_subfields(context: Context) -> dict[str, Counter[Subfield]]:
    """An empty cache, in which `_anchors` counts how often each subfield occurs under a tag."""
    return {}


def _keep_or_drop_local(context: Context, local: list[Subfield]) -> None:
    if context.options.keep_local and context.fields:
        tag, text = context.fields[-1]
        context.fields[-1] = Field.of(tag, text, local)
    else:
        context.note("dropped", context.current.tag, "local subfield $9")


def is_private(field: Field, flavour: str) -> bool:
    """Whether a note is marked as not for the public. It is parked whole."""
    return flavour == MARC21 and field.tag in MAY_BE_PRIVATE and field.text[:1] == "0"


def unwrap(field: Field, flavour: str) -> Field | None:
    """The field inside an 886, if it came from this flavour."""
    found = _HEAD.match(field.text)
    if not found or found[1].strip().lower() not in _SYSTEM_CODES[flavour]:
        return None
    tag, text = found[2], found[3]
    if field.text[0] == "1":
        return Field(tag, text) if tag < "010" and DELIMITER not in text else None
    indicators, _, subfields = text.partition(DELIMITER)
    if field.text[0] == "0" or not subfields:
        return None
    return Field(tag, indicators.replace("#", " ").ljust(2)[:2] + DELIMITER + subfields)


def restore(context: Context, parked: list[tuple[Field, Field]], originals: Container[str]) -> None:
    """Restore parked fields, each given with its 886.

    One with a tag in `originals` replaces what was generated under that tag. One that would
    repeat a field or subfield that may not repeat stays in its 886.
    """
    replaced = {field.tag for field, _ in parked if field.tag in originals}
    if replaced:
        context.fields = [field for field in context.fields if field.tag not in replaced]
        context.written -= replaced
    converted = _ConvertedFields(context, {_tag_group(field.tag) for field, _ in parked})
    for field, wrapper in parked:
        if field.tag in replaced or not converted.rejoin(field):
            context.put(
                wrapper if _would_repeat(context, field) else _with_valid_indicators(context, field)
            )


def _would_repeat(context: Context, field: Field) -> bool:
    if field.is_control:
        return field.tag in context.written and field.tag not in ("006", "007")
    definition = context.definitions.get(field.tag)
    if definition is None:
        return False
    if not field.first("1") and any(field.text.count(DELIMITER + c) > 1 for c in definition.once):
        return True
    return field.tag in context.written and not definition.repeatable and not field.first("6")


def _with_valid_indicators(context: Context, field: Field) -> Field:
    definition = context.definitions.get(field.tag)
    if definition is None or (context.to == UNIMARC and "|" in field.indicators):
        return field
    return Field(field.tag, definition.indicators(field.indicators) + field.text[2:])


def _tag_of(field: Field) -> str:
    return field.first("6")[:3] if field.tag == "880" else field.tag


def _tag_group(tag: str) -> str:
    """A name, title or link may come back under a neighbouring tag: 702 for 701."""
    return tag[:2] if tag[:1] in ("4", "5", "7") else tag


def _keys(subfields: list[Subfield]) -> list[Subfield]:
    """Subfields reduced to letters and digits, since conversion changes punctuation."""
    return [(code, _NOT_A_WORD.sub("", text)) for code, text in subfields]


class _ConvertedFields:
    """The converted fields that leftover subfields may belong to."""

    def __init__(self, context: Context, groups: set[str]) -> None:
        self._context = context
        self._places: dict[tuple[str, Subfield], list[int]] = {}
        self._groups: dict[str, list[int]] = {}
        self._keys: dict[int, set[Subfield]] = {}
        for at, field in enumerate(context.fields):
            if (group := _tag_group(_tag_of(field))) in groups:
                self._groups.setdefault(group, []).append(at)
                self._keys[at] = set(_keys(field.subfields))
                for key in self._keys[at]:
                    self._places.setdefault((group, key), []).append(at)

    def rejoin(self, parked: Field) -> bool:
        """Merge parked subfields into the field they came from. Return whether it was found."""
        group = _tag_group(parked.tag)
        if group not in self._groups or is_private(parked, self._context.to):
            return False
        if self._context.to == UNIMARC and embedded_fields.has_fields(parked):
            return self._replace(parked, group)
        keys = _keys(parked.subfields)
        words = [key for key in keys if key[0] > "9" and key[1]]
        lists = [places for key in words if (places := self._places.get((group, key)))]
        candidates = min(lists, key=len) if lists else self._groups[group]
        ranked = sorted(
            candidates[:_MAX_CANDIDATES],
            key=lambda at: (
                -len(self._keys[at].intersection(words)),
                _tag_of(self._context.fields[at]) != parked.tag,
                len(self._keys[at].intersection(keys)),  # prefer one not yet merged into
                len(self._keys[at]),
            ),
        )
        return any(self._merge(at, parked, keys) for at in ranked)

    def _replace(self, parked: Field, group: str) -> bool:
        """Put a field with embedded ones in place of the one that has its title."""
        (title,) = _keys([(_TITLE, embedded_fields.title_of(parked))])
        candidates = self._places.get((group, title)) or self._groups[group]
        for at in candidates[:_MAX_CANDIDATES]:
            if _has_subfield(title, self._keys[at]):
                linkage = [s for s in self._context.fields[at].subfields if s[0] in "67"]
                restored = Field.of(parked.tag, parked.indicators, linkage + parked.subfields)
                self._context.fields[at] = _with_valid_indicators(self._context, restored)
                self._keys[at] = set()
                return True
        return False

    def _merge(self, at: int, parked: Field, keys: list[Subfield]) -> bool:
        """Merge into the field at this index, if it has an anchor and stays valid."""
        field, own = self._context.fields[at], self._keys[at]
        anchor = next((n for n, key in enumerate(keys) if _has_subfield(key, own)), None)
        if anchor is None:
            return False
        title = next((key for key in keys if key[0] == _TITLE), None)
        has_title = title is not None and _has_subfield(title, own)
        if title and not has_title and self._context.to == MARC21 and parked.first("a"):
            return False  # the same name, but not the same work
        new = [
            (n, subfield)
            for n, subfield in enumerate(parked.subfields)
            if n != anchor and keys[n] not in own and not (has_title and keys[n] == title)
        ]
        if not new and not has_title and keys[anchor] not in own:
            return False  # a whole field that begins like another
        definition = self._context.definitions.get(_tag_of(field))
        taken = {code for code, _ in own}.intersection(definition.once if definition else "")
        if any(subfield[0] in taken for _, subfield in new):
            return False
        subfields = field.subfields
        linkage = sum(code in "67" for code, _ in subfields[:2]) if field.first("6") else 0
        subfields[linkage:linkage] = [subfield for n, subfield in new if n < anchor]
        _extend(subfields, [subfield for n, subfield in new if n > anchor], self._context.to)
        is_same_tag = definition is not None and _tag_of(field) == parked.tag
        indicators = (
            _with_valid_indicators(self._context, parked) if is_same_tag else field
        ).indicators
        self._context.fields[at] = Field.of(field.tag, indicators, subfields)
        own.update(keys)
        return True


def _extend(subfields: list[Subfield], more: list[Subfield], flavour: str) -> None:
    """Add subfields, in MARC 21 before the final control ones. A role replaces `other`."""
    roles = "ej4" if flavour == MARC21 else "4"
    if _SOME_OTHER_ROLE[flavour] in subfields and any(code in roles for code, _ in more):
        subfields.remove(_SOME_OTHER_ROLE[flavour])
    for code, text in more:
        at = len(subfields)
        while flavour == MARC21 and code > "9" and at > 1 and subfields[at - 1][0] <= "9":
            at -= 1
        if code in roles and code > "9" and (before := subfields[at - 1])[1].endswith("."):
            subfields[at - 1] = before[0], isbd.punctuate(isbd.strip_punctuation(before[1]), ",")
        subfields.insert(at, (code, text))


def _has_subfield(key: Subfield, own: set[Subfield]) -> bool:
    """Whether a field has this subfield, perhaps with another subfield's text appended."""
    code, text = key
    return code > "9" and bool(text) and any(c == code and t.startswith(text) for c, t in own)
