import pytest

from tests.support.conversion import as_marc21, as_unimarc, converted
from tests.support.records import lines

TO_MARC21 = {
    "a name with two roles is entered once": (
        "702 #1$aLee$4730 | 702 #1$aLee$4340",
        "700 1#$aLee.$4trl$4edt",
    ),
    "the main entry takes the role of its repeat": (
        "700 #1$aLee$4070 | 702 #1$aLee$4440",
        "100 1#$aLee.$4aut$4ill",
    ),
    "a role in words is kept": (
        "700 #1$aLee | 702 #1$aLee$4juggler",
        "100 1#$aLee,$ejuggler.",
    ),
    "two people of one name stay apart": (
        "700 #1$aLee$3(XX)1 | 702 #1$aLee$3(XX)2",
        "100 1#$aLee.$0(XX)1 | 700 1#$aLee.$0(XX)2",
    ),
    "a former owner stays apart from the author": (
        "700 #1$aLee | 702 #1$aLee$5DLC",
        "100 1#$aLee. | 700 1#$aLee.$5DLC",
    ),
    "a title that repeats the title proper is left out": (
        "200 1#$a\x98La \x9cmer | 517 1#$aMer | 512 1#$aMer | 700 #1$aLee",
        "100 1#$aLee. | 245 13$aLa mer. | 246 14$aMer",
    ),
    "only the series with an entry is traced": (
        "225 |#$aFolio | 225 |#$aPoche | 410 #0$tPoche (Paris)",
        "490 0#$aFolio | 490 1#$aPoche | 830 #0$aPoche (Paris)",
    ),
    "an entry gets a statement": (
        "410 #0$tFolio$x0768-0732$v8",
        "490 1#$aFolio,$x0768-0732 ;$v8 | 830 #0$aFolio ;$v8.$x0768-0732",
    ),
    "a uniform title with no name is the main entry": (
        "576 10$tEdda | 500 10$aEdda",
        "130 0#$aEdda. | 730 0#$aEdda.",
    ),
}
TO_UNIMARC = {
    "a name with two roles is entered once": (
        "100 1#$aLee,$eauthor. | 700 1#$aLee,$eillustrator.",
        "700 #1$aLee$4070$4440",
    ),
    "a series with an entry has an established form": (
        "490 0#$aFolio | 830 #0$aFolio.",
        "225 2#$aFolio | 410 #0$tFolio",
    ),
}


@pytest.mark.parametrize(("unimarc", "marc21"), TO_MARC21.values(), ids=TO_MARC21)
def test_to_marc21(unimarc, marc21):
    assert as_marc21(*unimarc.split(" | ")) == marc21.split(" | ")


@pytest.mark.parametrize(("marc21", "unimarc"), TO_UNIMARC.values(), ids=TO_UNIMARC)
def test_to_unimarc(marc21, unimarc):
    assert as_unimarc(*marc21.split(" | ")) == unimarc.split(" | ")


def test_a_numbered_volume_takes_the_title_and_the_author_of_its_set():
    link = "461 #0$12001 $a\x98Les \x9cannales$vT. 3$1700 1$aLee$bAnn"
    found = converted("unimarc", "200 0#$aT. 3$iLa guerre", link)
    assert lines(found, "100", "245") == [
        "100 1#$aLee, Ann.",
        "245 14$aLes annales.$nT. 3,$pLa guerre.",
    ]
    assert found.leader[19] == "c"


@pytest.mark.parametrize("title", ["Solos", "1984"])
def test_a_volume_with_a_title_of_its_own_keeps_it(title):
    found = converted("unimarc", f"200 0#$a{title}", "461 #0$tWorks$v4")
    assert found.first("245", "a") == title + "."


def test_a_title_that_is_the_main_entry_is_not_traced_in_either_script():
    found = converted("unimarc", "200 1#$6a01$7ba$aSad", "200 1#$6a01$7ca$aСад", "700 #1$f1900")
    assert [field.indicators for field in found.select(("245", "880"))] == ["00", "00"]
