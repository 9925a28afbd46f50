from pathlib import Path

from crosswalks.marc.coded import manual

DOCS = Path(__file__).resolve().parents[4] / "docs"


def test_the_pages_are_current():
    """Run `python -m crosswalks.marc.coded.manual docs` after changing a rule."""
    for name, page in manual.pages().items():
        assert (DOCS / name).read_text(encoding="utf-8") == page
