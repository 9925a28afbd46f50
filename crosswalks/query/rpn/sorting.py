"""The order that an RPN query asks for: by relation 102, and by Zebra's attribute type 7.

In `@or WORDS @attr 7=2 @attr 1=31 0` the second operand is no search. It asks for a sort by its use
attribute, ascending for 7=1 and descending for 7=2. Its term is the key's rank among several.
"""

from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import QueryError, UnsupportedSort
from crosswalks.query.rpn import bib1
from crosswalks.query.rpn.structure import RELATION, SORT, Operand, Operation, Rpn

_DIRECTIONS = (bib1.Sort.ASCENDING, bib1.Sort.DESCENDING)


def operands(rpn: Rpn) -> list[Operand]:
    """Return the operands from left to right."""
    found, stack = [], [rpn]
    while stack:
        top = stack.pop()
        if isinstance(top, Operation):
            stack += (top.right, top.left)
        elif isinstance(top, Operand):
            found.append(top)
    return found


def asks_for_relevance(operand: Operand) -> bool:
    return (RELATION, bib1.Relation.RELEVANCE) in operand.attributes


def is_sort(rpn: Rpn) -> bool:
    return isinstance(rpn, Operand) and any(kind == SORT for kind, _ in rpn.attributes)


def rank(operand: Operand) -> int:
    if not (operand.text.isdecimal() and len(operand.text) < 4):
        message = "the term of a sort attribute is the key's rank, such as 0"
        raise QueryError(message, operand.text[:40], bib1=Bib1.MALFORMED_TERM)
    return int(operand.text)


def is_descending(operand: Operand) -> bool:
    direction = dict(operand.attributes)[SORT]
    if direction not in _DIRECTIONS:
        raise UnsupportedSort(
            "a sort attribute is 7=1 or 7=2",
            str(direction),
            bib1=Bib1.ILLEGAL_SORT_RELATION,
            sru=Sru.UNSUPPORTED_SORT_DIRECTION,
        )
    return direction == bib1.Sort.DESCENDING


def search_part(rpn: Rpn) -> Rpn:
    """Return the query without its sort operands, or raise `QueryError` if nothing is left."""
    rest = _without_sort(rpn)
    if rest is None:
        raise QueryError("a sort attribute goes beside a search: join the two with @or")
    return rest


def _without_sort(rpn: Rpn) -> Rpn | None:
    if not isinstance(rpn, Operation):
        return None if is_sort(rpn) else rpn
    left, right = _without_sort(rpn.left), _without_sort(rpn.right)
    if left is not None and right is not None:
        return Operation(rpn.operator, left, right)
    if rpn.operator not in ("and", "or"):
        raise QueryError("a sort attribute is joined to its search with @or")
    return right if left is None else left
