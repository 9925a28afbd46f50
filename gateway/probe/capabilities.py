"""Finds a target's flavour, character sets and indexes.

Catalogues seldom describe themselves correctly, so each setting is found by experiment: fetch a
sample of records, then repeat a search with one setting changed and compare. That takes a few dozen
searches, sent one at a time to spare the target. What cannot be decided becomes a remark.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from adapters.catalog import Catalog
from adapters.target import Target
from crosswalks.charsets import detect
from crosswalks.diagnostics import Sru
from crosswalks.errors import RequestError, TargetError, TarjomanError, UnsupportedIndex
from crosswalks.query.indexes import INDEXES
from crosswalks.query.tree import Query, Term
from crosswalks.record import FLAVOURS, MARC21, UNIMARC_FAMILY, Record
from gateway.probe.record_charset import advise_charset
from gateway.probe.sample import NOT_PROBED, Sample, is_sru, opened, take_sample

_QUERY_CHARSETS = ("iso-8859-1", "windows-1251", "windows-1256")
_SAMPLE_TERMS = {"year": "2000", "isbn": "9780140449136", "issn": "0028-0836", "language": "eng"}
_ANY_TERM = "12345"
_SHORTEST_WORD = 4
_DIAGNOSTICS_ABOUT_THE_TERM = (
    Sru.TERM_TOO_LONG,
    Sru.MASKED_WORDS_TOO_SHORT,
    Sru.ONLY_STOP_WORDS,
    Sru.INVALID_TERM_FORMAT,
    Sru.TOO_MANY_RECORDS,
)


@dataclass(slots=True)
class Findings:
    target: Target
    """Every setting that was found out."""
    indexes: list[str] = field(default_factory=list)
    """Those that the target accepts."""
    remarks: list[str] = field(default_factory=list)


async def probe(target: Target, words: Sequence[str]) -> Findings:
    """Return what was found. Raises `TarjomanError` if no way of asking gets a usable answer."""
    sample = await take_sample(target, words)
    findings = Findings(sample.target)
    if sample.records:
        _find_flavour(findings, sample)
        await _find_other_flavour(findings, sample)
        await _find_charset(findings, sample)
        await _find_query_charset(findings, sample)
    elif sample.doubt:
        await _find_charset(findings, sample)
    else:
        findings.remarks.append(
            "No record was found, so flavour and character set are unknown. "
            "Give --word a word that the catalogue has."
        )
    async with opened(findings.target) as catalog:
        await _find_indexes(findings, sample, catalog)
    return findings


def _find_flavour(findings: Findings, sample: Sample) -> None:
    counts = Counter(record.flavour for record in sample.records.values())
    if len(counts) == 1 and (flavour := next(iter(counts))) in FLAVOURS:
        findings.target = replace(findings.target, flavour=flavour)
    else:
        seen = ", ".join(f"{count} {flavour}" for flavour, count in counts.most_common())
        findings.remarks.append(f"The records were {seen}, so the flavour is left to detection.")


async def _find_other_flavour(findings: Findings, sample: Sample) -> None:
    """Add a remark if a target that sent MARC 21 also sends UNIMARC.

    The client asks for MARC 21 first, and some UNIMARC catalogues then send their own conversion.
    """
    if is_sru(sample.target) or findings.target.flavour != MARC21:
        return
    as_unimarc = replace(sample.target, syntax="unimarc")
    other = await _record_at(as_unimarc, sample.query, min(sample.records))
    if other is not None and other.flavour in UNIMARC_FAMILY:
        findings.remarks.append(
            f'It also sends UNIMARC. If it catalogues in that, set flavour = "{other.flavour}".'
        )


async def _find_charset(findings: Findings, sample: Sample) -> None:
    charset, remark = await advise_charset(sample)
    if charset:
        findings.target = replace(findings.target, charset=charset)
    else:
        findings.remarks.append(remark)


async def _record_at(target: Target, query: Query, position: int) -> Record | None:
    try:
        async with opened(target) as catalog:
            hits = await (await catalog.search(query)).fetch(position, 1)
    except TarjomanError:
        return None
    return hits[0].content if hits and isinstance(hits[0].content, Record) else None


async def _find_query_charset(findings: Findings, sample: Sample) -> None:
    """Set `query_charset` to the first in which a non-ASCII word of a title finds a record."""
    word = _accented_word(sample)
    if word is None:
        findings.remarks.append("No title had an accent, so query_charset was not tried.")
        return
    guessed = map(detect.guessed_set, sample.records.values())
    for charset in dict.fromkeys(("utf-8", findings.target.charset, *_QUERY_CHARSETS, *guessed)):
        if charset in ("auto", ""):
            continue
        target = replace(findings.target, query_charset=charset)
        async with opened(target) as catalog:
            if await _count(catalog, Term("title", word)):
                findings.target = target
                return
    findings.remarks.append(f"The title word {word} was not found in any query_charset.")


def _accented_word(sample: Sample) -> str | None:
    for record in sample.records.values():
        for word in record.first("245" if record.flavour == MARC21 else "200", "a").split():
            if len(word) >= _SHORTEST_WORD and word.isalpha() and not word.isascii():
                return word
    return None


async def _count(catalog: Catalog, term: Term) -> int | None:
    """Return the number of hits, or `None` if the search fails."""
    try:
        return (await catalog.search(Query(term))).count
    except TarjomanError:
        return None


async def _find_indexes(findings: Findings, sample: Sample, catalog: Catalog) -> None:
    """Find which of our indexes the target has.

    Some targets search all fields when they lack an index. A search of a made-up index reveals
    that, and any index that gives the same count is then taken to be missing.
    """
    assert isinstance(sample.query.root, Term)
    word = sample.query.root.text
    made_up = "dc.nosuchindex" if is_sru(sample.target) else "bib1.4999"
    fallback_count = await _count(catalog, Term(made_up, word))
    if fallback_count:
        findings.remarks.append(
            "It searches everywhere when it lacks an index, so those that answered like a "
            "made-up one are left out."
        )
    settings = dict(findings.target.indexes)
    for index in INDEXES:
        if index in NOT_PROBED or (index == "oclc" and is_sru(sample.target)):  # no CQL name
            continue
        if fallback_count and index != "anywhere":
            works = await _count(catalog, Term(index, word)) not in (None, fallback_count)
        else:
            works = await _accepts(catalog, index)
        if works:
            findings.indexes.append(index)
        settings[index] = works and settings.get(index, True)
    only_listed = bool(fallback_count)
    default = not only_listed  # what an unlisted index is taken to be, so it need not be listed
    indexes = {name: value for name, value in settings.items() if value is not default}
    findings.target = replace(findings.target, indexes=indexes, only_listed_indexes=only_listed)


async def _accepts(catalog: Catalog, index: str) -> bool:
    """Return whether the target has an index. A diagnostic about the term shows that it does."""
    try:
        await catalog.search(Query(Term(index, _SAMPLE_TERMS.get(index, _ANY_TERM))))
    except UnsupportedIndex:
        return False
    except RequestError as error:
        return error.sru in _DIAGNOSTICS_ABOUT_THE_TERM
    except TargetError as error:
        if type(error) is not TargetError:  # a timeout or the like says nothing of the index
            raise
        return False
    return True
