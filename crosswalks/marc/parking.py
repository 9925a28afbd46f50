"""Field 886, where data with no home waits, and the way back from it.

A field with no home is parked whole. Of a field that has one, only the subfields left over are
parked, beside the first one that was carried, so that a reader, and the way back, can tell
which field they belong to.
"""

import re
from collections.abc import Container

from crosswalks.marc.definitions import Definition
from crosswalks.marc.job import Job
from crosswalks.record import DELIMITER, MARC21, UNIMARC, Field, Subfield

_SYSTEM_CODES = {MARC21: ("marc21", "usmarc", "marc"), UNIMARC: ("unimarc", "iranmarc", "rusmarc")}
_HEAD = re.compile(r"..\x1f2([^\x1f]*)\x1fa(\w{3})\x1fb(.*)", re.DOTALL)
_NOT_A_WORD = re.compile(r"[\W_]+")
_LOCAL = "9"


def park_leftovers(job: Job) -> None:
    """Park the subfields of the field in hand that found no home. $9 is local."""
    field, left = job.current, job.left
    job.left = []
    if local := [subfield for subfield in left if subfield[0] == _LOCAL]:
        left = [subfield for subfield in left if subfield[0] != _LOCAL]
        _settle_local(job, local)
    if not left:
        return
    subfields = field.subfields
    anchor = next((s for s in subfields if s[0].isalpha() and s not in left and s[1].strip()), None)
    parked = [subfield for subfield in subfields if subfield in left or subfield is anchor]
    parked += [subfield for subfield in left if subfield not in subfields]
    codes = " ".join(dict.fromkeys("$" + code for code, _ in left))
    job.park(Field.of(field.tag, field.text[:2], parked), f"no place for {codes}")


def _settle_local(job: Job, local: list[Subfield]) -> None:
    if job.options.keep_local and job.fields:
        tag, text = job.fields[-1]
        job.fields[-1] = Field.of(tag, text, local)
    else:
        job.note("dropped", job.current.tag, "local subfield $9")


def unwrap(field: Field, flavour: str) -> Field | None:
    """The field inside an 886, if it came from this flavour."""
    found = _HEAD.match(field.text)
    if not found or found[1].strip().lower() not in _SYSTEM_CODES[flavour]:
        return None
    tag, text = found[2], found[3]
    if field.text[0] == "1":
        return Field(tag, text)
    indicators, _, subfields = text.partition(DELIMITER)
    if field.text[0] == "0" or not subfields:
        return None
    return Field(tag, indicators.replace("#", " ").ljust(2)[:2] + DELIMITER + subfields)


def bring_home(job: Job, waiting: list[tuple[Field, Field]], originals: Container[str]) -> None:
    """Restore parked fields, each given with its 886.

    One with a tag in `originals` replaces what was generated under that tag. One that would make
    the record invalid stays in its 886.
    """
    replaced = {field.tag for field, _ in waiting if field.tag in originals}
    if replaced:
        job.fields = [field for field in job.fields if field.tag not in replaced]
        job.written -= replaced
    converted = len(job.fields)
    for field, wrapper in waiting:
        definition = job.definitions.get(field.tag)
        if field.tag not in replaced and _rejoin(job, field, converted):
            continue
        is_single = field.is_control and field.tag not in ("006", "007")
        is_single = is_single or (definition is not None and not definition.repeatable)
        is_twin = DELIMITER + "6" in field.text
        if is_single and field.tag in job.written and not is_twin:
            job.put(wrapper)
        elif definition is not None and not field.is_control and field.text[:2] != "||":
            job.put(Field(field.tag, definition.indicators(field.text[:2]) + field.text[2:]))
        else:
            job.put(field)


def _rejoin(job: Job, parked: Field, converted: int) -> bool:
    """Give leftover subfields back to the field that they were parked from."""
    subfields = parked.subfields
    candidates = [at for at in range(converted) if _is_kin(job.fields[at], parked.tag)]
    for at in sorted(candidates, key=lambda at: job.fields[at].tag != parked.tag):
        field = job.fields[at]
        definition = job.definitions.get(_tag_of(field))
        merged = _merge(field.subfields, subfields, definition)
        if merged is not None:
            indicators = field.text[:2]
            if definition is not None and _tag_of(field) == parked.tag:
                indicators = definition.indicators(parked.text[:2])
            job.fields[at] = Field.of(field.tag, indicators, merged)
            return True
    return False


def _tag_of(field: Field) -> str:
    return field.first("6")[:3] if field.tag == "880" else field.tag


def _is_kin(field: Field, tag: str) -> bool:
    """A name, title or link may come back under a neighbouring tag: 702 for 701."""
    own = _tag_of(field)
    return own == tag or (own[:2] == tag[:2] and tag[0] in "457" and field.tag != "886")


def _merge(
    own: list[Subfield], parked: list[Subfield], definition: Definition | None
) -> list[Subfield] | None:
    keys = [(code, _key(text)) for code, text in own]
    for at, (code, text) in enumerate(parked):
        key = _key(text)
        if code.isalpha() and key and any(c == code and k.startswith(key) for c, k in keys):
            before, after = (
                [(c, t) for c, t in part if (c, _key(t)) not in keys]
                for part in (parked[:at], parked[at + 1 :])
            )
            taken = {c for c, _ in own} & set(definition.once if definition else "")
            if any(c in taken for c, _ in before + after):
                return None
            linkage = sum(c in "67" for c, _ in own[:2])
            return own[:linkage] + before + own[linkage:] + after
    return None


def _key(text: str) -> str:
    return _NOT_A_WORD.sub("", text)
