"""The real gateway, run as its own process on a free loopback port."""

import base64
import contextlib
import http.client
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

from lxml import etree
from prometheus_client.parser import text_string_to_metric_families

ROOT = Path(__file__).resolve().parents[2]
COMMAND = [sys.executable, "-m", "gateway"]


def tarjoman(*args, **options):
    """Run a command to its end."""
    command = [*COMMAND, *map(str, args)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120, **options)


def eventually(probe, seconds=60):
    """Wait until `probe()` gives something true, and return it."""
    deadline = time.monotonic() + seconds
    while not (found := probe()):
        assert time.monotonic() < deadline, f"still not so after {seconds} s"
        time.sleep(0.03)
    return found


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def text(self):
        return self.body.decode()

    @property
    def xml(self):
        return etree.fromstring(self.body)

    @property
    def count(self):
        return int(self.xml.findtext("{*}numberOfRecords"))


def get(port, path, login=None, source="127.0.0.1"):
    """One HTTP request to a loopback port, from a loopback address."""
    headers = (
        {"Authorization": "Basic " + base64.b64encode(login.encode()).decode()} if login else {}
    )
    connection = http.client.HTTPConnection("127.0.0.1", port, 60, (source, 0))
    with contextlib.closing(connection):
        connection.request("GET", path, headers=headers)
        response = connection.getresponse()
        return Reply(response.status, response.headers, response.read())


def search_path(database, query, **parameters):
    parameters = {"version": "1.2", "operation": "searchRetrieve", "query": query, **parameters}
    return f"/{database}?{urlencode(parameters)}"


class Samples(str):
    """The text of /metrics."""

    def samples(self):
        return [each for family in text_string_to_metric_families(self) for each in family.samples]

    def total(self, name, **labels):
        """The sum of the samples that have this name and at least these labels."""
        return sum(
            each.value
            for each in self.samples()
            if each.name == name and labels.items() <= each.labels.items()
        )


class Running:
    def __init__(self, process, folder):
        self.process, self.pid = process, process.pid
        self.config, self._log = folder / "tarjoman.toml", folder / "log"
        started = eventually(lambda: self.events("started") or process.poll() is not None)
        assert process.poll() is None, f"the gateway did not start:\n{self.log()}"
        self.port, self.admin_port = (
            int(started[0][key].rpartition(":")[2]) if key in started[0] else None
            for key in ("listen", "admin_listen")
        )
        self.url = f"http://127.0.0.1:{self.port}"

    def get(self, path, **options):
        return get(self.port, path, **options)

    def search(self, database, query, login=None, source="127.0.0.1", **parameters):
        """An SRU 1.2 searchRetrieve."""
        return get(self.port, search_path(database, query, **parameters), login, source)

    def metrics(self):
        return Samples(get(self.admin_port or self.port, "/metrics").text)

    def log(self):
        """All that it has written. A request's line comes up to 50 ms after its answer."""
        return self._log.read_text()

    def events(self, name):
        lines = [line for line in self.log().split("\n")[:-1] if line.startswith("{")]
        return [entry for entry in map(json.loads, lines) if entry["event"] == name]

    def reload(self, toml_text, workers=1):
        """Rewrite the configuration, send SIGHUP, and say whether it was taken."""
        good, bad = len(self.events("reloaded")), len(self.events("reload_failed"))
        self.config.write_text(_with_listen(toml_text))
        self.process.send_signal(signal.SIGHUP)
        eventually(
            lambda: (
                len(self.events("reloaded") + self.events("reload_failed")) >= good + bad + workers
            )
        )
        return len(self.events("reload_failed")) == bad


def _with_listen(toml_text):
    if re.search(r"^\s*listen\s*=", toml_text, re.MULTILINE):
        return toml_text
    server = '[server]\nlisten = "127.0.0.1:0"'
    text, found = re.subn(r"^\s*\[server\]", server, toml_text, flags=re.MULTILINE)
    return text if found else f"{text}\n{server}\n"


@contextlib.contextmanager
def serve(toml_text, *args, env=None):
    """Run `tarjoman serve` with this configuration, to which it adds `listen`."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "tarjoman.toml").write_text(_with_listen(toml_text))
        with (folder / "log").open("ab") as log:
            process = subprocess.Popen(
                [*COMMAND, "serve", "--config", folder / "tarjoman.toml", *map(str, args)],
                cwd=ROOT,
                env={**os.environ, "TMPDIR": name, "XDG_CACHE_HOME": name, **(env or {})},
                stdout=log,
                stderr=log,
            )
        try:
            yield Running(process, folder)
        finally:
            process.terminate()
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


@contextlib.contextmanager
def demo(tmp_path):
    """Run `tarjoman demo`. Yield the process, and what it printed."""
    command = [*COMMAND, "demo", "--listen", "127.0.0.1:0"]
    with (
        (tmp_path / "log").open("wb") as log,
        subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=log) as process,
    ):
        try:
            printed = ""
            while not printed.endswith("stops it.\n"):
                printed += (line := process.stdout.readline().decode())
                assert line, (tmp_path / "log").read_text()
            yield process, printed
        finally:
            process.terminate()
