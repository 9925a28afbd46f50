"""Every captured response of a real server is read, or what is wrong with it is named."""

import re

import pytest

from crosswalks.errors import RequestError, TargetError
from crosswalks.query import cql
from crosswalks.record import Record
from tests.support.shared import SHARED, shared
from tests.support.sru import scripted

REFUSED = {
    "queryer_gapines_html": (TargetError, "HTML page"),
    "queryer_alma_bad": (TargetError, "Mandatory parameter version"),
    "queryer_loc_bad": (RequestError, "Query syntax error"),
    "explain": (TargetError, "explain record"),
}
NOT_MARC = "isohold|pica|PICA|DUBLIN|gvk_gmp|sruthi_response_(multiple|single.xml)|sudoc_MARC21"
UNIMARC = "bnf_|unimarc|UNIMARC"


async def read(name):
    async with scripted(shared(f"corpus/sru/{name}").read_bytes(), page_size=100) as catalog:
        start = {"catmandu_11.xml": 10, "catmandu_21.xml": 20}.get(name, 0)
        found = await catalog.search(cql.parse("a"), start, 100)
        return found.count, [hit.content for hit in await found.fetch(start, 100)]


@pytest.mark.parametrize("name", sorted(path.name for path in SHARED.glob("corpus/sru/*")))
async def test_captured_response(name):
    text = shared(f"corpus/sru/{name}").read_text(errors="replace")
    refusal = next((REFUSED[part] for part in REFUSED if part in name), None)
    if "151-to-end" in name:
        refusal = TargetError, "counted record 1 but did not send it"
    if refusal:
        with pytest.raises(refusal[0], match=refusal[1]):
            await read(name)
        return
    count, contents = await read(name)
    stated = re.search(r"numberOfRecords>(\d+)", text)
    assert count == (int(stated[1]) if stated else 1)
    assert len(contents) == (len(re.findall(r"<(?:\w+:)?recordData", text)) if stated else 1)
    for content in contents:
        if re.search(NOT_MARC, name):
            assert re.search("not MARC|empty record", str(content))
        elif isinstance(content, Record):
            assert content.flavour == ("unimarc" if re.search(UNIMARC, name) else "marc21")
            assert content.fields
        else:
            assert "problème de connexion" in str(content)


async def test_a_surrogate_of_bnf_costs_only_itself():
    _, contents = await read("bnf_anywhere_all_peter.xml")
    assert [at for at, each in enumerate(contents, 1) if not isinstance(each, Record)] == [46]


async def test_of_a_record_with_its_holdings_the_bibliographic_one_is_taken():
    _, contents = await read("zdb_marcxmlplus.xml")
    assert all(each.get("245") for each in contents)
