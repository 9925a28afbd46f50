"""Holdings in a cache: their weight in memory, and their form as JSON."""

from typing import Any

from adapters.opac.holdings import FLAGS, LISTS, Holding, HoldingsRecord, Part, parts
from crosswalks.record import Field, Record

# The bytes of Python's own objects around the data.
_PART_BYTES, _STRING_BYTES, _RECORD_BYTES, _FIELD_BYTES = 200, 60, 300, 180


def weigh(holding: HoldingsRecord) -> int:
    if isinstance(holding, Record):
        fields = sum(_FIELD_BYTES + 2 * len(field.text) for field in holding.fields)
        return _RECORD_BYTES + len(holding.raw or b"") + fields
    return sum(
        _PART_BYTES
        + sum(_STRING_BYTES + 2 * len(each) for each in part if each and isinstance(each, str))
        for part in parts(holding)
    )


def to_json(holding: HoldingsRecord | Part) -> dict[str, Any]:
    """Members go by name, and empty ones are left out."""
    if isinstance(holding, Record):
        return {"leader": holding.leader, "fields": holding.fields, "flavour": holding.flavour}
    return {
        name: list(map(to_json, value)) if isinstance(value, tuple) else value
        for name, value in holding._asdict().items()
        if value or value is False
    }


def from_json(values: Any) -> HoldingsRecord:
    """Raises `TypeError`, `ValueError` or `KeyError` for data of another shape."""
    if "leader" in values:
        fields = [Field(str(tag), str(text)) for tag, text in values["fields"]]
        return Record(str(values["leader"]), fields, str(values["flavour"]))
    return Holding(**_members(values, Holding))


def _members(values: Any, kind: type[Part]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for name in filter(dict(values).__contains__, kind._fields):
        if listed := LISTS.get(name):
            members[name] = tuple(listed(**_members(each, listed)) for each in values[name])
        else:
            members[name] = bool(values[name]) if name in FLAGS else str(values[name])
    return members
