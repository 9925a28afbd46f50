import pymarc
import pytest

from tests.support.browser import chromium, new_tab

UNLABELLED = """[...document.querySelectorAll('input:not([type=hidden]), select, textarea')]
    .filter(each => !each.labels.length && !each.ariaLabel).length"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as port:
        yield port


@pytest.fixture
async def tab(browser):
    async with new_tab(browser) as opened:
        yield opened


async def type_in(tab, selector, text):
    await tab.tab_to(selector)
    await tab.call("Input.insertText", text=text)


async def tick(tab, selector):
    await tab.tab_to(selector)
    await tab.press(" ")


async def activate(tab, selector):
    await tab.tab_to(selector)
    await tab.enter()


def titles_in(path):
    return [each["245"]["a"] for each in pymarc.MARCReader(path.read_bytes())]


async def test_the_keyboard_alone_finds_and_opens_a_record(site, tab):
    await tab.open(site.url)
    await type_in(tab, "[name=title]", "بوف كور")
    await tab.enter()
    await activate(tab, ".results a")
    assert await tab.value("document.querySelector('h1').innerText") == "بوف کور"
    assert await tab.value("getComputedStyle(document.querySelector('.card p')).direction") == "rtl"
    await tab.tab_to(".downloads a")


async def test_ticks_survive_a_record_and_another_page(site, tab, tmp_path):
    await tab.open(f"{site.url}/?year=1800-&sort=title")
    await tick(tab, ".tick input")
    await activate(tab, ".results li:nth-child(2) .title")
    await activate(tab, ".steps a")
    await activate(tab, ".pages .go")
    await tick(tab, ".tick input")
    second = await tab.value("document.querySelector('button.title').innerText")
    await tab.tab_to("[value=save]")
    first, last = titles_in(await tab.download(tmp_path))
    assert first.startswith("1984")
    assert second.startswith(last.rstrip(" /:,."))


async def test_a_pasted_list_becomes_a_file(site, tab, tmp_path):
    await tab.open(f"{site.url}/?view=list&db=works")
    await type_in(tab, "textarea", "\n\n9780306406157\n2070360024\n0-14-143951-3")
    await activate(tab, ".paste button")
    assert "9780306406157" in await tab.value("document.querySelector('#missing').innerText")
    await tab.tab_to("[name=download]")
    assert titles_in(await tab.download(tmp_path)) == ["L'étranger /", "Pride and prejudice /"]


@pytest.mark.parametrize("language", ["en", "fa", "fr"])
async def test_it_fits_a_phone_and_loads_nothing_else(site, tab, language):
    await tab.size(320, 740, mobile=True)
    links = [
        *("", "year=1800-", "q=iran&index=subject", "q=markup&view=record"),
        *("q=camus&view=compare&pick=1&pick=2", "view=list", "view=status"),
    ]
    urls = [f"{site.url}/?{link}&lang={language}" for link in links]
    for url in urls:
        await tab.open(url)
        assert await tab.value("document.documentElement.scrollWidth") == 320, url
        assert await tab.value("getComputedStyle(document.body).margin") == "0px"
        assert await tab.value("document.title") != "ran"
        assert await tab.value(UNLABELLED) == 0, url
    asked = [each["request"]["url"] for each in tab.seen("Network.requestWillBeSent")]
    assert [url for url in asked if not url.startswith("data:")] == urls
    assert tab.seen("Log.entryAdded") == []
