from pathlib import Path

from crosswalks.marc import manual

PAGE = Path(__file__).resolve().parents[3] / "docs" / "mapping.md"


def test_the_page_is_current():
    """Run `python -m crosswalks.marc.manual > docs/mapping.md` after changing a rule."""
    assert PAGE.read_text(encoding="utf-8") == manual.page()
