"""Prometheus scrapes the gateway, and the dashboard and the alerts find what they ask for."""

import json
import re
import subprocess
from urllib.parse import urlencode

import pytest

from rig.processes import serving
from tests.support.gateway import ROOT, eventually, get, serve
from tests.support.library import books_config
from tests.support.shared import need

DASHBOARD = json.loads((ROOT / "deploy/grafana/dashboard.json").read_text())
QUERIES = [each["expr"] for panel in DASHBOARD["panels"] for each in panel.get("targets", [])]
ALERTS = (ROOT / "deploy/prometheus/alerts.yml").read_text()
METRIC = re.compile(r"\b(?:tarjoman|process)_\w+")


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    """A gateway that has converted, merged, failed on a record and refused a connection."""
    books = books_config(folder := tmp_path_factory.mktemp("books"))
    twin = books.partition("[databases")[0].replace("shelf]", "twin]")
    (copy := folder / "copy.mrc").write_bytes(next(folder.glob("*.mrc")).read_bytes())
    twin += f"mirrors = ['file:{copy}']\n"
    both = "[databases.both]\ntargets = ['shelf', 'twin']\ndedup = true\n"
    with serve(f"{books}{twin}{both}[server]\nallow = ['127.0.0.1']") as gateway:
        gateway.search("both", "whale", recordSchema="unimarcxml")
        gateway.search("both", "whale", recordSchema="mads")
        gateway.get("/", source="127.0.0.2")
        yield gateway


@pytest.fixture(scope="module")
def ask(gateway, tmp_path_factory):
    """Puts a query to a Prometheus that runs the shipped configuration."""
    folder = tmp_path_factory.mktemp("prometheus")
    shipped = (ROOT / "deploy/prometheus/prometheus.yml").read_text()
    assert re.findall(r"targets: (.*)", shipped) == ['["tarjoman:2211"]']
    local = shipped.replace("tarjoman:2211", f"127.0.0.1:{gateway.port}").replace("15s", "500ms")
    (folder / "prometheus.yml").write_text(local)
    (folder / "alerts.yml").write_text(ALERTS)
    command = [
        need("prometheus", "prometheus"),
        f"--config.file={folder}/prometheus.yml",
        f"--storage.tsdb.path={folder}/data",
    ]

    def ask(query):
        reply = get(server.port, "/api/v1/query?" + urlencode({"query": query}))
        assert reply.status == 200, reply.text
        return json.loads(reply.body)["data"]["result"]

    with serving(lambda port: [*command, f"--web.listen-address=127.0.0.1:{port}"]) as server:
        eventually(lambda: get(server.port, "/-/ready").status == 200)
        eventually(lambda: ask("sum_over_time(up[1m]) > 2"))
        yield ask


def test_every_dashboard_query_gives_data(ask):
    assert QUERIES
    assert [each for each in QUERIES if not ask(each.replace("$__rate_interval", "1m"))] == []


def test_every_alert_names_a_metric_that_exists_and_none_is_raised(ask):
    assert [name for name in METRIC.findall(ALERTS) if not ask(name)] == []
    assert ask("ALERTS{alertname!='TarjomanOverloaded'}") == []


def test_promtool_finds_no_fault_in_the_metrics(gateway):
    command = [need("promtool", "prometheus"), "check", "metrics"]
    done = subprocess.run(command, input=gateway.metrics(), capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_the_manual_lists_every_metric_and_alert(gateway):
    manual = (ROOT / "docs/monitoring.md").read_text()
    listed = set(re.findall(r"^\| `(\w+)` \|", manual, re.MULTILINE))
    metrics = set(re.findall(r"# TYPE (tarjoman_\w+)", gateway.metrics()))
    alerts = set(re.findall(r"alert: (\w+)", ALERTS))
    assert {name for name in listed if name.lower().startswith("tarjoman")} == metrics | alerts
