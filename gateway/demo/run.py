"""Runs the demo: one server plays three libraries, and another is the gateway to them."""

import json
import sys
import tempfile
from pathlib import Path

from crosswalks.record import FLAVOURS
from gateway import config
from gateway.demo import catalogues
from gateway.demo.suggestions import SUGGESTIONS
from gateway.demo.tour import tour
from gateway.runtime import signals
from gateway.runtime.server import Server

_LIBRARIES = """
[server]
listen = "127.0.0.1:0"
access_log = false
"""
_LIBRARY = """
[targets.{flavour}]
url = "file:{flavour}.mrc"

[databases.{flavour}]
targets = ["{flavour}"]
flavour = "{flavour}"
"""
_GATEWAY = """\
[server]
listen = {listen}

[targets.london]
title = "London library"
url = "z3950://127.0.0.1:{port}/marc21"
flavour = "marc21"

[targets.paris]
title = "Bibliothèque de Paris"
url = "http://127.0.0.1:{port}/unimarc"
flavour = "unimarc"

[targets.tehran]
title = "کتابخانهٔ تهران"
url = "z3950://127.0.0.1:{port}/iranmarc"
flavour = "iranmarc"

[databases.union]
title = "All three libraries"
targets = ["london", "paris", "tehran"]
dedup = true
order = "relevance"
works = true

[databases.marc21]
title = "London, in MARC 21"
targets = ["london"]

[databases.unimarc]
title = "Paris, in UNIMARC"
targets = ["paris"]
flavour = "unimarc"

[databases.iranmarc]
title = "Tehran, in Iran MARC"
targets = ["tehran"]
flavour = "iranmarc"
"""


async def run(listen: str) -> None:
    with tempfile.TemporaryDirectory(prefix="tarjoman-demo-") as name:
        folder = Path(name)
        libraries = _libraries(folder)
        await libraries.start()
        try:
            path = _configure(folder, listen, libraries.port)
            gateway = Server(config.load(path), suggestions=SUGGESTIONS)
            await signals.serve(gateway, path, lambda: _announce(listen, gateway.port, path))
        finally:
            await libraries.stop()


def _libraries(folder: Path) -> Server:
    for flavour in FLAVOURS:
        catalogues.write(flavour, folder)
    text = _LIBRARIES + "".join(_LIBRARY.format(flavour=flavour) for flavour in FLAVOURS)
    return Server(config.parse(text, folder))


def _configure(folder: Path, listen: str, port: int) -> Path:
    path = folder / "tarjoman.toml"
    path.write_text(_GATEWAY.format(listen=json.dumps(listen), port=port), encoding="utf-8")
    return path


def _announce(listen: str, port: int, path: Path) -> None:
    host = listen.rpartition(":")[0]
    address = f"{'127.0.0.1' if host in ('', '0.0.0.0', '[::]') else host}:{port}"
    sys.stdout.buffer.write(tour(address, path).encode())  # Persian, whatever the locale
    sys.stdout.flush()
