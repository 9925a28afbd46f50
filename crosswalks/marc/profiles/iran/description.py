"""The description as an Iranian catalogue has it: Persian first, and the imprint in 210."""

from crosswalks.marc.profiles.iran.text import has_persian
from crosswalks.marc.profiles.profile import Edit
from crosswalks.record import Field, Subfield

_PRODUCTION, _MANUFACTURE = "13"
"""214's second indicator. 0 is publication, 2 distribution and 4 a copyright date."""
_AS_MANUFACTURE = {"a": "e", "b": "f", "c": "g", "d": "h"}
_LINKAGE = "67"


def persian_first(edit: Edit) -> None:
    """Of two linked fields, the one in Arabic script comes first. Software reads only the first."""
    pairs: dict[tuple[str, str], list[int]] = {}
    for at, field in enumerate(edit.fields):
        if field.tag != "886" and (link := field.first("6")[:3]):
            pairs.setdefault((field.tag, link), []).append(at)
    for places in pairs.values():
        ordered = sorted((edit.fields[at] for at in places), key=lambda f: not has_persian(f.text))
        for at, field in zip(places, ordered, strict=True):
            edit.fields[at] = field


def imprint_in_210(edit: Edit) -> None:
    """Each 214 of publication or production becomes a 210.

    A distributor, a printer and a copyright date join the first 210 that is in their script.
    """
    statements = edit.each("214")
    if not statements:
        return
    imprints = edit.each("210")
    edit.fields = [field for field in edit.fields if field.tag not in ("210", "214")]
    for field in sorted(statements, key=lambda each: each.text[1:2] > _PRODUCTION):
        function = field.text[1:2]
        subfields = [(code if code not in "rs" else "c", text) for code, text in field.subfields]
        if function == _MANUFACTURE:
            subfields = [(_AS_MANUFACTURE.get(code, code), text) for code, text in subfields]
        if function > _PRODUCTION and imprints:
            at = _in_same_script(imprints, field)
            imprints[at] = _joined(imprints[at], subfields)
        else:
            sequence = field.text[0] if field.text.startswith(("0", "1")) else " "
            unpublished = "1" if function == _PRODUCTION else " "
            imprints.append(Field.of("210", sequence + unpublished, subfields))
    for imprint in imprints:
        edit.add(imprint)


def _in_same_script(imprints: list[Field], field: Field) -> int:
    is_persian = has_persian(field.text)
    return next((at for at, f in enumerate(imprints) if has_persian(f.text) == is_persian), 0)


def _joined(imprint: Field, more: list[Subfield]) -> Field:
    """In ISBD's order: places and names, one date, then manufacture."""
    subfields = imprint.subfields + [each for each in more if each[0] not in _LINKAGE]
    dates = ", ".join(dict.fromkeys(text for code, text in subfields if code == "d"))
    names = [each for each in subfields if each[0] not in "defgh"]
    manufacture = [each for each in subfields if each[0] in "efgh"]
    return Field.of("210", imprint.indicators, names + [("d", dates)] * bool(dates) + manufacture)
