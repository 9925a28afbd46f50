"""008 and 100$a, and through them all of a record's coded data."""

import re

from crosswalks.codes import illustrations, scripts
from crosswalks.codes.languages import UNDETERMINED, current, normalise
from crosswalks.marc.coded import (
    dates,
    evidence,
    fixed,
    languages,
    leader,
    materials,
    medium,
    music,
    periods,
    places,
    rda,
    scale,
)
from crosswalks.marc.coded.draft import Coded, Draft, Index, Rule
from crosswalks.marc.coded.materials import END, FIRST
from crosswalks.options import DEFAULT_OPTIONS, Options
from crosswalks.record import DELIMITER, MARC21, Field, FieldNote, Record, by_tag
from crosswalks.text.patterns import regex

_Rules = tuple[tuple[frozenset[str], Rule], ...]

_LANGUAGE = frozenset({"101", "041"})
_COUNTRY = frozenset({"102", "044"})
_RDA = frozenset({"181", "182", "183"})


def _drop_authentication(draft: Draft) -> None:
    why = "it vouches for the MARC 21 record, not for its conversion"
    draft.notes.append(FieldNote("dropped", "042", why))


_TO_MARC21: _Rules = (
    (frozenset({"660"}), places.areas_to_marc21),
    (frozenset({"122", "661"}), periods.to_marc21),
    (frozenset({"123"}), scale.to_marc21),
    (frozenset({"127"}), music.duration_to_marc21),
    (frozenset({"128", "145", "146"}), music.medium_to_marc21),
)
_TO_UNIMARC: _Rules = (
    (frozenset({"336", "337", "338"}), rda.to_unimarc),
    (frozenset({"042"}), _drop_authentication),
    (frozenset({"043"}), places.areas_to_unimarc),
    (frozenset({"045"}), periods.to_unimarc),
    (frozenset({"034"}), scale.to_unimarc),
    (frozenset({"306"}), music.duration_to_unimarc),
    (frozenset({"048"}), music.medium_to_unimarc),
)

UNIMARC_TAGS = fixed.UNIMARC_TAGS.union(
    {"100", "101", "102", "104"}, _RDA, *(tags for tags, _ in _TO_MARC21)
)
MARC21_TAGS = fixed.MARC21_TAGS.union(
    {"008", "041", "044", "047"}, *(tags for tags, _ in _TO_UNIMARC)
)

GENERAL_LENGTH = 36
FIXED_LENGTH = 40
UTF8 = "50      "
"""100$a/26-33."""

_PLACES_OF_104 = {"a": (17, 1), "b": (20, 1), "c": (25, 1), "d": (34, 2), "e": (21, 1)}
_MUSIC = "cdij"
_TRANSLITERATED = "abc"
_PROCESSING_CODES = regex(r"[01][a-z]{3}[abcy]")
"""100$a/21-25, which show how far the positions of a 100$a of the wrong length have shifted."""
_DURATION = regex(r"(?:\b([0-9]{1,2}) ?h )?\b([0-9]{1,3}) ?(?:min|mn|мин)(?!\S* (?:chac|each))")
_LANGUAGE_AT_END = regex(r"([a-z]{3})(?:.[ cdu|]| ?)\s*$")


def to_marc21(
    record: Record, options: Options = DEFAULT_OPTIONS, index: Index | None = None
) -> Coded:
    """The leader, 006-008 and coded 0XX and 3XX of a UNIMARC record's conversion."""
    draft = Draft(index or by_tag(record.fields))
    old = record.leader
    archival = options.archival or (old[9:10] == "a" and old[6:7] in ("b", "m"))
    new = leader.to_marc21(draft, old, archival)
    general = _general(draft)
    language = draft.apply(languages.to_marc21, _LANGUAGE, new[6])
    carrier = medium.carrier(draft, new[6], old[6:7] == "l", is_marc21=False)
    codes = general[17:25] + general[34:]
    if (
        new[7] in "is"
        and (script := scripts.detect(draft.first("200", "a"), language)) != scripts.LATIN
    ):
        codes = codes[:8] + script
    text = draft.apply(
        fixed.to_marc21, fixed.UNIMARC_TAGS, new[6:8], codes, carrier, language * (new[7] in "bis")
    )
    if not _RDA.isdisjoint(draft.by_tag):
        draft.apply(rda.to_marc21, _RDA, fixed.refined(carrier, draft.fields))
    middle = text[FIRST:END]
    if new[6] in "at" and new[6:8] not in ("ai", "as"):
        middle = _with_illustrations(draft, middle)
    elif new[6] in _MUSIC:
        middle = (music.form_to_marc21(draft) or ("nn" if new[6] == "i" else "||")) + middle[2:]
    elif new[6] == "g" and middle.startswith("---"):
        middle = _running_time(draft) + middle[3:]
    if "128" in draft.by_tag and new[6] not in _MUSIC:
        draft.park("128")
    published = dates.to_marc21(general[8:17] + new[7])
    _note_lost_date(draft, "100", general[13:17], published)
    if published[1] == "u":
        published = _imprint_date(draft, ("214", "210"), "d", new[7]) or published
    elif published[0] + published[5:] == "muuuu" and draft.first("210", "d").rstrip(". ").endswith(
        "-"
    ):
        published = published[:5] + dates.OPEN
    country = draft.apply(places.country_to_marc21, _COUNTRY)
    country = places.from_imprint(draft, ("214", "210"), country)
    entered = dates.entered(general[:8], record)[2:]
    modified = text[38]
    if modified != " " and general[25] in _TRANSLITERATED:  # romanized, unless in both scripts
        modified = " " if len(draft.by_tag.get("200", ())) > 1 else "o"
    draft.fields.append(Field("008", f"{entered}{published}{country}{middle}{language}{modified}|"))
    if general[25] in _TRANSLITERATED:
        draft.note("dropped", "100", "MARC 21 has no code for the scheme of transliteration")
    _apply(draft, _TO_MARC21)
    return draft.finish(new)


def to_unimarc(
    record: Record, options: Options = DEFAULT_OPTIONS, index: Index | None = None
) -> Coded:
    """The leader, 1XX, 660 and 661 of a MARC 21 record's conversion."""
    draft = Draft(index or by_tag(record.fields))
    new = leader.to_unimarc(draft, record.leader, options.archival or record.leader[8:9] == "a")
    kind = record.leader[6:8].ljust(2)
    old = _fixed(draft)
    middle = old[FIRST:END]
    if materials.for_kind(kind) is materials.BOOKS and not middle[:4].strip(" |"):
        middle = _illustrations_in_words(draft, "300", "ab", middle)
    carrier = medium.carrier(draft, kind[0], kind[0] == "m", is_marc21=True)
    text = draft.apply(fixed.to_unimarc, fixed.MARC21_TAGS, kind, middle + old[38], carrier)
    published = dates.to_unimarc(old[6:15] + kind[1])
    _note_lost_date(draft, "008", old[11:15], published)
    if published[1] == " " and (found := _imprint_date(draft, ("264", "260"), "c", kind[1])):
        published = dates.to_unimarc(found + kind[1])
    script, is_romanised = evidence.script_of_title(draft, kind[0], old, text[34:])
    general = (
        f"{dates.entered(old[:6], record)}{published}{text[17:22]}"
        f"{language_for_100(draft, record.leader)}{'b' if is_romanised else 'y'}"
        f"{UTF8}{script}"
    )
    draft.fields.append(Field("100", f"  {DELIMITER}a{general}"))
    draft.apply(languages.to_unimarc, _LANGUAGE, old[35:38], *evidence.translation(draft))
    country = old[15:18]
    if "044" not in draft.by_tag:
        country = places.from_imprint(draft, ("264", "260"), country)
    draft.apply(places.country_to_unimarc, _COUNTRY, country)
    if kind[0] in _MUSIC or "047" in draft.by_tag:
        music.form_to_unimarc(draft, middle[:2] if kind[0] in _MUSIC else "")
    _apply(draft, _TO_UNIMARC)
    return draft.finish(new)


def cataloguing_language(record: Record) -> str:
    """A bibliographic record's language of cataloguing, or nothing."""
    if record.flavour == MARC21:
        code: str | None = language_for_100(Draft(by_tag(record.fields)), record.leader)
    else:
        code = normalise(_realigned(record.first("100", "a"))[22:25])
    return current(code) if code and code != UNDETERMINED else ""


def language_for_100(draft: Draft, leader: str) -> str:
    """A MARC 21 record's language of cataloguing, which UNIMARC's 100$a must have."""
    if stated := normalise(draft.first("040", "b")):
        return current(stated)
    if shown := evidence.cataloguing_language(draft, leader):
        draft.note("guessed", "040", f"the language of cataloguing, {shown}, is inferred")
    return shown or UNDETERMINED


def _apply(draft: Draft, rules: _Rules) -> None:
    present = draft.by_tag.keys()
    for tags, rule in rules:
        if not present.isdisjoint(tags):
            draft.apply(rule, tags)


def _general(draft: Draft) -> str:
    """100$a at its proper length."""
    text = draft.first("100", "a")
    if len(text) != GENERAL_LENGTH:
        draft.note("repaired", "100", f"100$a has {len(text)} characters, not {GENERAL_LENGTH}")
        if text and not text[:1].isdigit() and text[8:9] not in dates.TYPES.to_marc21:
            draft.park("100")
            text = ""
    if len(draft.by_tag.get("100", ())) > 1:
        draft.park("100")
    return _with_104(draft, _realigned(text)) if "104" in draft.by_tag else _realigned(text)


def _with_104(draft: Draft, general: str) -> str:
    """The Sudoc's own format gives the second half of 100$a in 104. An export may have both."""
    for code, value in draft.by_tag["104"][0].subfields:
        start, width = _PLACES_OF_104.get(code, (0, 0))
        if not general[start : start + width].strip(" |"):
            general = general[:start] + value[:width].ljust(width) + general[start + width :]
    return general


def _realigned(general: str) -> str:
    """Where blanks were lost or gained, only the dates and the processing codes are sure."""
    if len(general) == GENERAL_LENGTH:
        return general
    found = _PROCESSING_CODES.search(general, 13, GENERAL_LENGTH)
    if found and found.start() != 21:
        general = re.sub(r"(?<=.{13})[^\d ].*", "", general[:17]).ljust(21) + found[0]
    return general[:GENERAL_LENGTH].ljust(GENERAL_LENGTH)


def _fixed(draft: Draft) -> str:
    """008 at its proper length. Where blanks were lost or gained, only its two ends are sure."""
    fields = draft.by_tag.get("008", ())
    text = fields[0].text if fields else ""
    if len(fields) > 1 and len(set(fields)) > 1:
        draft.note("dropped", "008", "008 is repeated: only the fullest is read")
        text = max([field.text for field in fields], key=lambda text: sum(map(str.isalnum, text)))
    text = text.translate(fixed.BLANKS_IN_MARC21)
    if len(text) == FIXED_LENGTH:
        return text
    draft.note("repaired", "008", f"008 has {len(text)} characters, not {FIXED_LENGTH}")
    language = _LANGUAGE_AT_END.search(text, FIRST, FIXED_LENGTH * 2)
    if not language or language.start() == END:
        return text[:FIXED_LENGTH].ljust(FIXED_LENGTH, "|")
    draft.note("dropped", "008", "008/18-34 is out of place, so its codes cannot be read")
    head = text[:FIRST]
    if squeezed := re.match(r"(.{11}) ([a-z]{2}[a-z ])", text):
        head = f"{squeezed[1]}    {squeezed[2]}"
    return head.ljust(END, "|") + language[1] + "||"


def _note_lost_date(draft: Draft, tag: str, second: str, published: str) -> None:
    if second not in published and second.isdigit() and second not in ("0000", dates.OPEN):
        draft.note("dropped", tag, f"this type of date has no place for the second, {second}")


def _imprint_date(draft: Draft, tags: tuple[str, str], code: str, level: str) -> str:
    for tag in tags:
        for field in draft.by_tag.get(tag, ()):
            if found := dates.from_imprint(field.first(code), level in "bis"):
                draft.note("guessed", tag, f"the coded date {found[1:5]} is taken from ${code}")
                return found
    return ""


def _running_time(draft: Draft) -> str:
    """008/18-20, in minutes, from the one duration that the extent gives."""
    found = _DURATION.findall(draft.first("215", "a"))
    minutes = int(found[0][0] or 0) * 60 + int(found[0][1]) if len(found) == 1 else 0
    if not 0 < minutes < 1000:
        return "---"
    draft.note("guessed", "215", f"the running time, {minutes} minutes, is taken from $a")
    return f"{minutes:03}"


def _with_illustrations(draft: Draft, middle: str) -> str:
    if middle[:4].strip(" |") or draft.first("105", "a").startswith("y"):
        return middle
    return _illustrations_in_words(draft, "215", "ac", middle)


def _illustrations_in_words(draft: Draft, tag: str, codes: str, middle: str) -> str:
    """008/18-34 with the kinds of illustration that the physical description names."""
    texts = [text for field in draft.by_tag.get(tag, ()) for text in field.values(codes)]
    found = illustrations.codes_from_words(*texts, marc21=True)
    if not found:
        return middle
    draft.note("guessed", tag, f"the illustration codes {found!r} are taken from the words")
    return found.ljust(illustrations.MOST_CODES) + middle[illustrations.MOST_CODES :]
