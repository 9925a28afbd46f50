import os
import pickle
import socket
import sys

import pytest

from crosswalks.xslt.stylesheet import Stylesheet, StylesheetError
from tests.support.xslt import ENDLESS, stylesheet

ECHO = "<out><xsl:value-of select='.'/></out>"


@pytest.fixture
def folder(tmp_path):
    (made := tmp_path / "شیوه 100% #1").mkdir()
    return made


@pytest.fixture
def make(folder):
    made = []

    def make(body, top="", prolog="", **limits):
        (folder / "site.xsl").write_text(prolog + stylesheet(body, top), "utf-8")
        made.append(Stylesheet(folder / "site.xsl", **limits))
        return made[-1]

    yield make
    for each in made:
        each.close()


@pytest.fixture
def url():
    """An address of our own, to which nothing may connect."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/x"
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_the_result_is_one_element_in_utf8(make):
    sheet = make(ECHO, '<xsl:output encoding="ISO-8859-1" doctype-system="x.dtd"/>')
    assert sheet.submit("<r>é ش</r>".encode()).result() == "<out>é ش</out>".encode()


def test_text_output(make):
    sheet = make("<xsl:value-of select='.'/>", '<xsl:output method="text" encoding="latin1"/>')
    assert sheet.transform("<r>é ش &lt;</r>".encode()) == "é ش <".encode()
    assert sheet.is_text


def test_includes_lookup_files_and_internal_entities(make, folder):
    (folder / "conf").mkdir()
    (folder / "conf/codes.xml").write_text("<codes>looked up</codes>")
    (folder / "a,b.xsl").write_text(
        stylesheet("", """<xsl:variable name="v" select="document('conf/codes.xml')"/>""")
    )
    sheet = make(
        """<out>&e; <xsl:value-of select="concat($v, document('')/*/@version)"/></out>""",
        '<xsl:import href="a,b.xsl"/>',
        '<!DOCTYPE x [<!ENTITY e "is">]>',
    )
    assert sheet.transform(b"<r/>") == b"<out>is looked up1.0</out>"


def test_no_network(make, folder, url):
    with pytest.raises(StylesheetError, match="may not use the network"):
        make(ECHO, f'<xsl:include href="{url}"/>').load()
    with pytest.raises(StylesheetError, match="may not use the network"):
        make("<o><xsl:copy-of select='document(string(.))'/></o>").transform(
            f"<r>{url}</r>".encode()
        )
    doctype = f'<!DOCTYPE r SYSTEM "{url}">'
    (folder / "codes.xml").write_text(doctype + "<r>x</r>")
    sheet = make("""<o><xsl:value-of select="document('codes.xml')"/></o>""", prolog=doctype)
    assert sheet.transform(f"{doctype}<r/>".encode()) == b"<o>x</o>"
    with pytest.raises(StylesheetError, match="not well-formed"):
        make("<o>&e;</o>", prolog=f'<!DOCTYPE x [<!ENTITY e SYSTEM "{url}">]>').load()


def test_a_record_cannot_make_it_read_other_files(make, folder):
    (other := folder.parent / "other.xml").write_text("<s>private</s>")
    sheet = make("<o><xsl:value-of select='.'/><xsl:copy-of select='document(string(*/@f))'/></o>")
    for name in ("../other.xml", "%2e%2e/other.xml", other.as_uri()):
        with pytest.raises(StylesheetError, match="outside its own folder"):
            sheet.transform(f"<r f='{name}'/>".encode())
    entity = f'<!DOCTYPE r [<!ENTITY e SYSTEM "{other.as_uri()}">]><r>&e;</r>'
    assert b"private" not in make(ECHO).transform(entity.encode())


def test_no_file_is_written(make, tmp_path):
    sheet = make(f'<o/><exsl:document href="{tmp_path}/new/out.xml"><x/></exsl:document>')
    with pytest.raises(StylesheetError, match="may not write a file"):
        sheet.transform(b"<r/>")
    assert not (tmp_path / "new").exists()


def test_an_endless_run_costs_only_its_record_and_the_text_stays_as_loaded(make, folder):
    sheet = make(f"<xsl:if test='/bad'>{ENDLESS}</xsl:if>{ECHO}", seconds=1)
    sheet.load()
    (folder / "site.xsl").write_text("half saved")
    endless = sheet.submit(b"<bad/>")
    assert sheet.submit(b"<r>1</r>").result() == b"<out>1</out>"
    with pytest.raises(StylesheetError, match=r"site\.xsl: it was stopped after 1 s"):
        endless.result()
    assert sheet.transform(b"<r>2</r>") == b"<out>2</out>"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_memory_is_bounded(make):
    double = (
        '<xsl:template name="d"><xsl:param name="s" select="\'ab\'"/><xsl:call-template name="d">'
        '<xsl:with-param name="s" select="concat($s, $s)"/></xsl:call-template></xsl:template>'
    )
    with pytest.raises(StylesheetError, match="more than 64 MB of memory"):
        make('<xsl:call-template name="d"/>', double, megabytes=64, seconds=60).transform(b"<r/>")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("<o>", r"site\.xsl is not well-formed XML.*line 1"),
        ("<xsl:value-of select='1 +'/>", "line 1.*1 \\+"),
        ("<xsl:message terminate='yes'>no title</xsl:message>", "no title"),
        ("<xsl:apply-templates select='/'/>", "call each other without end"),
        ("""<xsl:copy-of select="document('gone.xml')"/>""", r"no file gone\.xml"),
        ("<o><xsl:for-each-group select='.'/></o>", "for-each-group is unknown; only XSLT 1.0"),
        ("<xsl:if test='0'><xsl:call-template name='z'/></xsl:if>", "no template named 'z'"),
        ("", "no XML element"),
        ("<a/><b/>", "several elements"),
        ("<a><xsl:text disable-output-escaping='yes'>&lt;</xsl:text></a>", "not well-formed"),
    ],
)
def test_errors_name_the_cause(make, body, cause):
    with pytest.raises(StylesheetError, match=cause):
        make(body).transform(b"<r/>")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_copy_in_another_process_has_workers_of_its_own(make):
    sheet = make(ECHO)
    assert sheet.transform(b"<r>1</r>") == b"<out>1</out>"
    if not (pid := os.fork()):
        try:
            os._exit(sheet.transform(b"<r>2</r>") != b"<out>2</out>")
        finally:
            os._exit(1)
    assert os.waitpid(pid, 0)[1] == 0
    assert sheet.transform(b"<r>3</r>") == b"<out>3</out>"
    assert pickle.loads(pickle.dumps(sheet)).transform(b"<r>4</r>") == b"<out>4</out>"
