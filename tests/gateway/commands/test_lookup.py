"""`tarjoman lookup`, against a scripted SRU catalogue."""

import csv
import io
import re
import signal
import subprocess
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote_plus

import pymarc
import pytest
from stdnum import ean

from crosswalks.options import Output
from crosswalks.render import render
from tests.support.gateway import COMMAND, ROOT, eventually, tarjoman
from tests.support.records import record


def isbn(number):
    return (stem := f"978014{number:06}") + ean.calc_check_digit(stem)


def book(number, *lines, id=None):
    own = lines or [f"020 ##$a{isbn(number)}"]
    return record("marc21", f"001 {id or f'b{number}'}", *own, f"245 10$aBook {number}")


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        sought = re.search(r"\d{7,13}", unquote_plus(self.path).replace("-", ""))
        sought = sought[0] if sought else ""
        server.asked.append((sought, time.monotonic()))
        status = server.status(sought)
        found = [each for each in server.records if sought and sought in str(each).replace("-", "")]
        records = b"".join(
            b"<record><recordData>%b</recordData></record>" % render(each, Output("marcxml")).data
            for each in found
        )
        self.send_response(status)
        self.send_header("Content-Type", "text/xml")
        self.send_header("Retry-After", "1")
        self.end_headers()
        if status == 200:
            self.wfile.write(
                b'<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/"><numberOfRecords>%d'
                b"</numberOfRecords><records>%b</records></searchRetrieveResponse>"
                % (len(found), records)
            )

    def log_message(self, *_):
        pass


@pytest.fixture
def target():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.records, server.asked = [book(number) for number in range(30)], []
        server.status = lambda sought: 200
        server.handle_error = lambda *_: None
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def desk(tmp_path, target):
    class Desk:
        out, report = tmp_path / "out.mrc", tmp_path / "report.csv"

        def arguments(self, lines, settings="", out=None):
            (tmp_path / "list.txt").write_text("\n".join(lines))
            (tmp_path / "t.toml").write_text(
                f'[targets.shop]\nurl = "http://127.0.0.1:{target.server_port}/db"\n{settings}\n'
                '[databases.union]\ntargets = ["shop"]\nprefer = "fullest"\n'
            )
            files = "-o", out or self.out, "--report", self.report, "-c", tmp_path / "t.toml"
            return ["lookup", "union", *map(str, (tmp_path / "list.txt", *files))]

        def run(self, lines, settings="", out=None):
            return tarjoman(*self.arguments(lines, settings, out))

        def written(self):
            return [each["001"].data for each in pymarc.MARCReader(self.out.read_bytes())]

        def rows(self):
            return list(csv.DictReader(io.StringIO(self.report.read_text(encoding="utf-8-sig"))))

    return Desk()


def test_records_come_in_the_lists_order_and_each_number_is_asked_once(desk, target, tmp_path):
    order = [7, 3, 29, 3, 0]
    done = desk.run([isbn(number) for number in order])
    assert (done.returncode, desk.written()) == (0, [f"b{number}" for number in order])
    assert len(target.asked) == 4
    assert "Found 5 of 5." in done.stderr
    assert not list(tmp_path.glob(".*"))


def test_the_report_has_a_row_for_every_input(desk, target):
    target.records += [
        book(40, f"020 ##$a{isbn(41)}$z{isbn(40)}"),
        book(1, f"020 ##$a{isbn(1)}", "650 #0$aWhales.", "300 ##$a99 p.", id="fuller"),
    ]
    target.status = lambda sought: 500 if sought == isbn(2) else 200
    lines = ["ISBN", isbn(1), isbn(99), "9,78207E+12", isbn(2), "=1+1", isbn(40)]
    done = desk.run(lines)
    assert (done.returncode, desk.written()) == (1, ["fuller"])
    rows = desk.rows()
    assert [(row["line"], row["status"]) for row in rows] == [
        ("2", "found"),
        ("3", "not found"),
        ("4", "invalid"),
        ("5", "unknown"),
        ("6", "invalid"),
        ("7", "not found"),
    ]
    assert [rows[0][key] for key in ("target", "id", "candidates")] == ["shop", "fuller", "2"]
    assert [row["number"] for row in rows[:3]] == [isbn(1), isbn(99), ""]
    assert "scientific notation" in rows[2]["note"]
    assert "shop: the target answered HTTP 500" in rows[3]["note"]
    assert rows[4]["input"] == "'=1+1"
    assert "shop b40 mentions it" in rows[5]["note"]


def test_a_second_run_asks_only_for_what_was_not_known(desk, target):
    lines = [isbn(number) for number in range(5)]
    target.status = lambda sought: 500 if sought == isbn(2) else 200
    assert "Run the same command again" in desk.run(lines).stderr
    target.status, target.asked = lambda sought: 200, []
    assert (desk.run(lines).returncode, len(desk.written())) == (0, 5)
    assert [sought for sought, _ in target.asked] == [isbn(2)]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_after_an_interruption_it_goes_on_without_asking_again(desk, target, stop):
    lines, release = [isbn(number) for number in range(12)], threading.Event()
    target.status = lambda sought: 200 if sought != isbn(8) or release.wait(60) else 500
    desk.out.write_bytes(b"earlier")
    command = [*COMMAND, *desk.arguments(lines, "connections = 1\ntimeout = 60")]
    with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, text=True) as process:
        eventually(lambda: len(target.asked) == 9)
        process.send_signal(stop)
        assert "Traceback" not in process.communicate(timeout=60)[1]
    release.set()
    assert desk.out.read_bytes() == b"earlier"
    target.asked = []
    assert desk.run(lines, "connections = 1\ntimeout = 60").returncode == 0
    assert [sought for sought, _ in target.asked] == lines[8:]
    assert desk.written() == [f"b{number}" for number in range(12)]


def test_it_keeps_to_the_rate_and_loses_nothing_by_it(desk, target):
    assert desk.run([isbn(number) for number in range(21)], "rate = 10").returncode == 0
    times = [when for _, when in target.asked]
    assert (len(times), times[-1] - times[0] > 1.5) == (21, True)


def test_it_waits_out_a_pause_that_the_target_asks_for(desk, target):
    statuses = [200] * 9 + [429]
    target.status = lambda sought: statuses.pop()
    assert desk.run([isbn(1), isbn(2)], "connections = 1").returncode == 0
    assert target.asked[1][1] - target.asked[0][1] >= 0.95


def test_other_kinds_of_number_and_another_format(desk, target, tmp_path):
    serial = record("marc21", "001 s", "022 ##$a0028-0836", "245 00$aNature")
    serial.leader = serial.leader[:7] + "s" + serial.leader[8:]
    in_series = book(50, "022 ##$a0028-0836")
    target.records += [in_series, serial, book(51, "010 ##$a   85012345 ")]
    assert desk.run(["0028-0836", "85-12345"], out=tmp_path / "out.xml").returncode == 0
    written = pymarc.parse_xml_to_array(str(tmp_path / "out.xml"))
    assert [each["001"].data for each in written] == ["s", "b51"]


def test_finding_nothing_leaves_an_earlier_output(desk):
    desk.out.write_bytes(b"earlier")
    done = desk.run([isbn(99)])
    assert (done.returncode, desk.out.read_bytes()) == (1, b"earlier")
    assert "as it was" in done.stderr


def test_a_list_without_numbers_or_an_output_over_the_list_is_refused(desk, target, tmp_path):
    for done in (desk.run(["Emma", "Persuasion"]), desk.run([isbn(1)], out=tmp_path / "list.txt")):
        assert done.returncode == 2
    assert ((tmp_path / "list.txt").read_text(), target.asked) == (isbn(1), [])
