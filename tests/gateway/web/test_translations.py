import re
from importlib.resources import files

import pytest
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po

from crosswalks.codes import illustrations
from crosswalks.query.indexes import INDEXES, MATERIAL_TYPES
from crosswalks.render import SCHEMAS
from gateway.lookup import numbers
from gateway.web import labels
from gateway.web.language import LANGUAGES, language, negotiate
from gateway.web.messages import translated
from tests.support.gateway import ROOT, serve
from tests.support.library import books_config
from tests.support.pages import alert, first_record, follow, page, parsed, request, texts

TEMPLATES = "web/templates/*.html"
SOURCES = [("web/*.py", "python"), ("demo/*.py", "python"), (TEMPLATES, "jinja2.ext:babel_extract")]


def messages():
    found = extract_from_dir(ROOT / "gateway", SOURCES, {TEMPLATES: {"silent": "false"}})
    marked = {each if isinstance(each, str) else each[:2] for _, _, each, *_ in found if each}
    return marked | {each.title for each in (*INDEXES.values(), *SCHEMAS.values())}


@pytest.mark.parametrize("code", [code for code in LANGUAGES if code != "en"])
def test_every_message_is_translated_with_its_values_and_none_is_left_over(code):
    with files("gateway.web").joinpath("locales", f"{code}.po").open("rb") as source:
        catalog = [each for each in read_po(source) if each.id]
    assert {each.id for each in catalog} == messages()
    for each in catalog:
        pairs = (
            zip(each.id, each.string, strict=True)
            if each.pluralizable
            else [(each.id, each.string)]
        )
        for english, translation in pairs:
            assert translation and not each.fuzzy, english
            assert sorted(re.findall("{.*?}", translation)) == sorted(re.findall("{.*?}", english))


def test_no_template_has_words_outside_a_message():
    for template in (ROOT / "gateway/web/templates").iterdir():
        text = re.sub(r"(?s){{.*?}}|{%.*?%}|{#.*?#}", "", template.read_text())
        words = re.findall("[A-Za-z]{2,}", re.sub(r"(?s)<.*?>|&\w+;", "", text))
        assert set(words) <= {"Tarjoman"}, template.name


def test_every_code_has_a_label():
    assert set(labels.TYPES) == set(MATERIAL_TYPES)
    assert set(labels.ILLUSTRATIONS) == set(illustrations.NAMES)


@pytest.mark.parametrize(
    ("accepted", "code"),
    [
        ("fa-IR,fa;q=0.9,en;q=0.8", "fa"),
        ("de-CH, en;q=0.3, FR-ch;q=0.7", "fr"),
        ("fr;q=0, de", "en"),
        ("*", "en"),
        ("fr;q=x,,;", "en"),
    ],
)
def test_the_browser_s_best_language_is_chosen(accepted, code):
    assert negotiate("", None, "xx", accepted=accepted) == code


def test_the_switch_keeps_the_search_and_wins_over_the_browser(site):
    persian = parsed(request(site, "?name=camus", Accept_Language="fa"))
    assert (persian.get("lang"), persian.get("dir")) == ("fa", "rtl")
    assert texts(persian, "//h1") == ["۳ پیشینه"]
    reply = request(site, persian.xpath("//a[@hreflang='fr']/@href")[0], Accept_Language="fa")
    french = parsed(reply)
    assert texts(french, "//h1") == ["3 notices"]
    assert "modèle de langage" in texts(french, "//footer")[0]
    assert follow(site, french, "La peste").get("lang") == "fr"
    cookie = reply.headers["Set-Cookie"].partition(";")[0]
    assert parsed(request(site, "", Cookie=cookie, Accept_Language="fa")).get("lang") == "fr"


def test_errors_and_failures_are_translated(site):
    shown = page(site, db="dead", q="x", lang="fr", status=502)
    assert alert(shown).startswith("Un catalogue n’a pas pu répondre")
    assert texts(shown, "//ul[@class='fared']/li")[0].startswith("gone est injoignable")
    assert alert(page(site, q="*", lang="fa", status=400)).startswith("دست‌کم یک حرف")


def test_each_record_keeps_its_own_direction(site):
    assert first_record(site, q="peste", lang="fa").xpath("//table/@dir") == ["ltr", "ltr"]
    assert first_record(site, q="گلستان", lang="fa").xpath("//table/@dir") == ["rtl", "rtl"]


@pytest.mark.parametrize(
    "text", ["", "9,78207E+12", "9780141439519", "1234567890123", "0378-5954", "12-34-5", "words"]
)
def test_what_is_wrong_with_a_number_is_translated(text):
    problem = numbers.read(text, numbers.Company()).problem
    assert {each.language for each in translated(problem, language("fr"))} == {"fr"}


def test_remarks_on_the_window_are_translated(tmp_path):
    settings = books_config(tmp_path) + "\nsort_window = 2\ndedup_window = 2\ndedup = true\n"
    with serve(settings) as gateway:
        for order in ("relevance", "title"):
            shown = page(gateway, q="whale", sort=order, lang="fr")
            assert "".join(texts(shown, "//*[@class='remarks']")).count(".") == 3
            assert not shown.xpath("//main//*[@lang='en']")
