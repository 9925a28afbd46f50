from pathlib import Path

from crosswalks.marc.coded import manual

DOCS = Path(__file__).resolve().parents[4] / "docs"


def test_the_page_is_current():
    """Run `python -m crosswalks.marc.coded.manual > docs/mapping-coded.md` after a change."""
    assert (DOCS / "mapping-coded.md").read_text(encoding="utf-8") == manual.page()
