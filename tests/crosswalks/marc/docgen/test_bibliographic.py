from pathlib import Path

from crosswalks.marc.docgen import bibliographic as docgen

PAGE = Path(__file__).resolve().parents[4] / "docs" / "mapping.md"


def test_the_page_is_current():
    """After changing a rule, run the command that the page names."""
    assert PAGE.read_text(encoding="utf-8") == docgen.page()
