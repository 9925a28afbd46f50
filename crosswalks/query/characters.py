"""Keeps out of a target's query the characters that XML or a C string cannot hold.

A NUL ends the query early in a server written in C, so that it answers another question. The
others make a server that echoes the query send a response that is not XML.
"""

import re
from dataclasses import replace

from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import Unsupported
from crosswalks.query.tree import Term

UNSENDABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]+")


def sendable(term: Term) -> Term:
    """Return the term with a space for such characters. Raises `Unsupported` if no word is left."""
    found = UNSENDABLE.search(term.text)
    if found is None:
        return term
    text = " ".join(UNSENDABLE.sub(" ", term.text).split())
    if not any(map(str.isalnum, text)):
        message = f"the character U+{ord(found[0][0]):04X} cannot be searched for"
        raise Unsupported(message, bib1=Bib1.MALFORMED_TERM, sru=Sru.INVALID_TERM_FORMAT)
    return replace(term, text=text)
