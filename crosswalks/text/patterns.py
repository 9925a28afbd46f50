"""Regular expressions that are compiled when first used.

The rules have some 170, and a record needs a few. Compiling them all on import took about a
quarter of the time in which the converter loads.
"""

import re
from typing import cast


class _Deferred:
    def __init__(self, source: str, flags: int) -> None:
        self._arguments = source, flags

    def __getattr__(self, name: str) -> object:
        """Called once for each method, which is then an ordinary attribute."""
        found = getattr(re.compile(*self._arguments), name)
        setattr(self, name, found)
        return found


def regex(source: str, flags: int = 0) -> re.Pattern[str]:
    """Stands for `re.compile`. Call the result's own methods; do not pass it to `re`."""
    return cast("re.Pattern[str]", _Deferred(source, flags))
