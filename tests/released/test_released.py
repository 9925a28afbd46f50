"""What a release offered, and what users stored with it, works with today's code.

Each folder here was written by the release that it is named for. Never edit or regenerate one.
"""

import base64
import gzip
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from gateway.cache import redis_codec
from tests.released.surface import surface
from tests.support.gateway import get, search_path, serve, tarjoman

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.txt"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)

SRU_ROUTES = [
    "/town",
    "/town?operation=explain&version=1.2",
    "/town?operation=scan&version=1.2&scanClause=dc.title%3Dpride",
    "/town?query=pride",
    search_path("town", "pride"),
]
CHANGED_ON_PURPOSE = {'command tarjoman convert --format = "iso2709"'}
"""The format now follows the output's name, and is still ISO 2709 for any other name."""
OTHER_ROUTES = ["/", "/healthz", "/readyz", "/metrics"]


@each_release
def test_no_command_flag_setting_preset_metric_or_python_name_is_gone(release):
    released = set((release / "surface.txt").read_text(encoding="utf-8").splitlines())
    assert len(released) > 300
    assert sorted(released - set(surface()) - CHANGED_ON_PURPOSE) == []


def test_every_route_answers():
    config = f"""
        [targets.town]
        url = "file:{RELEASES[0] / "town.mrc"}"
        [databases.town]
        targets = ["town"]
    """
    with serve(config) as gateway:
        for route in SRU_ROUTES:
            reply = get(gateway.port, route)
            assert reply.status == 200, route
            assert reply.xml.find(".//{*}diagnostic") is None, route
        assert {get(gateway.port, route).status for route in OTHER_ROUTES} == {200}
        exposed = {sample.name for sample in gateway.metrics().samples()}
    assert {"process_cpu_seconds_total", "process_resident_memory_bytes"} <= exposed


@each_release
def test_its_configuration_is_valid(release):
    checked = tarjoman("check", "--config", release / "tarjoman.toml")
    assert checked.returncode == 0, checked.stderr


@each_release
def test_its_index_file_gives_every_record(release, tmp_path):
    shutil.copy(release / "tarjoman.toml", tmp_path)
    export = Path(shutil.copy(release / "town.mrc", tmp_path))
    index = tmp_path / "town.sqlite"
    index.write_bytes(gzip.decompress((release / "town.sqlite.gz").read_bytes()))
    # An index names its export's path and time, which differ in each checkout.
    with closing(sqlite3.connect(index)) as database, database:
        stamp = json.loads(database.execute("SELECT stamp FROM source").fetchone()[0])
        stamp[1], stamp[3] = str(export.resolve()), export.stat().st_mtime_ns
        database.execute("UPDATE source SET stamp = ?", (json.dumps(stamp),))

    query = " or ".join(f"rec.id = m0{number}" for number in range(1, 7))
    found = tarjoman("search", "town", query, "--config", tmp_path / "tarjoman.toml")
    assert found.returncode == 0, found.stderr
    assert "total: 6" in found.stdout
    assert "$aPride and prejudice /" in found.stdout


@each_release
def test_its_redis_entries_are_read(release):
    stored = json.loads((release / "redis.json").read_text())
    entries = {name: base64.b64decode(text) for name, text in stored.items()}
    summary = redis_codec.decode_summary(entries.pop("summary"))
    assert (summary.total, summary.exact, summary.remarks) == (6, False, ("a remark",))
    for entry in entries.values():
        hit = redis_codec.decode_hit(entry)
        assert hit.content.identifier == "m01"
        assert [(source.target, source.id) for source in hit.sources] == [("town", "m01")]
