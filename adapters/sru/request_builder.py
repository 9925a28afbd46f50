"""Our requests to a target, in its version, binding, index names and character set."""

import re
from dataclasses import replace
from urllib.parse import quote_from_bytes

from adapters.sru.protocol import FORM, SOAP_1_1, V2_0, VERSIONS
from adapters.sru.transport import HttpRequest
from adapters.target import Target
from crosswalks import charsets
from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import Unsupported, UnsupportedIndex
from crosswalks.formats.safe_xml import escape
from crosswalks.query import cql
from crosswalks.query.characters import sendable
from crosswalks.query.cql.writer import standard_index
from crosswalks.query.features import Feature, Lacks
from crosswalks.query.indexes import listed_as
from crosswalks.query.rpn import masks
from crosswalks.query.rpn.write import split_word_list
from crosswalks.query.tree import Match, Node, Term, rewrite

_CQL_NAME = re.compile(r"(?!bib1\.)[\w.-]+")
_SOAP_HEADERS = (("Content-Type", "text/xml; charset=utf-8"), ("SOAPAction", '""'))
_LONGEST_QUERY_STRING = 7000
"""Common web servers refuse a request line of 8 KiB, so a longer query goes by POST."""


class RequestBuilder:
    """Builds the HTTP requests for one target."""

    def __init__(self, target: Target) -> None:
        self._target = target
        self._version = VERSIONS[target.sru_version]
        self._indexes = {name.lower(): own for name, own in target.indexes.items()}
        self._lacks = Lacks.of(target.lacks)
        # Quotes change nothing in CQL, and some servers refuse a term without them.
        self._dialect = cql.Dialect(
            self._index, target.relation, target.sru_version, self._lacks, quote_terms=True
        )

    def cql(self, node: Node) -> str:
        """Return a query in the target's CQL, or raise `Unsupported`."""
        return cql.write(rewrite(node, self._as_sent), self._dialect)

    def search(self, query: str, start: int, size: int, schema: str | None) -> HttpRequest:
        parameters = {"query": query, "startRecord": str(start + 1), "maximumRecords": str(size)}
        if schema:
            parameters["recordSchema"] = schema
        return self._request("searchRetrieve", parameters)

    def scan(self, clause: str, before: int, size: int) -> HttpRequest:
        position, terms = str(before + 1), str(size)
        parameters = {"scanClause": clause, "responsePosition": position, "maximumTerms": terms}
        return self._request("scan", parameters)

    def explain(self) -> HttpRequest:
        return self._request("explain", {})

    def _request(self, operation: str, parameters: dict[str, str]) -> HttpRequest:
        """`version` and `operation` go even under 2.0, because some servers still demand them."""
        method, version = self._target.sru_method, self._version.number
        if method == "soap":
            return self._soap(operation, {"version": version, **parameters})
        pairs = {"version": version, "operation": operation, **parameters}
        form = "&".join(
            f"{name}={_escaped(value, self._target.query_charset)}" for name, value in pairs.items()
        )
        if method == "get" and len(form) <= _LONGEST_QUERY_STRING:
            return HttpRequest(form)
        charset = charsets.canonical(self._target.query_charset)
        media_type = FORM if charset == "utf-8" else f"{FORM}; charset={self._target.query_charset}"
        return HttpRequest(body=form.encode(), headers=(("Content-Type", media_type),))

    def _soap(self, operation: str, parameters: dict[str, str]) -> HttpRequest:
        scan_2_0 = operation == "scan" and self._version is V2_0
        namespace = self._version.scan if scan_2_0 else self._version.request
        inner = "".join([f"<{name}>{escape(text)}</{name}>" for name, text in parameters.items()])
        body = (
            f'<?xml version="1.0" encoding="UTF-8"?><s:Envelope xmlns:s="{SOAP_1_1}"><s:Body>'
            f'<{operation}Request xmlns="{namespace}">{inner}</{operation}Request>'
            "</s:Body></s:Envelope>"
        )
        return HttpRequest(body=body.encode(), headers=_SOAP_HEADERS)

    def _as_sent(self, term: Term) -> Node:
        """A word list goes word by word to a target that lacks its relation."""
        term = sendable(term)
        if term.match not in (Match.ALL, Match.ANY) or " " not in term.text:
            return term
        if self._lacks(term.index, Feature(term.match)):
            return split_word_list(term)
        # YAZ looks for each word of a list, so the colon of a pasted title would find nothing.
        return replace(term, text=" ".join(masks.words(term.text)))

    def _index(self, name: str) -> str:
        own = listed_as(name, self._indexes, not self._target.only_listed_indexes)
        if isinstance(own, str) and own:
            return own
        usual = standard_index(name)
        # No standard names an index of OCLC numbers, so a target has one only if it is listed.
        is_unlisted = name == "oclc" and name not in self._indexes
        if not own or is_unlisted or not _CQL_NAME.fullmatch(usual):
            raise UnsupportedIndex(f"the target has no index {usual}", usual)
        return usual


def _escaped(value: str, charset: str) -> str:
    """Return a value percent-encoded in a character set, or raise `Unsupported`."""
    if value.isascii() and value.isalnum():  # sent as it is, even if the character set is wide
        return value
    try:
        return quote_from_bytes(charsets.encode(value, charset), safe="")
    except UnicodeEncodeError as error:
        character = error.object[error.start : error.end]
        message = f"the target takes terms in {charset}, which has no {character!r}"
        raise Unsupported(message, bib1=Bib1.MALFORMED_TERM, sru=Sru.INVALID_TERM_FORMAT) from None
