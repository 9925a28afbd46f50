import pytest

from adapters.z3950.apdu import Tag, frame
from adapters.z3950.apdu.init import InitResponse, Option, Terms
from adapters.z3950.apdu.query import decode_query
from crosswalks.errors import Unsupported
from crosswalks.limits import DEFAULT_LIMITS, MIB
from crosswalks.query import pqf
from crosswalks.query.rpn.structure import Operand
from tests.support.z3950_targets import client_of, found, refused

WORD = "@attr 1=4 @attr 4=6 a"
YEAR = "@attr 1=31 @attr 2=5 1990"
MASK = "@attr 1=4 @attr 5=101 a#b"
EXACT = "@attr 1=4 @attr 6=3 a"


def attributes(fields):
    """Those of a Search request, term by term."""

    def show(rpn):
        if isinstance(rpn, Operand):
            return " ".join(f"{kind}={value}" for kind, value in rpn.attributes)
        return f"{show(rpn.left)} ; {show(rpn.right)}"

    return show(decode_query(fields[21][0], bytes.decode, DEFAULT_LIMITS))


def refusing(codes):
    def answer(tag, fields):
        wrong = [codes[each] for each in attributes(fields).split() if each in codes]
        return refused(wrong[0]) if wrong else found()

    return answer


def sent(target):
    return [attributes(fields) for fields in target.asked(Tag.SEARCH)]


@pytest.mark.parametrize(
    ("codes", "accepted"),
    [
        ({"4=2": 118}, "1=4 ; 1=31 2=5 4=4 ; 1=4 5=104"),
        ({"4=4": 114}, "1=4 4=2 ; 1=31 2=5 4=109 ; 1=4 5=104"),
        ({"5=104": 120}, "1=4 4=2 ; 1=31 2=5 4=4 ; 1=4 5=102"),
        ({"4=2": 123, "4=4": 118, "5=104": 120}, "1=4 ; 1=31 2=5 4=109 ; 1=4 5=102"),
    ],
)
async def test_only_the_refused_attribute_is_changed(codes, accepted):
    async with client_of(refusing(codes)) as (catalog, target):
        assert (await catalog.search(pqf.parse(f"@and {WORD} @and {YEAR} {MASK}"))).count == 20
    assert sent(target)[len(codes) :] == [accepted]


async def test_the_clients_own_attributes_are_given_up_only_when_refused():
    async with client_of(refusing({"1=1": 114, "6=1": 122})) as (catalog, target):
        await catalog.search(pqf.parse("@attr 1=1 @attr 6=1 twain"))
    assert sent(target) == ["1=1 6=1", "1=1003 6=1", "1=1003"]


async def test_a_refusal_does_not_change_later_queries():
    async with client_of(refusing({"5=104": 120})) as (catalog, target):
        for query in (MASK, WORD, YEAR):
            await catalog.search(pqf.parse(query))
    assert sent(target) == ["1=4 5=104", "1=4 5=102", "1=4 4=2", "1=31 2=5 4=4"]


async def test_a_refusal_that_no_variant_can_cure_is_raised():
    async with client_of(refusing({"2=5": 117})) as (catalog, target):
        with pytest.raises(Unsupported, match="relation"):
            await catalog.search(pqf.parse(f"@and {WORD} {YEAR}"))
    assert len(sent(target)) == 1


async def test_an_exact_match_loses_its_anchor_only_at_zebra():
    async with client_of(refusing({"3=1": 119})) as (catalog, target):
        with pytest.raises(Unsupported, match="position"):
            await catalog.search(pqf.parse(EXACT))
    async with client_of(refusing({"3=1": 119})) as (catalog, target):
        terms = Terms(3, frozenset(Option), MIB, MIB)
        target.greeting = frame(InitResponse(terms, True, implementation="Zebra/YAZ").encode())
        await catalog.search(pqf.parse(EXACT))
    assert sent(target) == ["1=4 3=1 4=1 6=3", "1=4 3=3 4=1 6=3"]
