import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crosswalks import charsets
from crosswalks.errors import RecordError, RecordTooLarge
from crosswalks.formats import iso2709
from crosswalks.formats.iso2709 import directory
from crosswalks.record import MARC21, UNIMARC, Field, Record
from tests.support.iso2709 import MARC8_LEADER, build, by_pymarc, marc21, unimarc
from tests.support.records import lines, record

GENERAL = "100 ##$a20240101d2024    k  y0frey50      ba"


def details(found):
    return " | ".join(note.detail for note in found.notes)


def test_a_well_formed_record_goes_out_as_the_bytes_that_came_in():
    data = marc21("Café".encode())
    found = iso2709.read(data)
    assert (found.flavour, found.notes) == (MARC21, ())
    assert iso2709.write(found) is data


class TestLabels:
    def test_utf8_beats_the_marc21_label_and_is_relabelled(self):
        found = iso2709.read(marc21("Café".encode(), leader=MARC8_LEADER))
        assert [(note.kind, note.tag) for note in found.notes] == [("repaired", "charset")]
        assert iso2709.write(found) == marc21("Café".encode())

    def test_utf8_beats_the_unimarc_label_and_is_relabelled(self):
        found = iso2709.read(unimarc("Café".encode(), sets=b"0103    "))
        assert details(found) == "read as utf-8, though labelled iso5426"
        assert iso2709.write(found) == unimarc("Café".encode())

    def test_ascii_is_relabelled_without_remark(self):
        found = iso2709.read(marc21(leader=MARC8_LEADER))
        assert (found.leader[9], found.notes) == ("a", ())

    def test_marc21_may_come_in_iso_5426(self):
        data = marc21(b"Les mis\xc2erables, \xc2edition compl\xc1ete", leader=MARC8_LEADER)
        assert iso2709.read(data).first("245", "a") == "Les misérables, édition complète"

    def test_unimarc_may_come_in_marc8(self):
        data = unimarc(b"Les mis\xe2erables, \xe2edition compl\xe1ete", sets=b"0103    ")
        assert iso2709.read(data).first("200", "a") == "Les misérables, édition complète"

    @pytest.mark.parametrize(
        ("charset", "sets"),
        [("iso5426", b"0103    "), ("cp1251", b"0189    "), ("marc8", b" " * 8)],
    )
    def test_unimarc_names_the_set_written(self, charset, sets):
        assert iso2709.write(iso2709.read(unimarc()), charset) == unimarc(sets=sets)

    @pytest.mark.parametrize(
        ("before", "after"),
        [
            ("19890601afrey50      ba0", "19890601afrey0103    ba0"),
            ("19890601frey50      ba0", "19890601frey0103    ba0"),
            ("short", "short"),
        ],
        ids=["authority", "holdings", "broken"],
    )
    def test_other_unimarc_formats_keep_the_label_elsewhere(self, before, after):
        source = record(UNIMARC, f"100 ##$a{before}", leader="00000nx  a2200000   450 ")
        written = iso2709.write(source, "iso5426")
        assert after.encode() in written
        assert written[9:10] == b"a"

    @pytest.mark.parametrize("others", [(), (b"066   $c(N$c$1",)])
    def test_marc8_changes_the_leader_and_no_field(self, others):
        source = marc21("Мир 中".encode(), *others)
        written = iso2709.write(iso2709.read(source), "marc8")
        assert written[9:10] == b" "
        assert iso2709.write(iso2709.read(written)) == source


@pytest.mark.parametrize("charset", ["cp1256", "isiri3342"])
def test_a_short_iranian_record_is_not_taken_for_russian(charset):
    title = charsets.encode("گلستان و بوستان", charset)
    data = unimarc(title, b"801  0$aIR", sets=b"99      ")
    assert iso2709.read(data).first("200", "a") == "گلستان و بوستان"


class TestTranscoding:
    def test_lengths_are_counted_after_transcoding_and_composing(self):
        written = iso2709.write(iso2709.read(marc21(b"Caf\xe2e", leader=MARC8_LEADER)))
        assert written == marc21("Café".encode())

    def test_decomposed_accents_are_composed_or_kept_as_asked(self):
        composed, decomposed = marc21("Café".encode()), marc21("Cafe\u0301".encode())
        assert iso2709.write(iso2709.read(decomposed)) == composed
        assert iso2709.write(iso2709.read(composed), normalization="NFD") == decomposed

    def test_a_character_with_no_code_is_noted_and_comes_back(self):
        written, notes = iso2709.write_noting(iso2709.read(marc21("a ☃".encode())), "marc8")
        assert b"a &#x2603;" in written
        assert notes[0].detail.endswith("☃")
        assert iso2709.read(written).first("245", "a") == "a ☃"

    def test_a_set_that_cannot_carry_the_structure_is_refused(self):
        with pytest.raises(RecordError, match="cannot be written in utf-16"):
            iso2709.write(iso2709.read(marc21()), "utf-16")


WELL_FORMED = marc21("Café".encode(), b"500   $aNote")


class TestRepairs:
    @pytest.mark.parametrize(
        ("data", "cause"),
        [
            (b"00001" + WELL_FORMED[5:], "length"),
            (b"     " + WELL_FORMED[5:], "length"),
            (WELL_FORMED[:12] + b"00024" + WELL_FORMED[17:], "base address"),
            (WELL_FORMED[:-1], "terminator was missing"),
            (WELL_FORMED[:27] + b"9999" + WELL_FORMED[31:], "by terminators"),
            (WELL_FORMED[:43] + b"00003" + WELL_FORMED[48:], "by terminators"),
            (WELL_FORMED[:23] + WELL_FORMED[24:], "leader"),
            (WELL_FORMED[:80] + b"\r\n" + WELL_FORMED[80:], "line ends"),
            (marc21(b"Caf?", b"500   $aNote").replace(b"?", "é".encode()), "counted characters"),
            (marc21("Café".encode(), b"500 $aNote"), "indicators"),
            (marc21("Café".encode(), b"500   $aNo\x1ete"), "stray field terminator"),
        ],
    )
    def test_what_is_certain_is_repaired_and_noted(self, data, cause):
        found = iso2709.read(data)
        assert iso2709.write(found) == WELL_FORMED
        assert cause in details(found)

    def test_fields_may_lie_in_another_order_than_the_directory(self):
        data = build(MARC8_LEADER, b"245 10$aAAAA", b"100 1 $aBBBB")
        swapped = data[:24] + data[36:48] + data[24:36] + data[48:]
        assert lines(iso2709.read(swapped)) == ["100 1#$aBBBB", "245 10$aAAAA"]

    def test_marc8_that_was_recoded_as_latin1_is_restored(self):
        data = marc21(b"M\xe8unchen, astero\xe8ide, M\xe8uller", leader=MARC8_LEADER)
        found = iso2709.read(data.decode("latin-1").encode())
        assert found.first("245", "a") == "München, asteroïde, Müller"

    @pytest.mark.parametrize(
        ("data", "cause"),
        [
            (b"", "no ISO 2709 leader"),
            (b"<html>Service unavailable</html>", "no ISO 2709 leader"),
            (WELL_FORMED[:-9], r"cut short at \d+ of its \d+ bytes \(001 1\)"),
            (WELL_FORMED.replace(b"\x1e10", b"10"), "lists 5 fields but the data holds 4"),
        ],
    )
    def test_what_is_not_is_named(self, data, cause):
        with pytest.raises(RecordError, match=cause):
            iso2709.read(data)


class TestSizes:
    def test_a_field_that_overflowed_the_directory_is_read_by_terminators(self):
        found = iso2709.read(marc21(b"T", b"520   $a" + b"x" * 12_000, b"700 1 $aLast"))
        assert (len(found.first("520", "a")), found.first("700", "a")) == (12_000, "Last")

    def test_so_is_a_record_that_overflowed(self):
        data = marc21(b"T", *[b"500   $a" + b"x" * 9_000] * 13, b"700 1 $aLast")
        found = iso2709.read(b"99999" + data[6:])
        assert (len(found.select({"500"})), found.first("700", "a")) == (13, "Last")

    @pytest.mark.parametrize("charset", ["utf-8", "marc8"])
    def test_a_long_note_is_split_between_words(self, charset):
        text = " ".join(["Слово é"] * 2_000)
        source = record(MARC21, "245 10$aT", f"520 3#$a{text}")
        written, notes = iso2709.write_noting(source, charset)
        parts = iso2709.read(written).select({"520"})
        assert directory.parse_strict(written)
        assert {part.indicators for part in parts} == {"3 "}
        assert " ".join(part.first("a") for part in parts) == text
        assert [note.tag for note in notes] == ["520"]

    def test_contents_are_split_between_subfields(self):
        titles = [f"Chapter {number} --" for number in range(1_000)]
        source = record(UNIMARC, GENERAL, "327 1#" + "".join(f"$a{title}" for title in titles))
        (read,) = by_pymarc(iso2709.write(source))
        assert [text for field in read.get_fields("327") for _, text in field] == titles

    @pytest.mark.parametrize(("letters", "fields"), [(9_994, 1), (9_995, 2)])
    def test_the_limit_is_exact(self, letters, fields):
        written = iso2709.write(record(MARC21, "500 ##$a" + "x" * letters))
        assert len(by_pymarc(written)[0].fields) == fields

    def test_a_long_title_is_refused(self):
        with pytest.raises(RecordTooLarge, match="field 245 has 10,005 bytes"):
            iso2709.write(record(MARC21, "245 10$a" + "x" * 10_000))

    def test_a_long_record_is_refused(self):
        with pytest.raises(RecordTooLarge, match="99,999"):
            iso2709.write(record(MARC21, *["500 ##$a" + "x" * 9_000] * 12))

    def test_decomposing_may_make_a_field_too_long(self):
        source = iso2709.read(marc21(b"T", b"500   $a" + "é ".encode() * 3_000))
        assert len(by_pymarc(iso2709.write(source, normalization="NFD"))[0].get_fields("500")) == 2


SUBFIELDS = st.lists(
    st.tuples(st.sampled_from("abz09"), st.text("ab é&<Жگ中$\n", min_size=1, max_size=9)),
    min_size=1,
    max_size=4,
)
FIELDS = st.builds(
    Field.of, st.sampled_from(["020", "245", "500", "880", "CAT"]), st.just("1 "), SUBFIELDS
)


@settings(derandomize=True, max_examples=120, deadline=None, database=None)
@given(st.lists(FIELDS, min_size=1, max_size=6), st.sampled_from(["utf-8", "marc8", "iso5426"]))
def test_what_is_written_is_well_formed_and_reads_back(fields, charset):
    written = iso2709.write(Record("00000nam a2200000 i 4500", fields, MARC21), charset)
    assert directory.parse_strict(written)
    assert iso2709.read(written, MARC21, charset).fields == fields


def test_damage_gives_a_well_formed_record_or_an_error():
    chance = random.Random(2709)
    outcomes = set()
    for _ in range(1_500):
        data = bytearray(
            chance.choice([WELL_FORMED, unimarc(b"\xc2ete\x1b$1!04", sets=b"0103    ")])
        )
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(data))
            data[at : at + chance.randint(0, 2)] = chance.choice(
                [b"", b"\x1d", b"\x1e", b"\x1f", b"9", b" ", b"\xff", "é".encode()]
            )
        try:
            outcomes.add(
                directory.parse_strict(iso2709.write(iso2709.read(bytes(data)))) is not None
            )
        except RecordError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
