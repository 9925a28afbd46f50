import io
import random

import openpyxl
import pytest

from gateway.lookup.lists import ListError, entries_of_file, entries_of_text

EMMA, STRANGER, OWL = "9780141439587", "9782070360024", "9780802131805"
THREE = [EMMA, STRANGER, OWL]


def first_numbers(entries):
    return [entry.numbers[0].value if entry.numbers else None for entry in entries]


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        f"{EMMA}\n{STRANGER}\n{OWL}",
        f"\ufeff{EMMA}\r\n\r\n  {STRANGER}  \r\n{OWL}\r\n\x1a",
        f"{EMMA}\r{STRANGER}\r{OWL}\r",
        "0-14-143958-0 (pbk.)\nISBN 2-07-036002-4\nISBN-13: 978 0 8021 3180 5",
        "141439580\n2070360024\n802131808",
        "۹۷۸۰۱۴۱۴۳۹۵۸۷\n978‑2‑07‑036002‑4\n\u200f9780802131805\u00a0",
        f"{EMMA}, {STRANGER},\n{OWL}",
        f"{EMMA} {STRANGER} {OWL}",
        f"New books, March 2026\n\n{EMMA}\n{STRANGER}\n# the last one\n{OWL}",
        f"1 {EMMA} Emma\n2 {STRANGER} The stranger\n3 {OWL} The blind owl",
        f'Title,ISBN,Year\n"Emma, a novel",{EMMA},2003\n,,\nB,{STRANGER},1972\nC,{OWL},1994',
        f"ISBN list 2026;;\n;;\nNo;Titre;N° ISBN\n1;Emma, roman;{EMMA}\n2;B;{STRANGER}\n3;C;{OWL}",
        f"sep=|\nisbn13|title\n{EMMA}|A\n{STRANGER}|B\n{OWL}|C",
        f"Order\tBook\n20260001\t{EMMA}\n20260002\t{STRANGER}\n20260003\t{OWL}",
        f'ISBN,ISBN13\n"=""0141439580""","=""{EMMA}"""\n"=""""","=""{STRANGER}"""\n0802131808,',
        f"isbn\n'{EMMA}\n{STRANGER}.0\n9.780802131805E+12",
        'isbn\n"9,780,141,439,587"\n9.782.070.360.024\n9780802131805',
        f'Title,ISBN\n"Emma,{EMMA}\nB,{STRANGER}\nC,{OWL}',
        f"عنوان,شابک\nالف,{EMMA}\nب,{STRANGER}\nج,{OWL}",
        f"ISBNs to order\nTitle,Number\nA,{EMMA}\nB,{STRANGER}\nC,{OWL}",
    ],
)
def test_a_list_is_read_however_it_was_saved(text):
    assert first_numbers(entries_of_text(text)) == THREE


@pytest.mark.parametrize("charset", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_any_character_set(charset):
    text = f"Titre;ISBN\r\nÉmile;{EMMA}\r\nL'étranger;{STRANGER}\r\nŒuvres;{OWL}\r\n"
    assert first_numbers(entries_of_file(text.encode(charset))) == THREE


def test_a_workbook_with_a_title_numbers_as_numbers_and_a_cover_sheet():
    rows = [["Orders"], [], ["Title", "ISBN"], ["A", 141439580], ["B", float(STRANGER)], ["C", OWL]]
    entries = entries_of_file(workbook([["Read me"]], [*rows, ["D", 9782070000000]]))
    assert first_numbers(entries) == [*THREE, None]
    assert [entry.line for entry in entries] == [4, 5, 6, 7]
    assert "scientific notation" in entries[3].problem


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("9,78207E+12", "scientific notation"),
        ("9.78207E+12", "scientific notation"),
        ("9780141439588", "check digit is wrong for an ISBN"),
        ("2-07-036002-5", "check digit is wrong for an ISBN"),
        ("2012345679", "check digit is wrong for an ISBN"),
        ("978014143958", "this has 12"),
        ("207036002", "this has 9"),
        ("4006381333931", "begins with 978 or 979"),
        ("0028-0837", "check digit is wrong for an ISSN"),
        ("to be announced", "not an ISBN, ISSN, LCCN or OCLC number"),
    ],
)
def test_a_damaged_number_among_isbns_is_named_and_never_searched(text, problem):
    entries = entries_of_text("\n".join([*THREE, text, *THREE]))
    assert (len(entries), entries[3].text, entries[3].numbers) == (7, text, [])
    assert problem in entries[3].problem


def test_a_row_without_its_number_is_an_entry():
    entries = entries_of_text(f"Title;ISBN\nA;\nB;9,78207E+12\nC;{OWL}")
    assert [(entry.line, entry.problem[:18]) for entry in entries] == [
        (2, "there is no number"),
        (3, "a spreadsheet has "),
        (4, ""),
    ]


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("0028-0836", ("issn", "00280836")),
        ("ISSN 2049-3630", ("issn", "20493630")),
        ("9770028083002", ("issn", "00280836")),
        ("85-12345", ("lccn", "85012345")),
        ("n  79021164", ("lccn", "n79021164")),
        ("LCCN: 2001012345", ("lccn", "2001012345")),
        ("(OCoLC)ocm01234567", ("oclc", "1234567")),
        ("ocn123456789", ("oclc", "123456789")),
        ("OCLC no. 42424", ("oclc", "42424")),
    ],
)
def test_other_numbers_show_their_kind_by_form_or_label(text, number):
    assert entries_of_text("\n".join([*THREE, text]))[3].numbers == [number]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("OCLC Number\n85012346\n1234568", "oclc"),
        ("Title,LCCN\nA,85012346\nB,2001012346", "lccn"),
        ("ISSN\n280836\n20493630", "issn"),
        ("85012346\n2001012346\n99012345", "lccn"),
        ("85012346\n1234568\n123456781\n55555", "oclc"),
    ],
)
def test_bare_digits_are_read_by_their_heading_or_their_company(text, kind):
    assert {entry.numbers[0].kind for entry in entries_of_text(text)} == {kind}


def test_the_user_can_name_the_column_and_the_kind():
    text = f"Old,New\n{EMMA},85012346\n{OWL},1234568"
    for column in ("new", "2"):
        entries = entries_of_text(text, "oclc", column)
        assert [entry.numbers for entry in entries] == [
            [("oclc", "85012346")],
            [("oclc", "1234568")],
        ]
    with pytest.raises(ListError, match="no column has the heading 'Nr'"):
        entries_of_text(text, column="Nr")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\xd0\xcf\x11\xe0" + bytes(99), "old Excel"),
        (b"PK\x03\x04" + bytes(99), "damaged"),
        (b"%PDF-1.7", "not plain text"),
        (b"00026nam a2200025 a 4500\x1e\x1d", "MARC records"),
    ],
)
def test_a_file_that_is_no_list_is_named(data, cause):
    with pytest.raises(ListError, match=cause):
        entries_of_file(data)


def test_any_text_gives_entries_or_a_clear_error():
    rng = random.Random(15)
    pieces = [
        *THREE,
        "ISBN",
        "oclc",
        '"',
        ",",
        ";",
        "\t",
        "\n",
        "\n",
        " ",
        "9,7E+12",
        "١٢٣",
        "²",
        "-",
    ]
    for _ in range(1000):
        text = "".join(rng.choices(pieces, k=rng.randrange(25)))
        assert all(entry.numbers or entry.problem for entry in entries_of_text(text)), text


@pytest.mark.parametrize(
    "text",
    [
        f"ISBN\n{EMMA}\n{STRANGER}, {OWL}",
        f"Emma (ISBN {EMMA})\nCamus, The stranger, {STRANGER}\nHedayat, The blind owl, {OWL}",
        f"Austen, Jane, Emma, {EMMA}\nCamus, The stranger, {STRANGER}\nThe blind owl, {OWL}",
    ],
)
def test_a_comma_in_a_plain_line_hides_no_number(text):
    assert first_numbers(entries_of_text(text)) == THREE


def test_a_table_s_other_columns_are_not_read():
    text = f"ISBN,Replaces\n{EMMA}\n{STRANGER}\n,{OWL}"
    assert first_numbers(entries_of_text(text)) == [EMMA, STRANGER, None]
