"""CQL 1.2 and 2.0, to and from the query tree.

The parser is our own. The `cql-parser` library takes 92 µs for a two-clause query, nearly a third
of the budget for a cached request, and 60 ms to load; it also logs every bad query and has no
limit on terms or depth.
"""

from crosswalks.query.cql.parser import parse, parse_scan
from crosswalks.query.cql.sorting import parse_sort_keys
from crosswalks.query.cql.writer import Dialect, write

__all__ = ["Dialect", "parse", "parse_scan", "parse_sort_keys", "write"]
