"""Brings together the editions and translations of one work.

A record has several keys, each a title with an author: its own title, and its uniform or original
title, in each script. Records that share any key are one work. So a translation that names its
original joins both the original and the editions that have only the translated title.
"""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from crosswalks.search.consonants import ROMANISED_LANGUAGES, consonants
from crosswalks.search.headings import Name, Title, without_non_sort
from crosswalks.search.summary import Summary, Where
from crosswalks.search.title_words import MINOR, is_generic, letters, without_umlauts
from crosswalks.text.folding import fold

_NOTES = Where("246 500 ai", "300 304 a")
_MAIN_TITLE = Where("130 a", "500 a")
_UNIFORM_TITLES = (Where("130 240 a", "500 a"), Where("765 t", "454 t"))

_ORIGINAL_NOTE = re.compile(
    r"\W*(?:translation of|original title|trad(?:\.|uction|uit|uzione) d[ei]|titre orig\w*\.?"
    r"|tit(?:\.|olo|ulo) orig\w*\.?|título orig\w*\.?|orig(?:\.-|inal)tit\w*\.?|einheitssacht\w*\.?"
    r"|[üu]bers(?:\.|etzung) von|пер\. изд\.|загл\. ориг\.|عنوان اصل[یي])\s*:\s*(.{1,300})",
    re.IGNORECASE,
)
_END_OF_ORIGINAL = re.compile(r" ?[:/] |\. ?- |[,.] ?[c©]?[0-9]{4}\b|, [0-9]+\w* ed\b")
_ALTERNATIVE = re.compile(r"[,;:] (?:or|ou|oder|ovvero|ossia|или)\b", re.IGNORECASE)
_KINDS = {
    **dict.fromkeys("atmi", "text"),  # a spoken recording is the text read aloud
    **dict.fromkeys("cdj", "music"),
    **dict.fromkeys("ef", "map"),
}
_MOST_TITLES = 6
_FEWEST_CONSONANTS = 3
_LABEL_BYTES = 6


def work_labels(summaries: Sequence[Summary]) -> list[str]:
    """A short label for each record, the same for all that share a key, directly or through others.

    It is made from the key that most of them have, so it does not depend on their order. A record
    with no key has a label of its own.
    """
    keys = [summary.work_keys for summary in summaries]
    holders: dict[str, list[int]] = defaultdict(list)
    for number, own in enumerate(keys):
        for key in own:
            holders[key].append(number)
    labels: dict[int, str] = {}
    for first, summary in enumerate(summaries):
        if first in labels:
            continue
        members = [first]
        for member in members:  # it grows as it is read
            members += [each for key in keys[member] for each in holders.pop(key, ())]
        counts = Counter(key for member in set(members) for key in keys[member])
        chosen = min(counts, key=lambda key: (-counts[key], key), default="")
        labels |= dict.fromkeys(members, _label(chosen or str(summary.record)))
    return [labels[number] for number in range(len(summaries))]


def work_keys(summary: Summary) -> frozenset[str]:
    """The record's keys. A generic title gives none, nor a title with no author."""
    if summary.kind != "bibliographic":
        return frozenset()
    kind = "serial" if summary.level in ("s", "i") else _KINDS.get(summary.material, summary.type)
    originals = _original_titles(summary)
    keys = set()
    if not any(name.main for name in summary.names) and _is_entered_under_title(summary):
        keys = {f"{kind}//{title}" for each in originals[:1] if (title := _title_key(each, None))}
    is_romanised = not ROMANISED_LANGUAGES.isdisjoint(summary.languages[:1])
    for author in _authors(summary, kind):
        own = [text for title in summary.titles for text in _own_titles(title, author)]
        for text in originals + own[:_MOST_TITLES]:
            if title := _title_key(text, author):
                keys.add(f"{kind}/{_author_key(author)}/{title}")
                if author.personal and (is_romanised or text in originals):
                    keys.update(_by_consonants(kind, author, title))
    return frozenset(keys)


def _authors(summary: Summary, kind: str) -> list[Name]:
    """The main name in each script. A text without one has its first person, such as an editor."""
    if main := [name for name in summary.names if name.main]:
        return main[:3]
    return [name for name in summary.names if name.personal][:1] if kind == "text" else []


def _is_entered_under_title(summary: Summary) -> bool:
    """Whether its uniform title stands for the work alone, as that of an anonymous classic does."""
    for uniform in summary.uniform_titles[:1]:
        if " " not in uniform.folded and any(
            title.proper.folded.startswith(f"{uniform.folded} ") for title in summary.titles
        ):
            return False  # only the first word of the title, to file it by
    return any(not summary.unimarc or each.text[1:2] == "1" for each in summary.fields(_MAIN_TITLE))


def _original_titles(summary: Summary) -> list[str]:
    """Uniform and original titles, folded. A volume of several works is none of them."""
    found = [title.folded for title in summary.uniform_titles]
    if len(found) > 1:
        for where in _UNIFORM_TITLES:
            if sum(not field.first("6") for field in summary.fields(where)) > 1:
                return []
    for note in summary.texts(_NOTES):
        if (said := _ORIGINAL_NOTE.match(note)) and " ; " not in said[1]:
            found.append(fold(without_non_sort(_END_OF_ORIGINAL.split(said[1], 1)[0])))
    return found[:_MOST_TITLES]


def _own_titles(title: Title, author: Name) -> Iterator[str]:
    """The title proper with its part, and each parallel title.

    Editions often change the subtitle, so it counts only where the title proper says too little:
    if that is generic, or the author is a body, which gives many reports one title.
    """
    proper = title.proper.folded
    if alternative := _ALTERNATIVE.search(title.proper.written):
        proper = proper.removesuffix(fold(title.proper.written[alternative.start() :])).strip()
    if author.personal and _title_key(proper, author):
        yield f"{proper} {title.part.folded}"
        if not title.part.folded:
            yield from (fold(each.written.partition(" : ")[0]) for each in title.parallel)
    else:
        yield f"{proper} {title.subtitle.folded} {title.part.folded}"


def _title_key(folded: str, author: Name | None) -> str:
    """The title's letters run together; empty if it is generic, as `The poems of John Keats` is."""
    names = author.key.split() if author else []
    owner, possessive, rest = folded.partition(" s ")
    if possessive and names and set(owner.split()) <= set(names):
        folded = rest  # Jane Austen's Emma
    if is_generic(" ".join([word for word in folded.split() if word not in names])):
        return ""
    return letters(folded)


def _author_key(author: Name) -> str:
    """A body's whole name, or a person's first surname and initial."""
    if not author.personal:
        return author.key
    return f"{without_umlauts(_surname(author))} {_initial(author)}"


def _by_consonants(kind: str, author: Name, title: str) -> Iterator[str]:
    """A key that is the same in the original script and in any romanisation."""
    name, sound = consonants(_surname(author)), consonants(title)
    if name and len(sound) >= _FEWEST_CONSONANTS and title.isalpha():
        yield f"{kind}~{name} {consonants(_initial(author))}/{sound}"


def _surname(author: Name) -> str:
    return next((word for word in author.surname.split() if word not in MINOR), author.surname)


def _initial(author: Name) -> str:
    return author.key[len(author.surname) :].strip()[:1]


def _label(text: str) -> str:
    return hashlib.blake2b(text.encode(errors="replace"), digest_size=_LABEL_BYTES).hexdigest()
