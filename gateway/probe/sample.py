"""The first step of a probe: find settings with which the target gives some records.

Each likely combination of version, schema and method is tried in turn, with words that most
catalogues have. An SRU server's explain record, if it has one, suggests schemas and index names.
"""

import contextlib
import re
from collections.abc import AsyncIterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from lxml import etree
from lxml.etree import _Element as Element

from adapters.catalog import Catalog
from adapters.sru.client import LESSER_SCHEMAS, MARC_SCHEMAS, SruCatalog
from adapters.target import Target
from crosswalks.charsets import detect
from crosswalks.errors import (
    RequestError,
    TargetError,
    TargetTimeout,
    TargetUnreachable,
    TarjomanError,
    UnsupportedIndex,
)
from crosswalks.query.cql.names import index_named
from crosswalks.query.indexes import INDEXES
from crosswalks.query.tree import Query, Term
from crosswalks.record import Record
from gateway.databases.build import connect

COMMON_WORDS = ("history", "de", "the", "la", "und", "di", "2000", "и", "و")
SAMPLE_SIZE = 20
NOT_PROBED = ("illustration", "type")
"""The gateway filters by these itself: a target's own index would want its own codes."""

_MOST_LISTED_SCHEMAS = 4
_PICA_NAMES = {
    **dict.fromkeys(("tou", "woe", "all"), "anywhere"),
    **dict.fromkeys(("tit", "mti"), "title"),
    **dict.fromkeys(("per", "aut", "atr"), "name"),
    **dict.fromkeys(("slw", "msu", "sw"), "subject"),
    **dict.fromkeys(("vlg", "edi"), "publisher"),
    **dict.fromkeys(("jah", "jhr", "apu"), "year"),
    **dict.fromkeys(("iss", "isn"), "issn"),
    **dict.fromkeys(("ppn", "idn"), "id"),
    "isb": "isbn",
}


class Sample(NamedTuple):
    target: Target
    """The target, with the settings that worked."""
    query: Query
    records: dict[int, Record]
    """By position; empty if the target answers but no word finds anything."""
    doubt: str = ""
    """Why the character set of one of the records is uncertain or unknown."""


@contextlib.asynccontextmanager
async def opened(target: Target) -> AsyncIterator[Catalog]:
    catalog = connect(target)
    try:
        await catalog.open()
        yield catalog
    finally:
        await catalog.close()


def is_sru(target: Target) -> bool:
    return target.url.lower().startswith("http")


async def take_sample(target: Target, words: Sequence[str]) -> Sample:
    """Return the sample of the first attempt that works, or raise the first attempt's error."""
    errors = []
    for attempt in await _sru_attempts(target) if is_sru(target) else _z3950_attempts(target):
        try:
            return await _sample(attempt, words)
        except (TargetUnreachable, TargetTimeout):
            raise
        except TarjomanError as error:
            errors.append(error)
    raise errors[0]


def _z3950_attempts(target: Target) -> list[Target]:
    """Return the settings to try. Record syntaxes are not varied: the client tries those itself."""
    return [target, replace(target, piggyback=False, page_size=1)]


async def _sru_attempts(target: Target) -> list[Target]:
    explain = await _explain(target)
    names = [each.get("name", "") for each in explain.iter("{*}schema")]
    listed = [name for name in names if re.search("(?<!inter)marc", name, re.IGNORECASE)]
    listed = sorted(listed, key=len)[:_MOST_LISTED_SCHEMAS]
    # The default may be Dublin Core, which says less than MODS.
    mods = [name for name in names if "mods" in name.lower()][:1]
    schemas = dict.fromkeys([*listed, *MARC_SCHEMAS, *mods, None])
    target = replace(target, indexes=listed_indexes(explain), tries_other_schemas=False)
    return [
        *[replace(target, record_schema=schema) for schema in schemas],
        *[
            replace(target, sru_version=version, record_schema=schema)
            for version in ("1.1", "2.0")
            for schema in schemas
        ],
        replace(target, sru_method="post"),
        replace(target, sru_method="soap"),
        *[replace(target, record_schema=schema) for schema in LESSER_SCHEMAS if schema],
    ]


async def _explain(target: Target) -> Element:
    """Return the explain record, or an empty element if the server has none."""
    for version in ("1.2", "1.1"):
        catalog = SruCatalog(replace(target, sru_version=version))
        try:
            response = await catalog.explain()
        except (TargetUnreachable, TargetTimeout):
            raise
        except TarjomanError:
            continue
        finally:
            await catalog.close()
        for explain in response.iter("{*}explain"):
            return explain
    return etree.Element("explain")


def listed_indexes(explain: Element) -> dict[str, str]:
    """Return the target's name for each of our indexes that it lists under an unusual name."""
    found: dict[str, list[str]] = {}
    for element in explain.iterfind("{*}indexInfo/{*}index/{*}map/{*}name"):
        name, prefix = (element.text or "").strip(), element.get("set")
        name = f"{prefix}.{name}" if prefix and "." not in name else name
        if re.fullmatch(r"[\w.-]+", name) and (index := _our_index(name)):
            found.setdefault(index, []).append(name)
    return {
        index: min(names, key=lambda name: _our_name(name) != index)
        for index, names in found.items()
        if INDEXES[index].cql[0].lower() not in map(str.lower, names)
    }


def _our_index(name: str) -> str | None:
    base = name.rpartition(".")[2].lower()
    guesses = (_our_name(name), _our_name(base), _PICA_NAMES.get(base))
    return next((guess for guess in guesses if guess in INDEXES and guess not in NOT_PROBED), None)


def _our_name(name: str) -> str:
    try:
        return index_named(name, {})
    except RequestError:
        return ""


async def _sample(target: Target, words: Sequence[str]) -> Sample:
    async with opened(target) as catalog:
        try:
            return await _first_hits(catalog, target, "anywhere", words)
        except UnsupportedIndex:
            return await _first_hits(catalog, target, "title", words)


async def _first_hits(catalog: Catalog, target: Target, index: str, words: Sequence[str]) -> Sample:
    refusals = []
    for word in words:
        query = Query(Term(index, word))
        try:
            found = await catalog.search(query, 0, SAMPLE_SIZE)
        except UnsupportedIndex:
            raise
        except RequestError as error:  # a stop word, or too many hits
            refusals.append(error)
            continue
        if found.count:
            contents = [hit.content for hit in await found.fetch(0, SAMPLE_SIZE)]
            records = {at: each for at, each in enumerate(contents) if isinstance(each, Record)}
            doubt = next(filter(None, map(detect.doubt_about, contents)), "")
            if not records and not doubt:
                raise TargetError(str(contents[0]))
            return Sample(target, query, records, doubt)
    if len(refusals) == len(words):
        raise refusals[0]
    return Sample(target, query, {})
