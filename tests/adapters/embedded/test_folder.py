"""A folder as a file catalogue."""

from adapters.embedded import store
from adapters.embedded.catalog import FileCatalog
from adapters.target import Target
from crosswalks.query import cql
from tests.support.iso2709 import marc21


async def test_a_change_to_any_file_of_a_folder_is_indexed(tmp_path):
    target = Target("local", f"file:{tmp_path}", index_file=str(tmp_path / "index.sqlite"))
    catalog = FileCatalog(target)

    async def count():
        await catalog.open()
        return (await catalog.search(cql.parse("dc.title=title"))).count

    (tmp_path / "inner").mkdir()
    (tmp_path / "a.mrc").write_bytes(marc21())
    (inner := tmp_path / "inner" / "b.mrc").write_bytes(marc21(number=b"2"))
    stamp = store.stamp(tmp_path, target)
    assert await count() == 2
    assert store.stamp(tmp_path, target) == stamp
    inner.write_bytes(marc21(number=b"2") + marc21(number=b"3"))
    assert await count() == 3
    inner.unlink()
    assert await count() == 1
    await catalog.close()
