import random

from adapters.z3950 import ber, oids
from adapters.z3950.apdu import frame
from adapters.z3950.apdu.records import Delivery, Page, encode_record, yaz_record
from adapters.z3950.apdu.search import present_response
from tests.support.z3950 import decoder, indefinite


def delivered(data, shortcut, piece):
    stream = ber.Decoder(10**6, 64, 1000, shortcut)
    try:
        for at in range(0, len(data), piece):
            stream.feed(data[at : at + piece])
            if message := stream.next():
                return Delivery.decode(ber.as_fields(message[1]))
    except ber.ProtocolError:
        return None
    return None


def test_the_yaz_shortcut_agrees_with_plain_decoding_even_on_damaged_input():
    contents = [b"a" * 300, b"\0" * 256, b"short"]
    page = Page([encode_record("db", oids.USMARC, each) for each in contents])
    stream = decoder()
    stream.feed(frame(present_response(3, page, 0)))
    sound = indefinite(stream.next())
    assert yaz_record(bytearray(sound), sound.index(b"\x30\x80"))
    assert [each.value for each in delivered(sound, yaz_record, 999).records] == contents
    rng = random.Random(3)
    for at in range(len(sound)):
        damaged = sound[:at] + rng.randbytes(1) + sound[at + 1 :]
        assert delivered(damaged, yaz_record, rng.choice([50, 999])) == delivered(
            damaged, None, 999
        )
