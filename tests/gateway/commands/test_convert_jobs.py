import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from adapters import parallel
from crosswalks.formats import iso2709, pieces
from rig import records
from tests.gateway.commands.test_convert import ROOT, run
from tests.support.iso2709 import marc21

BOOKS = b"".join(map(iso2709.write, records.invented("unimarc", 20, fill=1)))
LEGACY = [
    *[marc21(title.encode("cp1251")) for title in ["Война и мир", "Мёртвые души", "Я"] * 9],
    *[marc21(title) for title in (b"Plain", b"Les mis\xe2erables", b"\xa4", "Ещё".encode())],
]


@pytest.fixture(autouse=True)
def started(tmp_path, monkeypatch):
    """The workers that have been started. Batches are small, so that a small file has many."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pieces, "BATCH_BYTES", 1500)
    workers, real = [], parallel._Worker
    monkeypatch.setattr(parallel, "_Worker", lambda: workers.append(real()) or workers[-1])
    return workers


@pytest.mark.parametrize(
    "options", ["--to marc21 --out-charset marc8", "--format bibtex", "--format ead"]
)
def test_many_jobs_give_what_one_does(started, options):
    folder = Path("in")
    folder.mkdir()
    (folder / "README").write_text("The branch's records")
    (folder / "a.mrc").write_bytes(BOOKS + b"rubbish\x1d" + b"".join(LEGACY) + BOOKS[:-50])
    (folder / "z.mrc").write_bytes(BOOKS + marc21(b"x" * 10_000) + BOOKS[:-50])
    for name in ("b.xml", "c.json", "d.mrk"):
        run(f"in/a.mrc -o in/{name} --jobs 1")
    xml = (folder / "b.xml").read_bytes()
    (folder / "b.xml").write_bytes(b"</wrong>".join(xml.rsplit(b"</leader>", 1)))

    def outcome(jobs):
        result = run(f"in {options} --report report --jobs {jobs}")
        return result.exit_code, result.stdout_bytes, result.stderr, Path("report").read_bytes()

    one = outcome(1)
    assert not started
    assert all(each in one[2] for each in ("passed over", "record 21: a.mrc: ", ": b.xml: "))
    assert (outcome(2), len(started)) == (one, 2)


def test_a_small_file_starts_no_workers(started):
    assert (run("- --jobs 2", b"".join(LEGACY)).exit_code, started) == (0, [])


def test_no_jobs_are_refused():
    result = run("- --jobs 0", BOOKS)
    assert (result.exit_code, "--jobs: 0 is not from 1 to" in result.stderr) == (2, True)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize("victim", ["command", "worker"])
def test_an_interruption_or_a_dead_worker_keeps_the_earlier_output(victim):
    Path("out.mrc").write_bytes(b"earlier")
    command = [sys.executable, "-m", "gateway", "convert", "-", "-o", "out.mrc", "--jobs", "2"]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    much = BOOKS * (5_000_000 // len(BOOKS))
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, env=environment
    ) as process:
        process.stdin.write(much)
        workers = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        if victim == "command":
            process.send_signal(signal.SIGINT)
        else:
            os.kill(int(workers[0]), signal.SIGKILL)
        errors = process.communicate(much)[1].decode()
    expected = (2, "cannot go on: a worker process was killed by signal 9")
    assert (process.returncode, errors.strip()) == (expected if victim == "worker" else (130, ""))
    assert (os.listdir(), Path("out.mrc").read_bytes()) == (["out.mrc"], b"earlier")
    assert [Path(f"/proc/{pid}").exists() for pid in workers] == [False, False]
