"""RIS, BibTeX, CSV and METS, as other people's parsers read them."""

import codecs
import csv
import io
import random
import re

import pybtex.database
import pytest
import rispy
from lxml import etree

from crosswalks import render
from crosswalks.errors import NotConvertible
from crosswalks.formats import collection, spreadsheet
from crosswalks.formats.stream import read_records
from crosswalks.record import Field, Record
from crosswalks.schemas import citation
from tests.support.records import record
from tests.support.schemas import AUTHORITY
from tests.support.shared import shared, validate_if_possible


def marc(*lines, kind="am", coded=()):
    """`kind` is Leader/06-07, and `coded` gives codes by their position in 008."""
    fixed = list("240101s1998    enk                 eng d")
    for position, code in dict(coded).items():
        fixed[position] = code
    leader = f"00000n{kind} a2200000 i 4500"
    return record("marc21", "001 r1", "008 " + "".join(fixed), *lines, leader=leader)


def file(form, *records):
    output = render.output_for(form, None)
    return b"".join(collection.join([render.render(r, output).data for r in records], form))


def ris(*records):
    return rispy.load(io.StringIO(file("ris", *records).decode(), newline=None))


def bibtex(*records):
    return list(
        pybtex.database.parse_string(file("bibtex", *records).decode(), "bibtex").entries.values()
    )


def table(*records):
    return list(csv.DictReader(io.StringIO(file("csv", *records).decode("utf-8-sig"), newline="")))


EMMA = marc(
    "020 ##$a0140449132 (pbk.)",
    "100 1#$aAusten, Jane,$d1775-1817.",
    "245 10$aEmma :$ba novel /$cJane Austen ; edited by Fiona Stafford.",
    "250 ##$a2nd ed.",
    "260 ##$aLondon :$bPenguin,$cc1998.",
    "490 0#$aPenguin classics ;$v12",
    "650 #0$aCourtship$vFiction.",
    "700 1#$aStafford, Fiona J.",
)


def test_a_book_in_ris():
    assert file("ris", EMMA).decode().split("\r\n") == [
        *("TY  - BOOK", "AU  - Austen, Jane", "A3  - Stafford, Fiona J.", "TI  - Emma : a novel"),
        *("T2  - Penguin classics", "M1  - 12", "ET  - 2nd ed.", "PY  - 1998", "CY  - London"),
        *("PB  - Penguin", "SN  - 0140449132", "LA  - eng", "KW  - Courtship--Fiction"),
        *("AN  - r1", "ER  - ", ""),
    ]


def test_a_book_in_bibtex():
    (entry,) = bibtex(EMMA)
    assert (entry.type, entry.key) == ("book", "austen1998emma")
    assert {role: list(map(str, names)) for role, names in entry.persons.items()} == {
        "author": ["Austen, Jane"],
        "editor": ["Stafford, Fiona J."],
    }
    assert dict(entry.fields) == {
        "title": "Emma : a novel", "edition": "2nd", "series": "Penguin classics", "number": "12",
        "publisher": "Penguin", "address": "London", "year": "1998", "isbn": "0140449132",
        "language": "eng", "keywords": "Courtship--Fiction",
    }  # fmt: skip


@pytest.mark.parametrize(
    ("kind", "coded", "line", "in_ris", "in_bibtex"),
    [
        ("am", {23: "o"}, "", "EBOOK", "book"),
        ("as", {}, "", "JFULL", "misc"),
        ("ai", {21: "w"}, "", "ELEC", "misc"),
        ("ab", {}, "773 0#$tNature", "JOUR", "article"),
        ("aa", {}, "773 0#$tNature$x0028-0836", "JOUR", "article"),
        ("aa", {}, "773 0#$tEssays$z0140449132", "CHAP", "incollection"),
        ("aa", {}, "773 0#$tEssays$gp. 9-20", "CHAP", "incollection"),
        ("aa", {29: "1"}, "773 0#$7nnam$tPapers", "CPAPER", "inproceedings"),
        ("am", {}, "111 2#$aCongress of Maps", "CONF", "proceedings"),
        ("tm", {}, "502 ##$aThesis (Ph. D.)--Yale University, 1974.", "THES", "phdthesis"),
        ("am", {}, "502 ##$bM.A.$cYale University$d1974", "THES", "mastersthesis"),
        ("am", {}, "502 ##$aOriginally presented as the author's thesis.", "BOOK", "book"),
        ("am", {24: "t"}, "", "RPRT", "techreport"),
        ("tm", {}, "", "MANSCPT", "unpublished"),
        ("cm", {}, "", "MUSIC", "misc"),
        ("em", {}, "", "MAP", "misc"),
        ("gm", {33: "v"}, "", "VIDEO", "misc"),
        ("gm", {33: "m"}, "", "MPCT", "misc"),
        ("jm", {}, "", "SOUND", "misc"),
        ("km", {}, "", "ART", "misc"),
        ("mm", {26: "a"}, "", "DATA", "misc"),
        ("mm", {26: "b"}, "", "COMP", "misc"),
        ("rm", {}, "", "GEN", "misc"),
    ],
)
def test_each_kind_of_material_has_its_type(kind, coded, line, in_ris, in_bibtex):
    found = marc("245 00$aT", *filter(None, [line]), kind=kind, coded=coded)
    assert (ris(found)[0]["type_of_reference"], bibtex(found)[0].type) == (in_ris, in_bibtex)


@pytest.mark.parametrize(
    "parts",
    ["Vol. 24, no. 3 (1998), p. 79-85", "Jg.24, H.3, S. 79–85", "دوره ۲۴، شماره ۳، ص ۷۹-۸۵"],
)
def test_an_article_says_where_it_is(parts):
    found = marc("245 00$aOn DNA in Iran", f"773 0#$tNature.$g{parts}", kind="ab")
    assert dict(bibtex(found)[0].fields).items() >= {
        "title": "On {DNA} in {Iran}", "journal": "Nature", "volume": "24", "number": "3",
        "pages": "79--85",
    }.items()  # fmt: skip
    assert b"T2  - Nature\r\nPY  - 1998\r\nVL  - 24\r\nIS  - 3\r\nSP  - 79\r\nEP  - 85" in file(
        "ris", found
    )


def test_a_thesis_names_its_school_and_an_unknown_place_is_left_out():
    found = marc("260 ##$a[S.l. :$bs.n.],$c1974", "502 ##$aThesis (M.S.)--Yale University, 1974.")
    fields = bibtex(found)[0].fields
    assert (fields["school"], fields["type"]) == ("Yale University", "Thesis (M.S.)")
    assert "address" not in fields


@pytest.mark.parametrize(
    ("statement", "role", "expected"),
    [
        ("A. Mann and B. Lowe", "", "authors"),
        ("A. Mann ; translated by B. Lowe", "", "translators"),
        ("A. Mann. Translated from the German by B. Lowe", "", "translators"),
        ("A. Mann ; B. Lowe, editor", "", "editors"),
        ("A. Mann ; pictures by B. Lowe", "", "others"),
        ("A. Mann", "", "others"),
        ("A. Mann and B. Lowe", "$4trl", "translators"),
        ("A. Mann", "$eauthor.", "authors"),
    ],
)
def test_the_role_of_an_added_entry(statement, role, expected):
    found = marc("100 1#$aMann, A.", f"245 10$aT /$c{statement}.", f"700 1#$aLowe, B.{role}")
    names = citation.read(found, "RIS").names._asdict()
    assert [key for key, some in names.items() if "Lowe, B." in map(str, some)] == [expected]


def test_names_are_not_divided_in_the_wrong_place():
    found = marc("110 2#$aFood and Drug Office, Ohio.", "700 1#$aKing, Martin L.,$cJr.,$4aut")
    body, person = bibtex(found)[0].persons["author"]
    assert body.last_names == ["{Food and Drug Office, Ohio}"]
    assert (person.last_names, person.lineage_names) == (["King"], ["Jr."])
    assert ris(found)[0]["authors"] == ["Food and Drug Office Ohio,", "King, Martin L., Jr."]


def test_bibtex_is_escaped():
    found = Record(
        EMMA.leader, [Field.of("245", "00", [("a", r"5% & $_# }\input{x ~^")])], "marc21"
    )
    assert (
        r"{5\% \& \$\_\# \textbraceright{}\textbackslash{}input\textbraceleft{}x"
        r" \textasciitilde{}\textasciicircum{}}"
    ) in file("bibtex", found).decode()


def test_a_file_has_unique_keys_and_one_header():
    persian = marc("245 00$aشاهنامه")
    assert [entry.key for entry in bibtex(EMMA, persian, EMMA, persian)] == [
        *("austen1998emma", "recordr1", "austen1998emma-2", "recordr1-2")
    ]
    assert file("csv", EMMA).startswith(codecs.BOM_UTF8 + b"id,type,title,")
    assert [(row["title"], row["isbn"]) for row in table(EMMA, persian)] == [
        ("Emma : a novel", "0-14-044913-2"),
        ("شاهنامه", ""),
    ]


@pytest.mark.parametrize(
    "text",
    ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "＝1", "007", "823.70", "9/11", "1E5", "9" * 13],
)
def test_a_cell_that_a_spreadsheet_would_run_or_change_is_marked_as_text(text):
    assert spreadsheet.row([text, "1998", "a;=1", 'b"']) == f'"\'{text}","1998","a;\'=1","b"""\r\n'


@pytest.mark.parametrize("form", ["ris", "bibtex", "csv"])
def test_an_authority_record_is_refused(form):
    with pytest.raises(NotConvertible, match="is an authority record"):
        file(form, record("marc21", "100 1#$aAusten, Jane", leader=AUTHORITY))


def test_mets_is_valid_alone_and_as_a_file():
    alone = etree.fromstring(render.render(EMMA, render.output_for("mets", None)).data)
    assert (alone.get("OBJID"), alone.get("LABEL")) == ("r1", "Emma : a novel")
    for root, count in ((alone, 1), *[(etree.XML(file("mets", *[EMMA] * n)), n) for n in (0, 2)]):
        validate_if_possible("mets/mets.xsd", root)
        sections = root.findall("{*}dmdSec")
        assert [each.get("ID") for each in sections] == root.xpath("//@DMDID")
        assert [each.findtext(".//{*}mods/{*}titleInfo/{*}title") for each in sections] == [
            "Emma"
        ] * count


def check(records):
    """Each parser finds as many records as were written, and no cell is a formula."""
    assert len(ris(*records)) == len(bibtex(*records)) == len(records)
    lines = file("ris", *records).decode().splitlines()
    assert all(re.match(r"[A-Z][A-Z0-9]  - |$", line) for line in lines)
    assert sum(line.startswith("ER") for line in lines) == len(records)
    rows = table(*records)
    assert len(rows) == len(records)
    assert not [cell for row in rows for cell in row.values() if re.match(r"\s*[-=+@]", cell)]
    validate_if_possible("mets/mets.xsd", etree.fromstring(file("mets", *records)))


@pytest.mark.parametrize("name", ["marc21.mrc", "unimarc.mrc"])
def test_corpus_records(name):
    with shared(f"corpus/{name}").open("rb") as source:
        check([render.prepare(each, "marc21") for each in list(read_records(source))[::16]])


def test_no_text_becomes_syntax():
    chance = random.Random(14)
    pieces = [
        *"{}\\\"%,;=@#-+*<&\t\x85\u2028\x0c\ud800", " and ", "\r\nER  - \r\nTY  - JOUR", "Ab",
        "},\n@book{x,", "</mets:xmlData>", "۱۳۷۷", "10.1000/", " ",
    ]  # fmt: skip
    tags = "020 022 024 027 100 110 245 250 260 490 500 502 520 650 653 700 710 773 856"

    def text():
        return "".join(chance.choices(pieces, k=chance.randrange(1, 6)))

    def field(tag):
        return Field.of(tag, "1 ", [(code, text()) for code in chance.sample("abcdgqtuv", 6)])

    records = []
    for _ in range(150):
        fields = [Field("001", text()), *map(field, chance.sample(tags.split(), 10))]
        records.append(
            Record(marc(kind=chance.choice(["am", "aa", "em"])).leader, fields, "marc21")
        )
    check(records)
