"""The search form: its choices, and the query that they make."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from urllib.parse import urlencode

from crosswalks.codes import illustrations, roles
from crosswalks.errors import LimitExceeded, RequestError, UnsupportedIndex, UnsupportedSort
from crosswalks.limits import Limits
from crosswalks.query import cql
from crosswalks.query.indexes import IDENTIFIERS, INDEXES
from crosswalks.query.tree import Boolean, Match, Node, Query, SortKey, Term, Truncation
from crosswalks.search.roles import NAME_INDEXES

CQL = "cql"
"""The choice in the list of indexes which means that the text is a whole CQL query."""
ROLES = {
    code: roles.term(code).capitalize()
    for code in ("aut", "trl", "edt", "com", "crr", "aui", "ill", "cmp", "pht")
}
ILLUSTRATIONS = {name: name.replace("-", " ").capitalize() for name in illustrations.NAMES}
SORTS = {
    "title": ("Title", SortKey("title")),
    "name": ("Name", SortKey("name")),
    "newest": ("Newest first", SortKey("date", descending=True)),
    "role": ("Role, authorship first", SortKey("role")),
}


@dataclass(frozen=True, slots=True)
class Form:
    db: str = ""
    q: str = ""
    index: str = "anywhere"
    role: str = ""
    illustration: str = ""
    sort: str = ""

    @classmethod
    def of(cls, parameters: Mapping[str, str]) -> "Form":
        names = [field.name for field in fields(cls)]
        return cls(**{name: parameters[name].strip() for name in names if name in parameters})

    def link(self, **more: object) -> str:
        """Return this search's URL, relative so that it works behind a proxy's path prefix."""
        return "?" + urlencode(
            {key: value for key, value in (asdict(self) | more).items() if value}
        )

    def query(self, limits: Limits) -> Query:
        """Return the query that the form describes, or raise `RequestError`."""
        if self.role and self.index not in {*NAME_INDEXES, "anywhere"}:
            raise RequestError("a role goes with a name: choose Name, or any role")
        typed = cql.parse(self.q, limits) if self.index == CQL else Query(self._term(limits))
        root: Node = typed.root
        if self.illustration:
            root = Boolean("and", root, Term("illustration", self.illustration))
        if self.sort and self.sort not in SORTS:
            raise UnsupportedSort(f"there is no order {self.sort!r}")
        return Query(root, (SORTS[self.sort][1],) if self.sort else typed.sort)

    def _term(self, limits: Limits) -> Term:
        """Return the words as one term. Only a final `*` is special: it truncates."""
        if len(self.q.encode()) > limits.query_bytes or len(self.q.split()) > limits.query_terms:
            raise LimitExceeded("the search is past limits.query_bytes or limits.query_terms")
        index = "name" if self.role and self.index == "anywhere" else self.index
        if index not in INDEXES:
            raise UnsupportedIndex(f"there is no index {index!r}")
        text = self.q.rstrip("*")
        if not any(map(str.isalnum, text)):
            raise RequestError("give at least one letter or digit to search for")
        return Term(
            index,
            text,
            match=Match.ALL if " " in text and index not in IDENTIFIERS else Match.DEFAULT,
            truncation=Truncation.NONE if text == self.q else Truncation.RIGHT,
            role=self.role or None,
        )
