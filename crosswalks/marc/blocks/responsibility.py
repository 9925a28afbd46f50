"""Whether a MARC 21 name has primary, alternative or secondary responsibility in UNIMARC.

MARC 21 has one kind of added entry. UNIMARC keeps 7X1 for those who share the author's
responsibility, and 7X2 for editors, translators and the rest. A name is called an author's equal
only on evidence: its role, or the way in which the statement of responsibility names it.
"""

from crosswalks.codes import roles
from crosswalks.marc.blocks import titles_5xx
from crosswalks.marc.engine.context import Context
from crosswalks.record import Field, Subfield
from crosswalks.text.folding import fold
from crosswalks.text.patterns import regex

PRIMARY, ALTERNATIVE, SECONDARY = "012"

_MAIN_IN_UNIMARC = frozenset({"700", "710", "720"})
_AUTHOR = "070"
_CREATORS = {"c": "230", "d": "230", "j": "230", "e": "180", "f": "180", "k": "040"}
"""The role that is an author's for music, maps and pictures, by the type of record."""
_STEMS = """
    edite edito editi transl compil illus select introduc forew prefa annot arrang adapt revis
    retold collect photogr direct produc perform conduct narrat present assist collab coord
    sponsor commission hrsg herausg bearb ubers ubertr mitarb mitw zusammengest ausgew eingel
    trad etabli reuni recueil rassembl publie organiz seleccion recopil redak redact redig oprac
    sostav perev tahqiq haqqaq tarjam tashih tasnih tahrir ishraf kushish ihtimam girdavar
    virast muraja taqdim fachberat veranst samengest vertaal overs utgiv przel tlum jamaah
    allaqa henshu zhubian рәс төз тәрҗ ред сост перев подгот تحقیق حققه ترجم مترجم تصحیح مصحح
    تحریر اشراف کوشش اهتمام گرداور ویراست
"""
"""How the words for a lesser role begin, in the commoner languages of catalogues."""
_WORDS = """
    ed eds pub publ hg tr trans comp comps ill arr rev dir pref cura cargo with avec mit con red
    sost per aus bian yi hen yaku пер ил 编 編 译 譯 訳 校
"""
"""Abbreviations and short words that count only whole."""
_SECONDARY = regex(
    rf"(?<!\S)(?:(?:{'|'.join(fold(_STEMS).split())})\S*|{'|'.join(fold(_WORDS).split())})(?!\S)"
)
_NAMES_TOO = frozenset({"yi", "per", "bian", "ed"})
"""Role words that are also names. They count only if the heading lacks them."""
_BY = frozenset({"by", "par", "von", "por", "da", "di", "de", "door", "av", "af"})
_AND_OTHERS = regex(r" (?:et al|u a|and (?:\w+ )?others|и др) $")


def level(context: Context, field: Field, codes: list[Subfield], entry: str) -> str:
    """The last digit of the tag, for a name with these UNIMARC roles and this entry element."""
    if field.tag[0] == "1":
        return PRIMARY if context.written.isdisjoint(_MAIN_IN_UNIMARC) else ALTERNATIVE
    if "\x1f5" in field.text:
        return SECONDARY
    if codes:
        is_equal = any(code in context.memo(_leading_roles) for _, code in codes)
    elif "\x1ft" in field.text:
        is_equal = not titles_5xx.is_related(field)
    else:
        is_equal = _is_named_as_author(context, field, entry)
    return ALTERNATIVE if is_equal else SECONDARY


def _leading_roles(context: Context) -> set[str]:
    main = (*context.every("100"), *context.every("110"))
    stated = {
        code for f in main for text in f.values("e4") for code in roles.unimarc_codes(text)[0]
    }
    return {_AUTHOR, *(stated or [_CREATORS.get(context.facts.record_type, _AUTHOR)])}


def _is_named_as_author(context: Context, field: Field, entry: str) -> bool:
    """Whether the first statement of responsibility has the name, and no lesser role for it.

    A role word belongs to the names after it (`edited by A`), or if there are none to those
    before it (`A and B, editors`).
    """
    is_body = field.tag != "700"
    if context.facts.record_type == "g" or (is_body and "100" in context.tags):
        return False  # a film's credits, or the sponsor of a person's work
    if not (statement := context.memo(_first_statement)):
        return False
    before, found, after = statement.rpartition(f" {fold(entry)} ")
    if not found:
        return False
    own = _NAMES_TOO.intersection(fold(field.first("a")).split())
    if any(word not in own for word in _SECONDARY.findall(before)):
        return False
    words = _AND_OTHERS.sub("", f" {after}").split()
    is_next = len(words) > 1 and _BY.isdisjoint(words[1:4]) and words[0] not in ("with", "avec")
    last = {*words[-1:], *words[:is_next]} - own
    return not any(map(_SECONDARY.fullmatch, last))


def _first_statement(context: Context) -> str:
    """Folded, between spaces. Empty if it leaves out the author, and so is about other people."""
    if not (text := context.first("245", "c").partition(";")[0]):
        return ""
    statement = f" {fold(text)} "
    author = fold(context.first("100", "a").partition(",")[0]).split()
    return statement if not author or any(f" {word} " in statement for word in author) else ""
