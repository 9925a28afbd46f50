"""Perl's ZOOM and sruthi against the gateway, and what two more SRU clients need of explain."""

import subprocess

import pytest
import sruthi

from tests.support.gateway import serve
from tests.support.shared import need
from tests.support.sru import Response

PERL = r"""
use ZOOM;
my $connection = ZOOM::Connection->new($ARGV[0], 0, preferredRecordSyntax => "usmarc");
my $found;
$found = $connection->search_pqf('@attr 1=4 faustus') for 1 .. 40;
$found->sort(yaz => "1=31 >");
print $found->size, " ", $found->record(0)->render =~ /^001 (\S+)/m, "\n";
print $connection->search(ZOOM::Query::CQL->new("dc.title=faustus"))->size, "\n";
eval { $connection->search_pqf('@attr 2=100 faustus') };
print $@->code, " ", $@->addinfo, "\n";
"""


@pytest.fixture(scope="module")
def gateway(marc21_zebra):
    with serve(f"""
        targets.zebra.url = "z3950://127.0.0.1:{marc21_zebra}/db"
        databases.db.targets = ["zebra"]
    """) as running:
        yield running


def test_perl_zoom(gateway):
    command = [need("perl", "libnet-z3950-zoom-perl"), "-e", PERL, f"127.0.0.1:{gateway.port}/db"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    if "Can't locate ZOOM.pm" in done.stderr:
        need("ZOOM.pm", "libnet-z3950-zoom-perl")
    assert done.stdout.splitlines() == ["4 faustus-3", "4", "117 100"], done.stderr


@pytest.mark.parametrize("version", ["1.1", "1.2"])
def test_sruthi(gateway, version, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    client = sruthi.Client(f"{gateway.url}/db", 3, "dc", version)
    found = client.searchretrieve("dc.title=faustus")
    assert (found.count, [each["title"] for each in found]) == (4, ["Doctor Faustus"] * 4)
    explained = client.explain()
    assert ("title" in explained.index["dc"], "opacxml" in explained.schema) == (True, True)
    with pytest.raises(sruthi.SruError):
        client.searchretrieve("(faustus")


@pytest.mark.parametrize("version", ["1.1", "1.2", "2.0"])
def test_explain_has_what_srupy_and_sru_queryer_need(gateway, version):
    reply = gateway.get(f"/db?operation=explain&version={version}")
    Response(200, {}, reply.body).validate()
    explain = reply.xml
    assert explain.findtext("{*}echoedExplainRequest/{*}version") == version
    assert all(len(index.findall(".//{*}supports")) != 1 for index in explain.iter("{*}index"))
    default = {each.get("type"): each.text for each in explain.iter("{*}default")}
    names = [(each.get("set"), each.text) for each in explain.iter("{*}name")]
    assert (default["contextSet"], default["index"]) in names
    assert gateway.search("db", "{contextSet}.{index}=faustus".format(**default)).count == 4
