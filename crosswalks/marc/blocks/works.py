"""A work named by its author and its title, on the way to MARC 21.

UNIMARC gives the name as an embedded field or as one string. MARC 21 divides it into subfields,
and has a tag for each kind of name:

    UNIMARC  604 ##$aSand, George (1804-1876)$tIndiana
    MARC 21  600 14$aSand, George,$d1804-1876.$tIndiana.
"""

from typing import NamedTuple

from crosswalks.marc.engine import embedded_fields, name_headings
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.name_headings import Heading
from crosswalks.record import Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text import nonfiling
from crosswalks.text.folding import fold

TITLE = "t.t h.n i.p c.k d.f k(g r,m s,n u,r m.l w.s w;o n[h o.f e(g f(g l.k v,m"
"""The subfields of the title in a name and title."""
_FROM_UNIFORM = {"a": "t", "k": "d", "l": "c", "n": "k", "q": "w", "e": "c"}
_CREATORS = frozenset({"700", "701", "710", "711", "720", "721"})
_NAMES = _CREATORS | {"702", "712", "722"}
_CREATING = frozenset({"070", "230", "236"})
"""Author and composer."""

Named = tuple[str, Heading]
"""The last two digits of a name's MARC 21 tag, and the name."""


class Work(NamedTuple):
    author: Named | None
    title: list[Subfield]
    """In MARC 21's subfields, beginning with $t."""

    def entry(self) -> tuple[str, str, list[Subfield]]:
        """The last two digits of the tag, the first indicator and the subfields."""
        if self.author is None or not self.author[1].name:
            return "30", "0", self.title_alone()
        kind, (form, name, _) = self.author
        if not self.title or self.title[0][0] != "t":
            return kind, form, name + self.title
        (code, last), title = name[-1], nonfiling.without_article(self.title[0][1])
        name = [*name[:-1], (code, isbd.punctuate(last, "."))]
        return kind, form, [*name, ("t", title), *self.title[1:]]

    def title_alone(self) -> list[Subfield]:
        """The title for a field that has no name, and no article."""
        return [("a", nonfiling.without_article(t)) if c == "t" else (c, t) for c, t in self.title]


def read(context: Context, field: Field, rule: CompiledRule) -> Work:
    """The work in a 576, 577 or 604, in either technique."""
    own, inner = embedded_fields.embedded_fields(field)
    named = None
    for each in inner:
        if named is None and (named := embedded_fields.name_of(each)):
            own += [subfield for subfield in named[1].rest if subfield[0] in "23"]
            context.unmapped += embedded_fields.wrapped(
                each, [s for s in named[1].rest if s[0] not in "23"]
            )
        elif each.tag[0] in "25":
            codes = _FROM_UNIFORM if each.tag < "506" else {"a": "t"}
            own += [(codes.get(code, code), text) for code, text in each.subfields]
        else:
            context.unmapped += embedded_fields.wrapped(each, each.subfields)
    if named is None:
        divided = Field.of(field.tag, " |", own)
        before_title = divided.text.partition("\x1ft")[0]
        if "\x1fb" in before_title or "\x1ff" in before_title:  # the BnF divides the name
            named = "00", name_headings.person_to_marc21(divided)
            own = named[1].rest
        elif author := divided.first("a").strip():
            named = name_from_text(context, author)
            own.remove(("a", divided.first("a")))
    return Work(named if named and named[1].name else None, rule.map_subfields(context, own))


def name_from_text(context: Context, text: str) -> Named:
    """A name given as one string. If the record has a heading for it, that shows its parts."""
    return context.memo(_headings).get(fold(text)) or name_headings.from_text(nonfiling.strip(text))


def _headings(context: Context) -> dict[str, Named]:
    names = filter(None, map(embedded_fields.name_of, context.source.select(_NAMES)))
    return {key(named): named for named in names if named[1].name}


def key(named: Named) -> str:
    """What two headings for one name have in common."""
    return fold(" ".join([text for _, text in named[1].name]))


def author_of(context: Context, title: Field) -> Named | None:
    """Whose work a uniform title is, if the record has only one author or composer for it.

    The BnF ties the title of each piece to its own composer by giving both the same $9.
    """
    creators = context.memo(_creators)
    names = creators.get(title.first("9")) or creators[""]
    return next(iter(names.values())) if len(names) == 1 else None


def _creators(context: Context) -> dict[str, dict[str, Named]]:
    """The record's creators by their $9, and all of them under the empty string."""
    creators: dict[str, dict[str, Named]] = {"": {}}
    for field in context.source.select(_CREATORS):
        roles, named = field.values("4"), embedded_fields.name_of(field)
        if named and named[1].name and (not roles or _CREATING.intersection(roles)):
            for link in ("", field.first("9")):
                creators.setdefault(link, {})[key(named)] = named
    return creators
