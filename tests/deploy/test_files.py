"""The files of deploy/ that their own programs can check without running the gateway."""

import re
import subprocess
import sys

import pytest

from gateway import config
from tests.support.gateway import ROOT
from tests.support.shared import need

DEPLOY = ROOT / "deploy"


def succeeds(*command):
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert done.returncode == 0, done.stdout
    return done.stdout


@pytest.mark.parametrize("name", ["tarjoman.toml", "kubernetes/tarjoman.toml"])
def test_an_example_configuration_is_valid(name):
    assert "union" in config.load(DEPLOY / name).databases


def test_every_alert_fires_when_it_should():
    promtool, folder = need("promtool", "prometheus"), DEPLOY / "prometheus"
    succeeds(promtool, "check", "config", folder / "prometheus.yml")
    succeeds(promtool, "test", "rules", folder / "alerts.test.yml")
    alerts = re.findall(r"alert: (\w+)", (folder / "alerts.yml").read_text())
    tested = re.findall(r"alertname: (\w+)", (folder / "alerts.test.yml").read_text())
    assert set(alerts) == set(tested)


def test_systemd_accepts_the_unit_and_rates_it_hardened(tmp_path):
    analyze, unit = need("systemd-analyze", "systemd"), tmp_path / "tarjoman.service"
    text = (DEPLOY / "systemd/tarjoman.service").read_text()
    unit.write_text(text.replace("/opt/tarjoman/bin/tarjoman", sys.executable))
    assert unit.name not in succeeds(analyze, "verify", unit)
    succeeds(analyze, "security", "--offline=true", "--threshold=20", unit)
