"""MODS and Dublin Core as MARC 21. Expected fields follow the Library of Congress's mappings."""

import re
from xml.sax.saxutils import escape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crosswalks.formats import collection, iso2709
from crosswalks.formats.marcxml import scanner
from crosswalks.options import Output
from crosswalks.render import render
from tests.support.iso2709 import by_pymarc, marc21, read_all

TITLE = "<titleInfo><title>T</title></titleInfo>"
DC = 'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:q="http://purl.org/dc/terms/"'
DC += ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'


def mods(inner=TITLE):
    return f'<mods xmlns="http://www.loc.gov/mods/v3">{inner}</mods>'


def dc(inner="<dc:title>T</dc:title>"):
    return f'<o:dc xmlns:o="http://www.openarchives.org/OAI/2.0/oai_dc/" {DC}>{inner}</o:dc>'


def one(xml):
    [record] = read_all(xml.encode())
    return record


def lines(record):
    return [str(each) for each in record.fields if each.tag not in ("008", "042")]


def test_a_book_in_mods():
    record = one(
        mods("""
        <titleInfo><nonSort>The</nonSort><title>quarry</title><subTitle>letters</subTitle>
          <partNumber>2</partNumber></titleInfo>
        <titleInfo type="uniform"><title>Letters</title></titleInfo>
        <titleInfo type="translated" lang="fre"><title>Carrière</title></titleInfo>
        <name type="personal" usage="primary"><namePart type="given">Pat</namePart>
          <namePart type="family">Doe</namePart><namePart type="date">1901-1980</namePart>
          <role><roleTerm type="code">aut</roleTerm><roleTerm>author</roleTerm></role></name>
        <name type="corporate"><namePart>Slate Union</namePart><namePart>Library</namePart></name>
        <name><namePart>Friends of the quarry</namePart></name>
        <typeOfResource manuscript="yes">text</typeOfResource>
        <originInfo eventType="publication"><publisher>Hill</publisher><edition>2nd ed.</edition>
          <place><placeTerm type="code" authority="marccountry">wlk</placeTerm>
            <placeTerm type="text">Bangor</placeTerm></place>
          <dateIssued>c1950</dateIssued><dateIssued encoding="marc">1950</dateIssued></originInfo>
        <language><languageTerm type="code">cy</languageTerm></language>
        <language objectPart="summary"><languageTerm type="code">eng</languageTerm></language>
        <physicalDescription><form authority="marcform">print</form><extent>90 p.</extent>
          <digitalOrigin>born digital</digitalOrigin></physicalDescription>
        <note type="statement of responsibility">by Pat Doe</note>
        <note type="bibliography">Has sources.</note>
        <subject authority="lcsh"><topic>Slate</topic><geographic>Wales</geographic></subject>
        <subject authority="fast"><name type="personal"><namePart>Roe, Al</namePart></name>
          <titleInfo><title>Diary</title></titleInfo></subject>
        <subject><temporal>1900s</temporal></subject>
        <classification authority="ddc" edition="22">622</classification>
        <relatedItem type="series"><titleInfo><title>Hill books</title></titleInfo></relatedItem>
        <identifier type="isbn">0306406152 (pbk.)</identifier>
        <identifier type="isbn" invalid="yes">123</identifier>
        <location><url>https://example.org/q</url></location>
        <accessCondition type="restriction on access">Closed.</accessCondition>
        <extension><shelf>9</shelf></extension>
        <recordInfo><recordIdentifier source="XX">q1</recordIdentifier>
          <recordCreationDate>2020-03-04</recordCreationDate></recordInfo>""")
    )
    assert record.leader[5:10] == "ntm a"
    assert record.control("008") == "200304s1950    wlk||||| |||||||||||wel||"
    assert lines(record) == [
        "001 q1",
        "003 XX",
        "020 ##$a0306406152$qpbk.",
        "020 ##$z123",
        "041 ##$awel$beng",
        "082 04$a622$222",
        "100 1#$aDoe, Pat$d1901-1980$eauthor$4aut",
        "240 10$aLetters",
        "242 10$aCarrière$yfre",
        "245 14$aThe quarry$bletters$n2$cby Pat Doe",
        "250 ##$a2nd ed.",
        "264 #1$aBangor$bHill$cc1950",
        "300 ##$a90 p.",
        "490 0#$aHill books",
        "504 ##$aHas sources.",
        "506 ##$aClosed.",
        "600 17$aRoe, Al$tDiary$2fast",
        "648 #4$a1900s",
        "650 #0$aSlate$zWales",
        "710 2#$aSlate Union$bLibrary",
        "720 ##$aFriends of the quarry",
        "856 4#$uhttps://example.org/q",
    ]
    assert [(note.kind, note.detail) for note in record.notes] == [
        ("dropped", "physicalDescription/digitalOrigin: born digital"),
        ("dropped", "extension: 9"),
    ]


def test_an_article_names_its_journal():
    host = """<relatedItem type="host"><titleInfo><title>Stone</title></titleInfo>
      <identifier type="issn">0378-5955</identifier><part><detail type="volume"><number>3</number>
      </detail><extent unit="pages"><start>1</start><end>9</end></extent></part></relatedItem>"""
    assert lines(one(mods(TITLE + host)))[1] == "773 0#$tStone$gvolume 3, pages 1-9$x0378-5955"


@pytest.mark.parametrize(
    ("origin", "level", "dates", "written"),
    [
        ("<dateIssued>1999-05-01</dateIssued>", "m", "s1999    ", "1999-05-01"),
        ('<dateIssued qualifier="questionable">1880</dateIssued>', "m", "s1880    ", "[1880?]"),
        ("<dateIssued>۱۳۸۰</dateIssued>", "m", "|||||||||", "۱۳۸۰"),
        ("<dateIssued>undated</dateIssued>", "m", "|||||||||", "undated"),
        (
            '<issuance>serial</issuance><dateIssued point="start">1901</dateIssued>'
            '<dateIssued point="end">9999</dateIssued>',
            *("s", "c19019999", "1901-"),
        ),
    ],
)
def test_dates(origin, level, dates, written):
    record = one(mods(f"{TITLE}<originInfo>{origin}</originInfo>"))
    assert (record.leader[7], record.control("008")[6:15]) == (level, dates)
    assert record.first("260", "c") == written


def test_area_codes_share_one_field():
    code = '<subject><geographicCode authority="marcgac">{}</geographicCode></subject>'
    record = one(mods(TITLE + "".join(map(code.format, ["e-uk-wl", "e-fr---", "e-uk-wl"]))))
    assert lines(record) == ["043 ##$ae-uk-wl$ae-fr---", "245 00$aT"]


def test_what_is_not_stated_is_not_coded():
    record = one(mods())
    assert record.control("008") == " " * 6 + "|" * 34
    assert [(note.kind, note.tag) for note in record.notes] == [("guessed", "LDR")]


def test_a_record_in_dublin_core():
    record = one(
        dc("""
        <dc:title>Quarry</dc:title><dc:title>Chwarel</dc:title><dc:creator>Doe, Pat</dc:creator>
        <dc:subject>slate</dc:subject><dc:subject xsi:type="q:LCSH">Slate--History</dc:subject>
        <dc:description>Views.</dc:description><dc:publisher>Hill</dc:publisher>
        <dc:date>2019-02-03T10:00:00Z</dc:date><dc:date>1950</dc:date>
        <dc:type>Image</dc:type><dc:type>MovingImage</dc:type><dc:format>video/mp4</dc:format>
        <dc:identifier>urn:isbn:0306406152</dc:identifier><dc:identifier>0306406152</dc:identifier>
        <dc:identifier>doi:10.1000/1</dc:identifier><dc:identifier>http://a.example/1</dc:identifier>
        <dc:language>en-GB</dc:language><dc:language>Quarry slang</dc:language>
        <dc:rights>Free.</dc:rights><q:isPartOf>Hill films</q:isPartOf><q:extent>9 min.</q:extent>
        <q:mediator>Teachers</q:mediator>""")
    )
    assert (record.leader[6], record.first("042", "a")) == ("g", "dc")
    assert record.control("008") == "      s1950    " + "|" * 20 + "eng||"
    assert lines(record) == [
        "020 ##$a0306406152",
        "024 8#$a0306406152",
        "024 7#$a10.1000/1$2doi",
        "245 00$aQuarry",
        "246 3#$aChwarel",
        "260 ##$bHill$c1950",
        "300 ##$a9 min.",
        "500 ##$aDate: 2019-02-03T10:00:00Z",
        "520 ##$aViews.",
        "540 ##$aFree.",
        "546 ##$aQuarry slang",
        "650 #0$aSlate$xHistory",
        "653 ##$aslate",
        "655 #7$aImage$2local",
        "655 #7$aMovingImage$2local",
        "720 ##$aDoe, Pat$ecreator",
        "773 0#$nHill films",
        "856 ##$qvideo/mp4",
        "856 4#$uhttp://a.example/1",
    ]
    assert record.notes == (("dropped", "Dublin Core", "mediator: Teachers"),)


def oai(*records):
    wrapped = [
        f"<record><header><identifier>oai:x:{at}</identifier></header><metadata>{each}</metadata>"
        f"<about>{dc('<dc:rights>Of the record</dc:rights>')}</about></record>"
        for at, each in enumerate(records)
    ]
    return f"<OAI-PMH {DC}><ListRecords>{''.join(wrapped)}</ListRecords></OAI-PMH>"


def sru(*records):
    wrapped = "".join(f"<record><recordData>{each}</recordData></record>" for each in records)
    return f"<searchRetrieveResponse><records>{wrapped}</records></searchRetrieveResponse>"


def mets(structure, **sections):
    wrapped = [
        f'<m:dmdSec ID="{name}"><m:mdWrap><m:xmlData>{each}</m:xmlData></m:mdWrap></m:dmdSec>'
        for name, each in sections.items()
    ]
    return (
        f'<m:mets xmlns:m="http://www.loc.gov/METS/" {DC}>{"".join(wrapped)}'
        f"<m:structMap>{structure}</m:structMap></m:mets>"
    )


CHAPTER = mods("<titleInfo><title>Chapter</title></titleInfo>")
BOOK = mets('<m:div DMDID="c b"><m:div DMDID="a"/></m:div>', a=CHAPTER, b=mods(), c=dc(""))
TERMS = "<dc:title>T</dc:title>"
WRAPPED = {
    "modsCollection": f"<modsCollection>{mods()}\n{mods()}</modsCollection>",
    "dcCollection": f"<dcCollection {DC}><dc>{TERMS}</dc><dc><title>T</title></dc></dcCollection>",
    "oai": oai(dc(), mods()),
    "oai, qualified": oai(*["<qualifieddc><q:title>T</q:title></qualifieddc>"] * 2),
    "sru": sru(mods(), escape(dc())),
    "mets in oai": oai(BOOK, mets("<m:div/>", a=TERMS)),
    "mets of two": mets('<m:div><m:div DMDID="a"/><m:div DMDID="b"/></m:div>', a=mods(), b=dc()),
    "rdf": f"<r:RDF xmlns:r='urn:r' {DC}>{f'<r:Description>{TERMS}</r:Description>' * 2}</r:RDF>",
    "metadata": f"<all {DC}>{f'<metadata>{TERMS}</metadata>' * 2}</all>",
}


@pytest.mark.parametrize("charset", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", WRAPPED)
def test_records_are_found_in_each_wrapper(name, charset):
    data = ("\r\n" + WRAPPED[name].replace("><", ">\r\n\r\n<")).encode(charset)
    assert [each.first("245", "a") for each in read_all(data)] == ["T", "T"]


def test_oai_s_identifier_is_the_control_number():
    assert one(oai(dc())).identifier == "oai:x:0"


def test_of_mets_the_marc_record_is_taken_alone():
    xml = render(read_all(marc21(b"In MARC"))[0], Output("marcxml")).data.decode()
    assert one(mets("", a=mods(), b=xml, c=dc())).first("245", "a") == "In MARC"


def test_a_large_mets_collection_is_read_a_record_at_a_time(monkeypatch):
    monkeypatch.setattr(scanner, "_LARGEST_METS", 1000)
    written = render(read_all(marc21())[0], Output("mets")).data
    found = read_all(b"".join(collection.join([written] * 200, "mets")))
    assert [each.first("245", "a") for each in found] == ["Title"] * 200


def test_one_bad_record_costs_only_itself():
    data = f"<modsCollection>{mods('')}{mods()[:-7]}{mods('<a>')}{mods()}</modsCollection>"
    empty, cut, malformed, record = read_all(data.encode())
    assert ("empty" in str(empty), "cut short" in str(cut)) == (True, True)
    assert ("not well-formed" in str(malformed), record.first("245", "a")) == (True, "T")


NAMES = """titleInfo title subTitle nonSort partName name namePart role roleTerm originInfo place
placeTerm publisher dateIssued dateCreated dateValid issuance language languageTerm subject topic
temporal genre cartographics scale relatedItem part detail number extent identifier location url
note physicalDescription form recordInfo recordIdentifier classification extension"""
ATTRIBUTES = ["", 'type="personal"', 'type="host"', 'type="code"', 'point="end"', 'type="series"']
ELEMENTS = st.recursive(
    st.just("WORD"),
    lambda inner: st.builds(
        lambda name, attribute, content: f"<{name} {attribute}>{content}</{name}>",
        st.sampled_from(NAMES.split()),
        st.sampled_from(ATTRIBUTES),
        st.just("WORD")
        | st.lists(inner.filter(lambda each: each != "WORD"), max_size=3).map("".join),
    ),
    max_leaves=8,
).filter(lambda each: each != "WORD")


@settings(max_examples=100, derandomize=True, database=None, deadline=None)
@given(st.lists(ELEMENTS, max_size=5))
def test_every_word_is_in_the_record_or_reported_as_dropped(elements):
    words = []

    def fresh(_):
        words.append(f"word{len(words)}x")
        return words[-1]

    record = one(mods(TITLE + re.sub("WORD", fresh, "".join(elements))))
    told = str(by_pymarc(iso2709.write(record))[0]) + str(record.notes)
    assert [word for word in words if word not in told] == []
