"""What `convert` does to an output file that is already there."""

import gzip
import os
import signal
import stat
import subprocess
from pathlib import Path

import pytest

from tests.gateway.commands.test_convert import COMMAND, TWO, folder, run  # noqa: F401
from tests.support.gateway import eventually


@pytest.fixture
def earlier():
    path = Path("out.mrc")
    path.write_text("earlier")
    return path


@pytest.mark.parametrize("nothing", [b"", b"\n", b"<collection/>", b"[]"])
@pytest.mark.parametrize("form", ["iso2709", "marcxml"])
def test_an_input_with_no_record_leaves_it(earlier, nothing, form):
    result = run(f"- -q --format {form} -o out.mrc", nothing)
    assert (result.exit_code, earlier.read_text()) == (1, "earlier")
    assert "out.mrc is as it was, because the input holds no record" in result.stderr
    assert run(f"- --format {form} -o new.mrc", nothing).exit_code == 0


@pytest.mark.parametrize("form", ["iso2709", "marcxml", "json", "gzip"])
@pytest.mark.parametrize("lost", [6, 40, 100])
def test_an_input_that_is_cut_short_leaves_it(earlier, form, lost):
    whole = (
        gzip.compress(TWO * 9) if form == "gzip" else run(f"in.mrc --format {form}").stdout_bytes
    )
    result = run("- -o out.mrc", whole[:-lost])
    assert (result.exit_code in (1, 2), earlier.read_text()) == (True, "earlier")
    assert "Wrote" not in result.stderr


def test_the_records_of_a_cut_input_go_to_a_new_file():
    assert run("- -o new.mrc", TWO + TWO[:50]).exit_code == 1
    assert Path("new.mrc").read_bytes() == TWO


@pytest.mark.parametrize("data", [TWO + b"rubbish\x1d", TWO + b"2 records\n", TWO[:50] + TWO])
def test_a_bad_record_does_not_stop_its_replacement(earlier, data):
    assert (run("- -o out.mrc", data).exit_code, earlier.read_bytes()) == (1, TWO)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("line", ["-o out.mrc --report /dev/full", "-o /dev/full --report out.mrc"])
def test_if_either_file_cannot_be_written_neither_is(earlier, line):
    assert (run(f"in.mrc {line}").exit_code, earlier.read_text()) == (2, "earlier")


def test_its_owner_and_mode_stay(earlier):
    owner = (4321, 1234) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    os.chown(earlier, *owner)
    earlier.chmod(0o640)
    assert run("in.mrc -o out.mrc").exit_code == 0
    now = earlier.stat()
    assert (now.st_uid, now.st_gid, stat.S_IMODE(now.st_mode)) == (*owner, 0o640)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_the_unfinished_file_is_private_and_a_signal_removes_it(earlier, number):
    with subprocess.Popen(
        [*COMMAND, "-", "-o", "out.mrc"],
        stdin=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as process:
        process.stdin.write(TWO * 1000)
        process.stdin.flush()
        [part] = eventually(lambda: list(Path().glob(".*.part")))
        assert stat.S_IMODE(part.stat().st_mode) == 0o600
        process.send_signal(number)
        assert process.wait(30) == 128 + number
    assert (sorted(os.listdir()), earlier.read_text()) == (["in.mrc", "out.mrc"], "earlier")
