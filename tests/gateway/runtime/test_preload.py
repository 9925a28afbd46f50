import json
import subprocess
import sys

SCRIPT = """
import asyncio, json, sys
import gateway.runtime.signals
from crosswalks import render
from crosswalks.errors import NotConvertible
from crosswalks.record import Field, Record
from gateway.runtime import preload

early = [name for name in preload.MODULES if name in sys.modules]
asyncio.run(preload.import_modules())
preloaded = set(sys.modules)
book = Record("00000nam a2200000 a 4500", [Field.of("245", "00", [("a", "Title")])], "marc21")
for schema in render.SCHEMAS:
    try:
        render.render(book, render.output_for(schema, "marc21")._replace(brief=True))
    except NotConvertible:
        pass
print(json.dumps([early, sorted(set(sys.modules) - preloaded)]))
"""


def test_tables_are_imported_neither_by_the_start_nor_by_a_request(pytestconfig):
    output = subprocess.check_output([sys.executable, "-c", SCRIPT], cwd=pytestconfig.rootpath)
    assert json.loads(output) == [[], []]
