import datetime
import subprocess
import sys

import pytest
from convertdate import persian

from crosswalks.text import hijri


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("۱۳۶۸", [1989]),
        ("١٣٦٨", [1989]),
        ("1377", [1998]),
        ("۱۲۶۰ق", [1844]),
        ("۱۳۲۰ ه\u200d.ق.", [1902]),
        ("۱۳۲۰ هجری قمری", [1902]),
        ("۱۲۹۷ش.", [1918]),
        ("۱۴۵۰م.", [1450]),
        ("۸۵۰ق", [1446]),
        ("1297", [1879]),
        ("2004ش", [2004]),
        ("2004 = 1383", [2004, 2004]),
        ("۱۴۲۰ق. = ۱۳۷۸", [1999, 1999]),
        ("۱۳۲۰-۱۳۲۵ق.", [1902, 1907]),
        ("۱۳۷۷-", [1998]),
        ("\u200f\u202b[۱۳۷۷؟]\u202c", [1998]),
        ("1377 قم", [1998]),
        ("[بی‌تا]", []),
        ("137711", []),
    ],
)
def test_a_year_becomes_the_earlier_gregorian_one(text, expected):
    assert [year.gregorian[0] for year in hijri.years(text)] == expected


@pytest.mark.parametrize(
    ("text", "span"),
    [("۱۳xx", (1921, 2020)), ("[13--]", (1921, 2020)), ("[۱۳۷-؟]", (1991, 2000))],
)
def test_unknown_digits_give_a_span(text, span):
    assert [year.gregorian for year in hijri.years(text)] == [span]


@pytest.mark.parametrize(
    ("year", "calendar"),
    [
        (1303, "lunar"),
        (1304, "solar"),
        (1403, "solar"),
        (1404, "lunar"),
        (1499, "lunar"),
        (1500, "gregorian"),
    ],
)
def test_an_unmarked_year_is_solar_from_1304_until_today(year, calendar):
    assert hijri.guess(year, today=datetime.date(2025, 1, 10)) == calendar


def test_a_year_stops_being_the_future_at_nowruz():
    assert hijri.guess(1404, today=datetime.date(2025, 3, 21)) == "solar"


@pytest.mark.parametrize(
    ("digits", "calendar", "expected"),
    [
        ("13571122", "solar", "19790211"),
        ("14031230", "solar", "20250320"),
        ("137711", "solar", "199901"),
        ("14000101", "lunar", "19791121"),
        ("0061", "lunar", "0680"),
        ("20240229", "gregorian", "20240229"),
    ],
)
def test_coded_dates_keep_their_length(digits, calendar, expected):
    assert hijri.gregorian_digits(digits, calendar) == expected


@pytest.mark.parametrize("digits", ["13771301", "13770731", "13770100", "00000101", "9999"])
def test_a_day_that_does_not_exist_is_refused(digits):
    with pytest.raises(ValueError, match="not a day"):
        hijri.gregorian_digits(digits, "solar")


@pytest.mark.parametrize("year", [1304, 1337, 1342, 1370, 1375, 1399, 1403, 1404, 1408, 1419])
def test_the_cycle_agrees_with_the_equinox(year):
    found = hijri.gregorian_date(year, 1, 1, "solar")
    assert found.timetuple()[:3] == persian.to_gregorian(year, 1, 1)


def test_solar_dates_do_not_load_the_library():
    script = (
        "import sys; from crosswalks.text import hijri;"
        "hijri.gregorian_digits('13770512', 'solar');"
        "sys.exit('convertdate' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
