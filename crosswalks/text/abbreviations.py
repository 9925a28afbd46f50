"""Whether a final period belongs to the word before it, or is only punctuation."""

import re
import unicodedata
from functools import lru_cache
from string import ascii_lowercase

from crosswalks.text.memoize import MAX_ENTRIES

_LISTED = """
    abr acad adapt al ala ampl amer anon app approx apr ariz ark arr assn assoc atl aufl aug augm
    ausg avr bd bde bearb bibl bibliogr biog bk br broch bros ca calif cart cent cf ch chap
    cia cie co col coll colo comp conn cop corp corr coul couv dec del dep dept diagr diagrs dir
    diss dist distr div doc dr ed edit edn eds enl erg erw esq est etc facsim facsims fasc feb
    ff fevr fig figs fl fla fol fols fot fr front ga geb geneal govt graf graph hbk hft hrsg il
    ill illus ills impr in inc incl ind inst introd izd jahrg jan janv jg jr juil kan kart ky lam
    lib ltd ltda mass md mich min minn misc mlle mme mono mont mr mrs ms mss nachdr neb nev no nos
    nouv nov nr num oct okla op opr orig pag pbk pl pld poch port portr ports pp pr pref print
    prof proj prov pseud pt ptg pts pty pub publ quad ref reimp reimpr rel repr resp rev riv sec
    sd sep sept ser si soc sr st ste stereo str supp suppl supt tab tabl tav tenn tex tom tr trad
    trans transl typ uberarb ubers univ unacc va verb verl vol vols vt vyd wash wis wyd
    wyo zesz
    abb beil bl buchh darst gebr kt lfg taf verz ersch erg farb geh hg mitarb teilw
    unregelm veroff zahlr zugl
    acc collab diff ft hr interpr photogr prod reed reprod trimest
    obr popr przekl rys uzup wydaw
    граф диагр
    англ библиогр вступ гос загл изм коммент назв нем отд подгот предисл прил примеч рез рис рус
    содерж тит учеб худож экз яз
    авт вып гг дис доп др изд ил илл им испр кн обл отв пер перераб портр пр ред руб сб сер сост
    спб ст стер стр табл тип тт указ факс фот цв
"""
_AMBIGUOUS = frozenset({"mass", "miss", "wash", "ark", "front", "print", "port", "ports", "in"})
"""Also ordinary words, so they count only after a comma or a figure: `Boston, Mass.`, `12 in.`"""
_COMPOUND_ENDINGS = (
    *("aufl", "ausg", "beil", "beisp", "bibl", "buchh", "darst", "schr", "verl", "verz"),
    *("ahrl", "entl", "natl", "tagl"),
)
"""German abbreviates the end of a compound or an adjective: `Frechverl.`, `wöchentl.`"""
_FORENAME = re.compile(r"(?:^|[^\W\d]{2}, )(?:Al|Del|Ed|Jan|Lam|Si|Tex)$|(?:^| )Tom$")
_FORENAMES = frozenset({"Al", "Del", "Ed", "Jan", "Lam", "Si", "Tex", "Tom"})
"""Spelled like abbreviations. They are names where they stand alone or follow a surname."""
_KNOWN = frozenset(_LISTED.split()) - _AMBIGUOUS
_LAST_WORD = re.compile(r"(?<![^\s(\[/,-])[^\s(\[/,-]*+$")
_MARKS = re.compile("[\u0300-\u036f\u064b-\u065f\ufe20-\ufe2f\u02b9-\u02bf]")
_DOTTED = re.compile(r"(?:^|[\W\d])[^\W\d]{1,2}\.[^\W\d]{1,2}$")
_CANDIDATES = _KNOWN | _AMBIGUOUS | set(ascii_lowercase)
_NEVER = frozenset("0123456789)]")
_LONGEST = 16
_LONGEST_LISTED = max(map(len, _KNOWN))
_DIGITS = "0123456789۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩"


def is_abbreviation(text: str) -> bool:
    """Whether text, given without its final period, ends in an initial or an abbreviation."""
    word = text.rpartition(" ")[2]
    if not word.isalpha():
        if word[-1:] in _NEVER:
            return False
        word = _LAST_WORD.search(word[-_LONGEST:])[0]  # type: ignore[index]
    elif len(word) > _LONGEST_LISTED or (word.isascii() and word.lower() not in _CANDIDATES):
        return _plain(word).endswith(_COMPOUND_ENDINGS)
    if word in _FORENAMES and _FORENAME.search(text[-_LONGEST:]):
        return False
    if (verdict := _is_abbreviated(word)) is not None:
        return verdict
    before = text[: -len(word)].rstrip()[-1:]
    return before == "," or before.isdigit() or word[0].isdigit()


@lru_cache(maxsize=MAX_ENTRIES)
def _is_abbreviated(word: str) -> bool | None:
    """`None` if that depends on what comes before the word."""
    plain = _plain(word)
    if "." in plain:
        return plain.endswith(".") or bool(_DOTTED.search(plain))  # an ellipsis, `U.S`, `Ph.D`
    if plain != word and plain in _FORENAMES:  # `Ján`
        return False
    key = plain.lower().lstrip(_DIGITS)
    if len(key) == 1:
        return key.isalpha() and key < "\u0900"  # one Indic or CJK character is a word
    return None if key in _AMBIGUOUS else key in _KNOWN or key.endswith(_COMPOUND_ENDINGS)


def _plain(word: str) -> str:
    return word if word.isascii() else _MARKS.sub("", unicodedata.normalize("NFD", word))
