import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adapters.z3950 import ber, oids
from adapters.z3950.ber import Decoder, Overflow, ProtocolError
from tests.support.z3950 import decoder, indefinite

tags = st.sampled_from([0, 1, 30, 31, 127, 128, 300, ber.SEQUENCE, ber.OID])
values = st.recursive(
    st.binary(max_size=4) | st.sampled_from([127, 128, 256]).map(bytes),
    lambda inner: st.lists(st.tuples(tags, inner), max_size=3),
    max_leaves=8,
)
messages = st.tuples(st.sampled_from([20, 48]), st.lists(st.tuples(tags, values), max_size=3))


def definite(element):
    tag, value = element
    if isinstance(value, bytes):
        return ber.octets(tag, value)
    return ber.constructed(tag, *map(definite, value))


@settings(derandomize=True, database=None, deadline=None, max_examples=80)
@given(st.lists(messages, min_size=1, max_size=3), st.integers(0, 99))
def test_messages_come_whole_however_they_are_joined_and_cut(sent, seed):
    rng = random.Random(seed)
    data = b"".join(rng.choice([definite, indefinite])(each) for each in sent)
    stream, received = decoder(), []
    while data:
        size = rng.choice([1, 2, 3, 500])
        stream.feed(data[:size])
        data = data[size:]
        while message := stream.next():
            received.append(message)
    assert (received, len(stream)) == (sent, 0)


@pytest.mark.parametrize(
    ("encoded", "hexadecimal"),
    [
        (ber.integer(5, 0), "850100"),
        (ber.integer(5, 128), "85020080"),
        (ber.integer(ber.INTEGER, -1), "0201ff"),
        (ber.integer(211, 7), "9f81530107"),
        (ber.octets(2, bytes(128))[:3], "828180"),
        (ber.bits(4, frozenset({0, 1, 14})), "840300c002"),
        (oids.USMARC, "2a8648ce13050a"),
    ],
)
def test_known_encodings(encoded, hexadecimal):
    assert encoded.hex() == hexadecimal


def test_an_identifier_reads_back():
    assert oids.dotted(oids.JSON) == "1.2.840.10003.5.1000.81.3"


def test_a_string_may_come_in_pieces():
    assert ber.as_octets([(-4, b"a"), (-4, [(-4, b"b"), (-4, b"c")]), (-4, b"d")]) == b"abcd"


@pytest.mark.parametrize(
    ("hexadecimal", "what"),
    [
        ("b6847fffffff", "bytes"),
        ("b6808484ffffffff", "bytes"),
        ("b6fe" + "ff" * 126, "bytes"),
        ("b680" + "a080" * 10, "levels"),
        ("b680" + "8000" * 51, "elements"),
    ],
)
def test_a_limit_is_met_before_the_message_is_whole(hexadecimal, what):
    stream = Decoder(1000, 10, 50)
    stream.feed(bytes.fromhex(hexadecimal))
    with pytest.raises(Overflow) as caught:
        stream.next()
    assert caught.value.what == what


@pytest.mark.parametrize(
    "data",
    [
        b"<html>",
        b"\0\0",
        bytes.fromhex("b403850500"),  # a member longer than its holder
        bytes.fromhex("b4020000"),  # an end mark in a definite length
        bytes.fromhex("b480000100"),
        bytes.fromhex("b4808580"),  # an indefinite primitive
        bytes.fromhex("b404a08080000000"),  # an indefinite member that runs past its holder
        bytes.fromhex("bfffffffffff01"),
        bytes.fromhex("b4ff"),
    ],
)
def test_malformed(data):
    stream = decoder()
    stream.feed(data)
    with pytest.raises(ProtocolError):
        stream.next()


@settings(derandomize=True, database=None, deadline=None, max_examples=40)
@given(messages, st.integers(0, 3))
def test_a_message_decoded_a_few_elements_at_a_time_is_the_same(sent, most):
    stream = decoder()
    stream.feed(indefinite(sent))
    while not (received := stream.next(most)):
        assert stream.is_behind
    assert (received, stream.is_behind) == (sent, False)
