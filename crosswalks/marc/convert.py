"""Converts a record to another flavour.

The only crossing is between UNIMARC and MARC 21, with a package for each kind of record:
`bibliographic`, `authority` and `holdings`. A national flavour such as Iran MARC has a profile,
which rewrites its records to plain UNIMARC before the crossing, or from it afterwards.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import cast

from crosswalks import flavour
from crosswalks.errors import NotConvertible
from crosswalks.marc.engine import site_rules
from crosswalks.marc.profiles import profile_of
from crosswalks.options import DEFAULT_OPTIONS, Options
from crosswalks.record import FLAVOURS, MARC21, UNIMARC, Record

_Converter = Callable[[Record, str, Options], Record]
_NAMES = {MARC21: "MARC 21", UNIMARC: "UNIMARC", "iranmarc": "Iran MARC"}
_OTHER = {MARC21: UNIMARC, UNIMARC: MARC21}
_CONVERTERS = ("bibliographic", "authority", "holdings")
"""The kinds of record that convert, each by the module of its name, loaded when first needed."""


def convert(record: Record, to: str, options: Options = DEFAULT_OPTIONS) -> Record:
    """The record in another flavour, with notes on what was repaired, guessed, parked or dropped.

    A record that is in that flavour already is returned itself. A national flavour is converted
    by way of plain UNIMARC. Raises `NotConvertible`.
    """
    if record.flavour == to:
        return record
    _check(record, to)
    options = _with_rules_for(record.flavour, options)
    origin, destination = profile_of(record.flavour), profile_of(to)
    converted = origin.to_base(record, options) if origin else record
    if MARC21 in (record.flavour, to):
        converted = _cross(converted, MARC21 if to == MARC21 else UNIMARC, options)
    if origin:
        converted = origin.finish(converted, record, options)
    return destination.from_base(converted, record, options) if destination else converted


def convert_all(records: Sequence[Record], to: str, options: Options) -> list[Record]:
    """`convert` for each. Bibliographic records that need no profile are converted together."""
    origin = _OTHER.get(to, "")
    usual = []
    done: dict[Record, Record] = {}
    for record in records:
        if record.flavour == origin and flavour.kind(record) == "bibliographic":
            usual.append(record)
        else:
            done[record] = convert(record, to, options)
    if usual:
        from crosswalks.marc.bibliographic import conversion as bibliographic

        converted = bibliographic.convert_all(usual, to, _with_rules_for(origin, options))
        done.update(zip(usual, converted, strict=True))
    return [done[record] for record in records]


def _with_rules_for(origin: str, options: Options) -> Options:
    return (
        replace(options, rules=site_rules.rules_for(options, origin)) if options.rules else options
    )


def _check(record: Record, to: str) -> None:
    if to not in FLAVOURS:
        raise NotConvertible(f"there is no flavour {to!r}; there are {', '.join(FLAVOURS)}", to)
    if record.flavour not in FLAVOURS:
        what = "INTERMARC" if record.flavour == "intermarc" else "neither MARC 21 nor UNIMARC"
        raise NotConvertible(
            f"the record is {what}, which cannot be converted to {_NAMES[to]}; "
            "ask for it in its own flavour (schema marcxchange)"
        )


def _cross(record: Record, to: str, options: Options) -> Record:
    kind = flavour.kind(record)
    if kind not in _CONVERTERS:
        what = "community information" if kind == "community" else kind
        raise NotConvertible(
            f"a {what} record cannot be converted to {_NAMES[to]}; "
            f"ask for it in {_NAMES[record.flavour]}"
        )
    return _converter(kind)(record, to, options)


@cache
def _converter(kind: str) -> _Converter:
    return cast("_Converter", import_module(f"crosswalks.marc.{kind}").convert)
