from crosswalks.marc.convert import convert
from crosswalks.options import Options, SiteRule
from tests.support.conversion import as_marc21, as_unimarc, converted
from tests.support.records import lines, record


def test_a_rule_maps_a_local_field_and_parks_what_it_does_not_list():
    rule = SiteRule("unimarc", "995", "952", "##", (("f", "p"), ("k", "o")))
    assert as_marc21("995 ##$fB1$kQA76$zx", rules=(rule,)) == [
        "886 2#$2unimarc$a995$b  $fB1$zx",
        "952 ##$pB1$oQA76",
    ]


def test_a_rule_replaces_the_built_in_one():
    assert as_unimarc("520 8#$aA tale.", rules=(SiteRule("marc21", "520", "300"),)) == [
        "300 8#$aA tale."
    ]


def test_a_rule_may_drop_a_field_and_the_report_says_so():
    found = converted("unimarc", "830 ##$aCheck", rules=(SiteRule("unimarc", "830", ""),))
    assert not lines(found, "588", "886")
    assert ("dropped", "830") in [note[:2] for note in found.notes]


def test_a_rule_replaces_the_translation_of_coded_data():
    rule = SiteRule("unimarc", "660", "690", "##")
    assert as_marc21("660 ##$ae-fr---", rules=(rule,)) == ["690 ##$ae-fr---"]


def test_a_rule_reads_only_its_own_flavour():
    assert as_marc21("300 ##$aNote", rules=(SiteRule("marc21", "300", ""),)) == ["500 ##$aNote."]
    assert as_marc21("300 ##$aNote", rules=(SiteRule("iranmarc", "300", ""),)) == ["500 ##$aNote."]


def test_a_national_flavour_follows_its_own_rule_first_and_then_unimarcs():
    rules = (
        SiteRule("unimarc", "300", "590"),
        SiteRule("iranmarc", "300", "591"),
        SiteRule("unimarc", "330", "592"),
    )
    source = record("iranmarc", "200 1#$aTitle", "300 ##$aNote", "330 ##$aSummary")
    found = convert(source, "marc21", Options(rules=rules))
    assert lines(found, "590", "591", "592") == ["591 ##$aNote", "592 ##$aSummary"]
