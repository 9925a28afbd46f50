"""Identifiers (0XX)."""

import re
from operator import itemgetter

from crosswalks.codes import agencies
from crosswalks.marc.blocks import isbn_010
from crosswalks.marc.engine.compiled_rule import CompiledRule, cut_at_repeats
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.control_numbers import code_in_sudoc_form, owner_by_form
from crosswalks.marc.engine.rules import both, only_marc21, to_marc21, to_unimarc
from crosswalks.record import DELIMITER, MARC21, Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text.patterns import regex

_TRANSACTION = regex(r"\d{14}\.\d")
_DAY = regex(r"\d{8}(?:\d{4}(?:\d\d)?)?(?![\d-])")
_COUNTRY = regex(r"\(?([A-Z]{2})\)?")
_LCCN = regex(r"([a-z]{0,3}) *(\d{8}|\d{10})")
_QUALIFIED = regex(r"(\S+) (\([^()]+\))[ :]*")
_BIBLIOGRAPHIES = dict(
    re.findall(
        r"(\w+) (\w+)",
        """
        AT oeb, AU anb, BE bbe, BG bk, BR bbr, CA can, CH szb, CZ bkck, DE dnb, DK dbf, ES bne,
        FI skl, FR bnf, GB bnb, GR eev, HR hb, HU mnb, IS ib, IT bni, JP jnb, LU bl, NL bccb,
        NO nbf, NZ nznb, PL pb, RO bnr, RU kl, SE sbf, SI slb, SK bksk, TW tnb, UA ulk, ZA sanb
        """,
    )
)
"""MARC 21 names a national bibliography by a code, and UNIMARC by its country."""
_COUNTRIES = {code: country for country, code in _BIBLIOGRAPHIES.items()}
_URI = "(uri)"
_ISSN = regex(r"(?:ISSN:? ?)?(\d{4})-?(\d{3}[\dXx])(?!\w)\s*(.*)")
_ISRC = regex(r"([A-Z]{2})([A-Z\d]{3})(\d{2})(\d{5})")
_DISTRIBUTOR_OR_ELECTRONIC = "6"
"""As the first indicator of 028 a distributor's number, and of 071 an electronic resource's."""


def control_number(context: Context, field: Field, rule: CompiledRule) -> None:
    """Also written to 035, after its owner's code, if the record shows whose number it is."""
    number = field.text.strip()
    if not number or "001" in context.written:
        return
    context.put(Field("001", number))
    if context.to == MARC21 and context.agency:
        context.put(Field("003", context.agency))
    if context.agency and not _is_in_035(context):
        context.put(Field("035", f"  {DELIMITER}a({context.agency}){number}"))


def _is_in_035(context: Context) -> bool:
    """Whether OCLC's number is in an 035 already, where it is written without `ocm` and zeros."""
    return context.agency == "OCoLC" and any(
        field.first("a").startswith("(OCoLC)") for field in context.every("035")
    )


def number_agency(context: Context, field: Field, rule: CompiledRule) -> None:
    """Names the agency in 035 and 801."""
    context.handled = True


def version(context: Context, field: Field, rule: CompiledRule) -> None:
    """Carried if it is a date and time."""
    stamp = field.text.strip()
    if not _TRANSACTION.match(stamp) and (day := _DAY.match(stamp)):
        stamp = day[0].ljust(14, "0") + ".0"
    if (found := _TRANSACTION.match(stamp)) and "005" not in context.written:
        context.put(Field("005", found[0]))


def system_field(context: Context, field: Field, rule: CompiledRule) -> None:
    """Dropped like a local field, since the format does not define it."""
    context.leave_out_field(field, "local field")


def record_address(context: Context, field: Field, rule: CompiledRule) -> None:
    """An address is written after `(uri)`."""
    subfields = [("a", field.text)] if field.is_control else field.subfields
    context.leave_out([s for s in subfields if s[0] in "2d"], "source and date of the match,")
    carried = rule.map_subfields(context, [s for s in subfields if s[0] not in "2d"])
    context.add("035", "  ", [(c, _URI + t if "://" in t else t) for c, t in carried])


def other_system_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """A bare number gets its owner's code, if its form or a further subfield shows the owner."""
    source, subfields = field.subfields, []
    owner = ""
    if len(source) > 1:
        owner = next(filter(None, map(code_in_sudoc_form, field.values("59"))), "")
        if not owner and field.first("1").isdigit():  # in the Sudoc, the number of a member library
            context.leave_out_field(field, "a member library's local number")
            return
    for code, text in source:
        if code not in "az":
            if code != "9":
                context.leave_out([(code, text)], "local subfield")
            else:
                context.unmapped.append((code, text))
        elif text := text.strip():
            prefix = owner_by_form(text) or owner if text[0] != "(" else ""
            prefix = prefix or (context.agency if text == context.source.identifier else "")
            subfields.append((code, f"({prefix}){text}" if prefix else text))
    for run in cut_at_repeats(subfields, "a"):
        context.add("035", "  ", run)


def number_by_source(context: Context, field: Field, rule: CompiledRule) -> None:
    """The Sudoc's field for a number, $0, in the system that $a names."""
    owner, number = code_in_sudoc_form(field.first("a")), field.first("0").strip()
    if owner and number and len(field.subfields) == 2:
        context.add("035", "  ", [("a", f"({owner}){number}")])


def other_system(context: Context, field: Field, rule: CompiledRule) -> None:
    """An address after `(uri)` goes to 033. A field with no number in $a or $z is local."""
    if field.first("a").startswith(_URI):
        rule.apply(context, Field(field.tag, field.text.replace(_URI, "")), tag="033")
    elif "\x1fa" in field.text or "\x1fz" in field.text:
        rule.apply(context, field)
    else:
        context.leave_out_field(field, "local field")


def issn_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """$y and $z change places. The price goes to 037, and a qualifier with it or to a note."""
    if "\x1fb" not in field.text and "\x1fd" not in field.text:
        rule.apply(context, field)
        return
    numbers = [subfield for subfield in field.subfields if subfield[0] not in "bd"]
    rule.apply(context, Field.of(field.tag, field.indicators, numbers))
    qualifier = isbd.unenclose(" ".join(field.values("b")).strip())
    number = next(iter(field.values("azy")), "").strip()
    if prices := [("c", text.strip()) for text in field.values("d") if text.strip()]:
        context.add("037", "  ", [("f", qualifier if not number else ""), *prices])
    if qualifier and (number or not prices):
        context.add("500", "  ", [("a", f"ISSN {number} ({qualifier})" if number else qualifier)])


def issn_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """$y and $z change places. A qualifier goes to $b, and the ISSN centre, $2, to 802."""
    subfields: list[Subfield] = []
    centre = ""
    for code, text in field.subfields:
        if code == "2" and 0 < len(text.strip()) <= 2 and not centre:
            centre = text.strip().rjust(2, "0")
        elif found := code in "almyz" and _ISSN.fullmatch(text.strip()):
            subfields.append((code, f"{found[1]}-{found[2].upper()}"))
            if qualifier := isbd.unenclose(isbd.strip_punctuation(found[3])):
                subfields.append(("q", qualifier))
        else:
            subfields.append((code, text))
    rule.apply(context, Field.of(field.tag, field.indicators, subfields))
    if centre and "802" not in context.written:
        context.add("802", "  ", [("a", centre)])
    elif centre and centre != context.first("022", "2").strip().rjust(2, "0"):
        context.unmapped.append(("2", field.first("2")))


def linking_issn(context: Context, field: Field, rule: CompiledRule) -> None:
    """An ISSN-L joins the first 011. The other cluster ISSNs go to 886."""
    if field.text[:1] != "0":
        return
    carried = rule.map_subfields(context, field.subfields)
    at = next((at for at, each in enumerate(context.fields) if each.tag == "011"), None)
    own = context.fields[at].subfields if at is not None else []
    new = [subfield for subfield in carried if subfield not in own]
    if at is None or ("f" in dict(new) and "f" in dict(own)):
        context.add("011", "  ", carried)
    elif carried:
        context.fields[at] = Field.of("011", context.fields[at].text, new)
        context.handled = True


def article_identifier(context: Context, field: Field, rule: CompiledRule) -> None:
    """An identifier that is not a SICI is of an unspecified type, with its system in $q."""
    if "".join(field.values("2")).strip().lower() in ("", "sici"):
        field = Field.of(field.tag, "  ", [s for s in field.subfields if s[0] != "2"])
        rule.apply(context, field)
    else:
        rule.apply(context, field, indicators="8 ")


def agency_number(context: Context, field: Field, rule: CompiledRule) -> None:
    """Written after its agency's code."""
    agency = field.first("2") or "CaOONL"
    carried = rule.map_subfields(context, [s for s in field.subfields if s != ("2", agency)])
    context.add("035", "  ", [(code, f"({agency}){text}") for code, text in carried])


def standard_number(context: Context, field: Field, rule: CompiledRule) -> None:
    """A qualifier goes to $b, without its parentheses."""
    kind = " " if rule.tag != "017" else "7" if field.first("2") else "8"
    for run in cut_at_repeats(_split_qualifiers(field.subfields), "a"):
        carried = rule.map_subfields(
            context,
            [
                isbn_010.without_parentheses((code, isbd.strip_punctuation(text)))
                for code, text in run
            ],
        )
        if rule.tag == "016":
            carried = [(code, _hyphenated_isrc(text)) for code, text in carried]
        context.add(rule.tag, kind + _difference(field), carried)


def _hyphenated_isrc(text: str) -> str:
    found = _ISRC.fullmatch(text)
    return "-".join(found.groups()) if found else text


def _split_qualifiers(subfields: list[Subfield]) -> list[Subfield]:
    apart: list[Subfield] = []
    for code, text in subfields:
        found = _QUALIFIED.fullmatch(text) if code == "a" else None
        apart += [("a", found[1]), ("q", found[2])] if found else [(code, text)]
    return apart


def without_hyphens(context: Context, field: Field, rule: CompiledRule) -> None:
    """Hyphens are removed."""
    subfields = [(c, t.replace("-", "") if c in "az" else t) for c, t in field.subfields]
    rule.apply(context, Field.of(field.tag, field.indicators, subfields))


def other_identifier(context: Context, field: Field, rule: CompiledRule) -> None:
    """The first indicator says whether $2 names the source."""
    rule.apply(context, field, indicators=("7" if field.first("2") else "8") + _difference(field))


def _difference(field: Field) -> str:
    """Whether the printed and the scanned number differ. UNIMARC's codes are one higher."""
    codes = {"1": "0", "2": "1"} if field.tag != "024" else {"0": "1", "1": "2"}
    return codes.get(field.text[1:2], " ")


def bar_code(context: Context, field: Field, rule: CompiledRule) -> None:
    """Hyphens are removed, and the difference indicator is translated. An ISMN is given once."""
    subfields = [(c, t.replace("-", "") if c in "az" else t) for c, t in field.subfields]
    if len(subfields) == 1 and subfields[0][1] in context.memo(_music_numbers):
        context.leave_out_field(field, "013 says the same")
        return
    field = Field.of(field.tag, field.indicators, subfields)
    rule.apply(context, field, indicators=rule.pattern[0] + _difference(field))


def _music_numbers(context: Context) -> set[str]:
    return {field.first("a").replace("-", "") for field in context.every("013")}


def publisher_number(context: Context, field: Field, rule: CompiledRule) -> None:
    """The second indicator says whether to make a note."""
    has_note = field.text[1:2] in ("1", "2")
    note = ("2" if context.to == MARC21 else "1") if has_note else "0"
    subfields = [isbn_010.without_parentheses(subfield) for subfield in field.subfields]
    for run in cut_at_repeats(subfields, "a"):
        context.add(
            rule.tag,
            field.text[:1].replace(_DISTRIBUTOR_OR_ELECTRONIC, "5") + note,
            rule.map_subfields(context, sorted(run, key=itemgetter(0))),
        )


def deposit_number(context: Context, field: Field, rule: CompiledRule) -> None:
    """The country stands for the agency, after the number."""
    subfields = sorted(field.subfields, key=lambda subfield: subfield[0] == "a")
    if not field.values("bz"):
        if _COUNTRY.fullmatch(field.first("a").strip()):
            context.leave_out_field(field, "it has no number")
            return
        subfields = [("b" if code == "a" else code, text) for code, text in subfields]
    context.add("017", "  ", rule.map_subfields(context, subfields))


def national_number_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """A number from the United States is an LCCN, for 010. Some countries give a code in $2."""
    subfields = field.subfields
    numbers = [subfield for subfield in subfields if subfield[0] != "a"]
    country = field.first("a").strip().replace("cw", "TW")  # Taiwan's CMARC has its own code
    if country == "US" and "010" not in context.written:
        context.add(
            "010",
            "  ",
            [(code, _padded(text)) for code, text in rule.map_subfields(context, numbers)],
        )
    elif country in _BIBLIOGRAPHIES:
        if carried := rule.map_subfields(context, numbers):
            context.add("015", "  ", [*carried, ("2", _BIBLIOGRAPHIES[country])])
    else:
        context.add(
            "015",
            "  ",
            rule.map_subfields(context, numbers + [s for s in subfields if s[0] == "a"]),
        )


def _padded(lccn: str) -> str:
    """An LCCN has twelve characters: its prefix is padded with blanks."""
    found = _LCCN.fullmatch(lccn)
    if not found:
        return lccn
    return (
        found[1].ljust(3) + found[2] + " " if len(found[2]) == 8 else found[1].ljust(2) + found[2]
    )


def national_number_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """Only a country's code goes to $a, or the country of a bibliography that $2 names."""
    countries: list[Subfield] = []
    numbers = []
    for code, text in field.subfields:
        if code == "2" and text in _COUNTRIES:
            countries = [("a", _COUNTRIES[text])]
        elif rule.steps.get(code, ("",))[0] != "a":
            numbers.append((code, text))
        elif found := _COUNTRY.fullmatch(text.strip()):
            countries = [("a", found[1])]
        else:
            context.unmapped.append((code, text))
            if country := agencies.country_of(text.strip()):
                countries = [("a", country)]
    if not countries and field.tag == "015" and re.match(r"GB ?[\dA-D]", field.first("a")):
        countries = [("a", "GB")]
    for run in cut_at_repeats(numbers, "a"):
        if carried := rule.map_subfields(context, run):
            context.add(rule.tag, "  ", countries + carried)


def from_the_united_states(context: Context, field: Field, rule: CompiledRule) -> None:
    """The country is `US`, unless the number is the British National Bibliography's."""
    country = "GB" if field.first("a").lstrip().startswith("GB") else "US"
    if carried := rule.map_subfields(context, field.subfields):
        context.add(rule.tag, "  ", [("a", country), *carried])


def government_number(context: Context, field: Field, rule: CompiledRule) -> None:
    """The countries `US` and `CA` are first indicators 0 and 1."""
    scheme = {"US": "0", "CA": "1"}.get(field.first("a").strip(), " ")
    subfields = [s for s in field.subfields if s[0] != "a" or scheme == " "]
    context.add("086", scheme + " ", rule.map_subfields(context, subfields))


def government_country(context: Context, field: Field, rule: CompiledRule) -> None:
    """First indicators 0 and 1 are the countries `US` and `CA`."""
    country = {"0": [("a", "US")], "1": [("a", "CA")]}.get(field.text[:1], [])
    if carried := rule.map_subfields(context, field.subfields):
        context.add("022", "  ", country + carried)


_STANDARD = "a b(q d:c z"

# fmt: off
RULES = (
    both("001", "001", "", "Control number", to_marc21=control_number, to_unimarc=control_number),
    to_marc21("003", "035", "a", "Persistent record identifier", to_marc21=record_address),
    *(to_marc21(tag, "886", "", "Undefined control field", to_marc21=system_field)
      for tag in ("002", "004", "006", "007", "008")),
    *(to_unimarc("886", tag, "", "Undefined control field", to_unimarc=system_field)
      for tag in ("002", "004")),
    to_unimarc("035", "003", "", "Control number identifier", to_unimarc=number_agency),
    both("005", "005", "", "Version", to_marc21=version, to_unimarc=version),
    both("010", "020", "a b;q d:c z bb", "ISBN",
         to_marc21=isbn_010.to_marc21, to_unimarc=isbn_010.to_unimarc),
    to_unimarc("010", "350", "d;a d;b", "Price (obsolete)"),
    both("011 =#", "022 =#", "a fl gm yz zy b,q", "ISSN", split="a",
         to_marc21=issn_to_marc21, to_unimarc=issn_to_unimarc),
    to_unimarc("011", "023 0#", "fa gz zy", "ISSN-L", to_unimarc=linking_issn),
    both("012", "026", "ae 2 5", "Fingerprint"),
    both("017 =#", "024 7#", _STANDARD + " 2", "Other standard identifier",
         to_marc21=other_identifier, to_unimarc=standard_number),
    to_unimarc("017 8#", "024 8#", _STANDARD, "Unspecified identifier", to_unimarc=standard_number),
    both("013", "024 2#", _STANDARD, "ISMN", split="a",
         to_marc21=without_hyphens, to_unimarc=standard_number),
    both("014", "024 4#", "a z 2(q", "Article identifier", split="a",
         to_marc21=article_identifier),
    both("015", "027", "a b(q z", "Technical report number", split="a", to_unimarc=standard_number),
    both("016", "024 0#", _STANDARD, "ISRC", split="a",
         to_marc21=without_hyphens, to_unimarc=standard_number),
    both("020", "015", "ba a(q z", "National bibliography number",
         to_marc21=national_number_to_marc21, to_unimarc=national_number_to_unimarc),
    to_unimarc("020", "010", "ba z", "LCCN", to_unimarc=from_the_united_states),
    both("021", "017", "ba ab z", "Legal deposit number",
         to_marc21=deposit_number, to_unimarc=national_number_to_unimarc),
    both("022", "086", "ba z", "Government publication number",
         to_marc21=government_number, to_unimarc=government_country),
    to_marc21("033", "035", "a z", "Persistent identifier elsewhere", to_marc21=record_address),
    to_marc21("034", "035", "0a", "Number in another system", to_marc21=number_by_source),
    both("035", "035", "a z", "Other system's number", split="a",
         to_marc21=other_system_to_marc21, to_unimarc=other_system),
    to_unimarc("035", "016", "a z", "National agency's number", to_unimarc=agency_number),
    both("036", "031", "a b c dm e fd gr mg n o p q rs t u 2", "Music incipit"),
    both("040", "030", "a z", "CODEN", split="a"),
    both("071 ==", "028 ==", "a b c(q d(q", "Publisher's number",
         to_marc21=publisher_number, to_unimarc=publisher_number),
    both("072 ##", "024 1#", _STANDARD + " cd", "UPC",
         to_marc21=bar_code, to_unimarc=standard_number),
    both("073 ##", "024 3#", _STANDARD + " cd", "EAN",
         to_marc21=bar_code, to_unimarc=standard_number),
    only_marc21("013", "Patent control"),
    only_marc21("018", "Copyright article-fee code"),
    only_marc21("033", "Coded date and place of an event"),
    only_marc21("036", "Original study number"),
    only_marc21("038", "Record content licensor"),
    only_marc21("046", "Special coded dates"),
    to_unimarc("017 80", "088", "a z", "Report number", split="a"),
)
# fmt: on
