import pytest

from crosswalks.codes import subject_sources


@pytest.mark.parametrize(
    ("unimarc", "marc21"),
    [
        ("lc", ("0", "")),
        ("mesh", ("2", "")),
        ("caf", ("6", "")),
        ("", ("4", "")),
        ("rameau", ("7", "ram")),
        ("fast", ("7", "fast")),
        ("سرعنوان‌های موضوعی فارسی", ("7", "سرعنوان‌های موضوعی فارسی")),
    ],
)
def test_a_source_goes_both_ways(unimarc, marc21):
    assert subject_sources.to_marc21(unimarc) == marc21
    assert subject_sources.to_unimarc(*marc21) == unimarc


def test_variant_spellings_are_recognised():
    assert subject_sources.to_marc21("Rameau") == ("7", "ram")
    assert subject_sources.to_unimarc("7", "lcsh.") == "lc"
