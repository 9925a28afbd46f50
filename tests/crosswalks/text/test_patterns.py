import importlib
import pkgutil
import re

import crosswalks
from crosswalks.text.patterns import regex


def test_it_matches_like_a_compiled_pattern():
    pattern = regex("s[ae]lt?", re.IGNORECASE)
    assert pattern.findall("Salt, sel") == pattern.findall("Salt, sel") == ["Salt", "sel"]
    assert pattern.fullmatch("salty") is None


def test_every_deferred_pattern_compiles():
    names = [each.name for each in pkgutil.walk_packages(crosswalks.__path__, "crosswalks.")]
    modules = [importlib.import_module(name) for name in names if "__main__" not in name]
    deferred = type(regex(""))
    found = [v for module in modules for v in vars(module).values() if isinstance(v, deferred)]
    assert len(found) > 100
    assert all(pattern.pattern for pattern in found)
