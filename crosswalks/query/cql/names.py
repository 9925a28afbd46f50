"""Context sets, and the names by which clients ask for an index."""

import re
from collections.abc import Mapping

from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import UnsupportedIndex
from crosswalks.query.indexes import BY_CQL, INDEXES
from crosswalks.query.tree import RESULT_SET

CONTEXT_SETS = {
    "cql": "info:srw/cql-context-set/1/cql-v1.2",
    "dc": "info:srw/cql-context-set/1/dc-v1.1",
    "bath": "http://zing.z3950.org/cql/bath/2.0/",
    "bib": "info:srw/cql-context-set/1/bib-v1",
    "rec": "info:srw/cql-context-set/2/rec-1.1",
    "sort": "info:srw/cql-context-set/1/sort-v1.0",
    "local": "urn:tarjoman:1",
}
_PREFIX_OF = {uri: prefix for prefix, uri in CONTEXT_SETS.items()} | {
    "info:srw/cql-context-set/1/cql-v1.1": "cql",
    "info:srw/cql-context-set/1/cql-v2.0": "cql",
    "http://www.loc.gov/zing/cql/dc-indexes/v1.0/": "dc",
    "http://purl.org/dc/elements/1.1/": "dc",
    "info:srw/cql-context-set/2/rec-1.0": "rec",
}

_FOREIGN_NAME = re.compile(r"[\w.-]{1,128}")
_QUALIFIED = re.compile(r"[a-z]\w*\.\w\w+", re.ASCII | re.IGNORECASE)

Prefixes = Mapping[str, str]
"""A query's own assignments: the prefix, or an empty string for the default, to a URI."""

# Clients written for one catalogue send its index names to any server that they are pointed at.
_ALIASES = {
    "anywhere": "any keyword cql.any cql.anyIndexes cql.allIndexes cql.keywords srw.serverChoice "
    "dc.anywhere bath.any bib.anywhere pica.all alma.all_for_ui",
    "title": "bath.title pica.tit alma.title",
    "name": "dc.contributor bath.author bath.personalName bib.author bib.namePersonal pica.per "
    "alma.creator alma.author",
    "corporate_name": "bib.nameCorporate",
    "conference_name": "bib.nameConference",
    "uniform_title": "bib.titleUniform",
    "series": "bib.titleSeries",
    "subject": "bath.subject bath.topicalSubject bib.subject pica.slw alma.subjects",
    "publisher": "bath.publisher bib.publisher",
    "year": "bib.date bib.dateIssued",
    "isbn": "dc.isbn bib.isbn bib.fuzzyISBN pica.isb alma.isbn",
    "issn": "dc.issn bib.issn pica.iss alma.issn",
    "oclc": "oclcnum local.oclcNumber",
    "id": "rec.identifier bib.recordid",
}
_INDEX_OF = (
    {name.partition(".")[2]: index.name for name, index in BY_CQL.items()}
    | {name: name for name in INDEXES}
    | {alias.lower(): name for name, aliases in _ALIASES.items() for alias in aliases.split()}
    | {name: index.name for name, index in BY_CQL.items()}
)
_KNOWN_PREFIXES = {name.partition(".")[0] for name in _INDEX_OF if "." in name}


def is_qualified(word: str) -> bool:
    """Whether a word looks like a name with its context set, as `dc.title` does."""
    return _QUALIFIED.fullmatch(word) is not None


def is_index(word: str) -> bool:
    return word.lower() in _INDEX_OF


def has_known_prefix(word: str, prefixes: Prefixes) -> bool:
    """Whether a word begins with a context set, as `pica.ppn` does and `asp.net` does not."""
    prefix = word.lower().partition(".")[0]
    return is_qualified(word) and (prefix in prefixes or prefix in _KNOWN_PREFIXES)


def expand(name: str, prefixes: Prefixes) -> str:
    """Lower-case a name, and replace a prefix that the query assigned by the usual one."""
    name = name.lower()
    prefix, dot, base = name.partition(".")
    uri = prefixes.get(prefix) if dot else None
    return name if uri is None else f"{_usual_prefix(uri)}.{base}"


def bare(name: str, prefixes: Prefixes, *context_sets: str) -> str:
    """The name of a relation or modifier, without a prefix that is one of `context_sets`."""
    name = expand(name, prefixes)
    prefix, dot, base = name.partition(".")
    return base if dot and prefix in context_sets else name


def index_named(name: str, prefixes: Prefixes) -> str:
    """Our name for an index. One that we do not know keeps its own, for a target that does."""
    name = expand(name, prefixes)
    if "" in prefixes and "." not in name:
        name = f"{_usual_prefix(prefixes[''])}.{name}"
    if name in ("cql.allrecords", "allrecords"):
        raise UnsupportedIndex(
            "cql.allRecords is not supported, because catalogues do not list all their records",
            "cql.allRecords",
        )
    if name in ("cql.resultsetid", "resultsetid"):
        return RESULT_SET
    if name not in _INDEX_OF and not _FOREIGN_NAME.fullmatch(name):
        raise UnsupportedIndex(f"{name[:40]!r} is not the name of an index", name[:40])
    return _INDEX_OF.get(name, name)


def _usual_prefix(uri: str) -> str:
    if uri not in _PREFIX_OF:
        raise UnsupportedIndex(
            f"the context set {uri} is not supported",
            uri,
            bib1=Bib1.UNSUPPORTED_ATTRIBUTE_SET,
            sru=Sru.UNSUPPORTED_CONTEXT_SET,
        )
    return _PREFIX_OF[uri]
