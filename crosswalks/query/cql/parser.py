"""The CQL grammar.

    query  = group ["sortBy" key+]
    group  = prefix* clause (boolean modifier* clause)*
    clause = "(" group ")" | [index relation modifier*] (word+ | "(" group ")")

The standard has one word or quoted string there. Clients leave out the quotes, and YAZ lets them.
As in YAZ, an index and a relation before a group go to each of its terms that has none.
Open parentheses wait on a list, not on the call stack, so no query can overflow it. The whole
query is read before any of it is given a meaning, so a syntax error always comes first.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import Literal, NamedTuple

from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import LimitExceeded, QueryError, Unsupported
from crosswalks.limits import DEFAULT_LIMITS, Limits
from crosswalks.query.cql import clauses, sorting
from crosswalks.query.cql.clauses import Clause
from crosswalks.query.cql.names import Prefixes, has_known_prefix, is_index, is_qualified
from crosswalks.query.cql.tokens import (
    BOOLEANS,
    COMPARISONS,
    END,
    Modifier,
    Tokens,
    is_word,
)
from crosswalks.query.tree import RELEVANCE, Boolean, Match, Node, Query, Term, distinct, join


class _Operator(NamedTuple):
    name: str
    modifiers: list[Modifier]


class _Group(NamedTuple):
    """A pair of parentheses, or the whole query. An inner group is named by its number."""

    prefixes: Prefixes
    operands: list[Clause | int]
    operators: list[_Operator]
    scope: Clause | None = None
    """For `title = (a or b)`: the index and relation, in a clause with no words."""


def parse(text: str, limits: Limits = DEFAULT_LIMITS) -> Query:
    """Translate a CQL query, or raise the `RequestError` with the standard's diagnostic."""
    tokens = _tokens(text, limits)
    groups = _groups(tokens, limits)
    keys = list(_sort_keys(tokens))
    if tokens.next != END:
        raise tokens.unexpected("and, or, not, prox or sortBy")
    prefixes = groups[-1].prefixes
    sort = [sorting.sort_key(*key, prefixes) for key in keys]
    for group in groups:
        for each in group.operands:
            if isinstance(each, Clause) and each.modifiers and clauses.asks_for_relevance(each):
                sort.append(RELEVANCE)
    return Query(_tree(groups, limits), distinct(sort))


def parse_scan(text: str, limits: Limits = DEFAULT_LIMITS) -> Term:
    """Translate a scan clause. Its term may be empty, for the start of the index."""
    tokens = _tokens(text, limits)
    groups = _groups(tokens, limits)
    clause = groups[0].operands[0]
    if tokens.next != END or any(group.operators for group in groups):
        raise QueryError("a scan clause is one index, relation and term")
    assert isinstance(clause, Clause)
    clause.words = [" ".join(clause.words)]
    term, *others = clauses.meaning(clause)
    if others or term.relation != "=":
        message = f"cannot scan with the relation {clause.relation}"
        raise Unsupported(
            message, clause.relation, bib1=Bib1.UNSUPPORTED_RELATION, sru=Sru.UNSUPPORTED_RELATION
        )
    return term


def _tokens(text: str, limits: Limits) -> Tokens:
    if len(text.encode(errors="replace")) > limits.query_bytes:
        message = f"the query is longer than limits.query_bytes ({limits.query_bytes})"
        raise LimitExceeded(message)
    return Tokens(text)


def _groups(tokens: Tokens, limits: Limits) -> list[_Group]:
    """Read up to `sortBy` or the end. Each group is listed after those inside it."""
    closed: list[_Group] = []
    opened = [_Group(_prefixes(tokens, {}), [], [])]
    for _ in range(limits.query_terms):
        clause = _next_clause(tokens, opened, limits)
        opened[-1].operands.append(clause)
        while len(opened) > 1 and tokens.skip(")"):
            closed.append(opened.pop())
            opened[-1].operands.append(len(closed) - 1)
        if tokens.next.lower() not in BOOLEANS:
            if len(opened) > 1:
                raise tokens.unexpected("a boolean or a closing parenthesis")
            return closed + opened
        opened[-1].operators.append(_Operator(tokens.take().lower(), tokens.modifiers()))
    raise _too_many_terms(limits)


def _next_clause(tokens: Tokens, opened: list[_Group], limits: Limits) -> Clause:
    """Read up to the end of the next term, adding to `opened` each group that begins before it."""
    while True:
        scope = opened[-1].scope
        if not tokens.skip("("):
            clause = _clause(tokens, opened[-1].prefixes, scope)
            if clause.words:
                return clause
            scope = clause
        if len(opened) > limits.query_depth:
            raise _too_deep(limits)
        opened.append(_Group(_prefixes(tokens, opened[-1].prefixes), [], [], scope))


def _prefixes(tokens: Tokens, outer: Prefixes) -> Prefixes:
    if tokens.next != ">":
        return outer
    assigned = dict(outer)
    while tokens.skip(">"):
        name = tokens.word("a context set")
        if tokens.skip("="):
            assigned[name.lower()] = tokens.word("a context set")
        else:
            assigned[""] = name
    return assigned


def _clause(tokens: Tokens, prefixes: Prefixes, scope: Clause | None) -> Clause:
    """Read a clause. One that ends by opening a group has no words."""
    first = tokens.word("a term")
    if tokens.next in COMPARISONS:
        relation = tokens.take()
    elif not tokens.at_text():
        return _bare([first], scope)
    else:
        relation = tokens.word("a relation")
        names_index = has_known_prefix(first, prefixes)
        if tokens.next != "/" and not clauses.is_relation(relation) and not names_index:
            words = _words(tokens, first, relation)
            if len(words) == 3 and is_index(first):  # as the standard reads any three words
                return Clause(first, relation, [], words[2:], prefixes)
            return _bare(words, scope)
    modifiers = tokens.modifiers()
    if tokens.skip("("):
        return Clause(first, relation, modifiers, [], prefixes)
    return Clause(first, relation, modifiers, _words(tokens, tokens.word("a term")), prefixes)


def _bare(words: list[str], scope: Clause | None) -> Clause:
    if scope is None:
        return Clause("cql.serverChoice", "=", [], words, {})
    return replace(scope, words=words)


def _words(tokens: Tokens, *taken: str) -> list[str]:
    """Return the words of an unquoted term.

    It ends before the name of an index, so that a missing boolean is reported as an error.
    """
    words = list(taken)
    while tokens.at_text() and not (is_qualified(tokens.next) and is_index(tokens.next)):
        words.append(tokens.word("a term"))
    return words


def _sort_keys(tokens: Tokens) -> Iterator[tuple[str, list[Modifier]]]:
    if tokens.next.lower() != "sortby":
        return
    tokens.take()
    yield tokens.word("an index to sort by"), tokens.modifiers()
    while is_word(tokens.next):
        yield tokens.word("an index to sort by"), tokens.modifiers()


def _tree(groups: list[_Group], limits: Limits) -> Node:
    built: list[Node] = []
    count = 0
    for group in groups:
        nodes = []
        for operand in group.operands:
            if isinstance(operand, int):
                nodes.append(built[operand])
                continue
            terms = clauses.meaning(operand)
            count += len(terms)
            if count > limits.query_terms:
                raise _too_many_terms(limits)
            nodes.append(_joined(terms))
        built.append(_combined(nodes, group))
    if count > limits.query_depth and _depth(built[-1]) > limits.query_depth:
        raise _too_deep(limits)
    return built[-1]


def _joined(terms: list[Term]) -> Node:
    if not all(term.text.strip() for term in terms):
        raise Unsupported("a search term is empty", bib1=Bib1.MALFORMED_TERM, sru=Sru.EMPTY_TERM)
    return join("or" if terms[0].match is Match.ANY else "and", list(terms))


def _combined(nodes: list[Node], group: _Group) -> Node:
    """Apply the operators from left to right. A run of `and` or of `or` makes a balanced tree."""
    tree = nodes[0]
    steps = zip(group.operators, nodes[1:], strict=True)
    for (name, modifiers), run in groupby(steps, key=lambda step: step[0]):
        rights = [right for _, right in run]
        if name == "prox":
            for right in rights:
                tree = clauses.proximity(tree, right, modifiers, group.prefixes)
        elif modifiers:
            raise clauses.unsupported_boolean_modifier(modifiers[0].name)
        elif name == "not":
            tree = Boolean("not", tree, join("or", rights))
        else:
            operator: Literal["and", "or"] = "and" if name == "and" else "or"
            tree = join(operator, [tree, *rights])
    return tree


def _depth(root: Node) -> int:
    depth, level = 0, [root]
    while level := [
        side for node in level if not isinstance(node, Term) for side in (node.left, node.right)
    ]:
        depth += 1
    return depth


def _too_deep(limits: Limits) -> LimitExceeded:
    message = f"the query is nested deeper than limits.query_depth ({limits.query_depth})"
    return LimitExceeded(message, bib1=Bib1.TOO_MANY_BOOLEANS, sru=Sru.INVALID_PARENTHESES)


def _too_many_terms(limits: Limits) -> LimitExceeded:
    message = f"the query has more terms than limits.query_terms ({limits.query_terms})"
    return LimitExceeded(message, bib1=Bib1.TOO_MANY_BOOLEANS, sru=Sru.TOO_MANY_BOOLEANS)
