import subprocess
import sys

from tests.support.iso2709 import MARC8_LEADER, marc21


def convert(data):
    command = [sys.executable, "-m", "gateway", "convert", "-", "-q"]
    done = subprocess.run(command, input=data, capture_output=True)
    return done.returncode, done.stdout.count(b"\x1d"), done.stderr.decode()


def test_a_close_call_is_one_warning_even_when_quiet():
    status, written, said = convert(marc21(b"Kova\xe8", leader=MARC8_LEADER) * 1000)
    assert (status, written, said.count("\n")) == (0, 1000, 1)
    assert "warning: 1,000 records may have wrong letters" in said
    assert "--in-charset" in said


def test_a_set_that_cannot_be_told_fails_the_run():
    status, written, said = convert(marc21("นิทานพื้นบ้าน".encode("cp874"), leader=MARC8_LEADER))
    assert (status, written) == (1, 0)
    assert "--in-charset" in said
