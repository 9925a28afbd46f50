"""Which files of a folder or an archive are read, and in what order."""

import os
import re
from pathlib import Path

from crosswalks.formats.pieces import Pieces
from crosswalks.formats.stream_types import NotMarc, PassedOver

_CLUTTER = re.compile(r"(?i)(?:^|/)(?:\.(?!\.?/)|__MACOSX/|thumbs\.db$|desktop\.ini$)")
_COMPANION = re.compile(
    r"(?i)(?:^|/)(?:read_?me|licen[cs]e|copying|notice|manifest|changelog|\w*sums?\b)[^/]*$"
    r"|\.(?:txt|md|rst|log|pdf|html?|docx?|odt|rtf|md5|sha\d*|xsd|xslt?|dtd|png|jpe?g|gif|tiff?)$"
)


def is_clutter(name: str) -> bool:
    """Whether it is a hidden file, or one that a desktop leaves behind. These are not read."""
    return bool(_CLUTTER.search(name))


def excusing(name: str, results: Pieces) -> Pieces:
    """The results of a file that nobody named. A README or a picture need not be MARC."""
    for result in results:
        is_excused = isinstance(result, NotMarc) and _COMPANION.search(name)
        yield PassedOver(str(result)) if is_excused else result


def files_in(folder: Path) -> list[Path]:
    """The regular files at any depth, by name, with `2` before `10`. Raises OSError.

    A link to a folder is not followed.
    """
    found: list[Path] = []
    for parent, folders, names in os.walk(folder, onerror=_fail):
        folders[:] = [name for name in folders if not is_clutter(f"{name}/")]
        paths = [Path(parent, name) for name in names if not is_clutter(name)]
        found += filter(Path.is_file, paths)
    return sorted(found, key=_natural_order)


def _fail(error: OSError) -> None:
    raise error


def _natural_order(path: Path) -> tuple[list[str], Path]:
    return [re.sub(r"\d+", lambda number: number[0].zfill(20), part) for part in path.parts], path
