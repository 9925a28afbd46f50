from pathlib import Path

from crosswalks.marc.docgen import coded as docgen

DOCS = Path(__file__).resolve().parents[4] / "docs"


def test_the_pages_are_current():
    """Run `python -m crosswalks.marc.docgen.coded docs` after changing a rule."""
    for name, page in docgen.pages().items():
        assert (DOCS / name).read_text(encoding="utf-8") == page
