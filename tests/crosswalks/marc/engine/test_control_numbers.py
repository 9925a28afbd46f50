import pytest

from crosswalks.marc.engine.control_numbers import organization_code
from tests.support.conversion import as_marc21, converted


@pytest.mark.parametrize(
    ("name", "country", "code"),
    [
        ("FR-751131015", "FR", "FR-751131015"),
        ("Abes", "FR", "FR-341725201"),
        ("674825119", "FR", "FR-674825119"),
        ("RuMoRGB", "RU", "RuMoRGB"),
        ("MH-H", "US", "MH-H"),
        ("BMV", "FR", ""),
        ("Electre", "FR", ""),
        ("01", "SK", ""),
        ("City Library", "", ""),
    ],
)
def test_only_a_code_is_a_code(name, country, code):
    assert organization_code(name, country) == code


@pytest.mark.parametrize(
    ("fields", "owner"),
    [
        ("001 FRBNF123 | 801 #3$bDLC", "FR-751131015"),
        ("001 026762951 | 003 https://www.sudoc.fr/026762951 | 801 #0$bDLC", "FR-341725201"),
        ("001 77 | 035 ##$a(NjP)77 | 801 #0$bDLC", "NjP"),
        ("001 77 | 801 #0$bDLC | 801 #3$bNjP", "NjP"),
        ("001 77 | 801 #0$bDLC | 801 #2$bNjP", ""),
        ("001 77 | 801 #3$aFR$bAbes", ""),
    ],
)
def test_the_owner_of_001(fields, owner):
    assert converted("unimarc", *fields.split(" | ")).control("003") == owner


def test_a_copied_sudoc_record_keeps_the_sudocs_authority_numbers():
    found = converted("unimarc", "001 77", "700 #1$3027269418$aRoy", "801 #3$aFR$bAbes")
    assert found.first("100", "0") == "(FR-341725201)027269418"


def test_an_authority_number_with_no_owner_is_local_data():
    found = converted("unimarc", "700 #1$3501$aRoy")
    assert (found.first("100", "0"), found.get("886")) == ("", None)
    assert ("dropped", "700", "local authority number $3") in found.notes
    assert converted("unimarc", "700 #1$3501$aRoy", agency="XX-1").first("100", "0") == "(XX-1)501"
    assert "$3501" in as_marc21("700 #1$3501$aRoy", keep_local=True)[-1]
