"""Words that say little about which work a title names, in the languages of most catalogues."""

import re

from crosswalks.text.folding import words
from crosswalks.text.nonfiling import ARTICLES

_ARTICLES = frozenset(words(" ".join(ARTICLES.values())))
_AMPERSANDS = frozenset({"and", "et", "und", "و"})  # `&` itself is no word
_UMLAUT = re.compile("e(?<=[aou]e)(?=[a-z])")
_ARABIC_ARTICLE = "ال"

MINOR = _ARTICLES | frozenset(
    words(
        "and or of on in to for from with by at its etc s  et ou de du des d au aux en pour par sur"
        " avec  und oder von vom zu zur zum im fur mit aus dem den einer eines  e ed di del della"
        " dei degli delle da per con  y  и в  و از در"
    )
)
"""Articles, conjunctions and prepositions."""

_GENERIC = frozenset(
    words(
        """
        works writings poems poetry poetical verse plays stories tales essays letters papers prose
        novels songs speeches sermons lectures correspondence diaries selections selected collected
        complete short other new best greatest hits anthology collection
        annual report reports bulletin journal newsletter review proceedings transactions yearbook
        catalog catalogue
        oeuvres completes choisies choisis poemes poesie poesies poetiques theatre contes nouvelles
        essais lettres correspondance ecrits chansons textes rapport annuel activite actes annales
        annuaire cahiers revue
        werke gesammelte samtliche ausgewahlte schriften gedichte dramen erzahlungen briefe lieder
        aufsatze reden auswahl werkausgabe gesamtausgabe jahresbericht geschaftsbericht bericht
        mitteilungen jahrbuch katalog
        opere tutte scelte scritti racconti novelle lettere saggi teatro rime liriche rapporto
        relazione annuale bollettino atti annuario catalogo quaderni
        obras completas poemas poesias cuentos cartas  opera omnia carmina epistolae
        sonatas sonaten sonates sonate sonata symphonies symphony sinfonien sinfonie symphonie
        concertos concerto konzerte konzert quartets suites music musique musik piano
        сочинения собрание сочинений полное избранное избранные произведения стихотворения стихи
        рассказы повести письма труды  مجموعه آثار اشعار کلیات گزیده مقالات گزارش سالانه
        """
    )
)


def significant(folded: str) -> list[str]:
    """A folded title's words without `and` or a leading article, which is often left unmarked."""
    found = folded.split()
    if not _AMPERSANDS.isdisjoint(found):
        found = [word for word in found if word not in _AMPERSANDS] or found
    if len(found) > 1 and found[0] in _ARTICLES:
        del found[0]
    elif found and len(found[0]) > 3:
        found[0] = found[0].removeprefix(_ARABIC_ARTICLE)
    return found


def letters(folded: str) -> str:
    """A folded title's `significant` words run together, so that spacing does not count."""
    return without_umlauts(" ".join(significant(folded))).replace(" ", "")


def without_umlauts(folded: str) -> str:
    """Folded text without the `e` that may stand for an umlaut: `mueller` becomes `muller`."""
    return _UMLAUT.sub("", folded)


def is_generic(folded: str) -> bool:
    """Whether a title only names a kind of publication, as `Selected poems` does."""
    return all(word in _GENERIC or word in MINOR for word in folded.split())
