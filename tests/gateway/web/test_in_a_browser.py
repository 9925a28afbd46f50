import pytest

from tests.support.browser import chromium, new_tab


@pytest.fixture(scope="module")
def browser():
    with chromium() as port:
        yield port


@pytest.fixture
async def tab(browser):
    async with new_tab(browser) as opened:
        yield opened


async def test_the_keyboard_alone_finds_and_opens_a_record(site, tab):
    await tab.open(site.url)
    await tab.tab_to("[name=q]")
    await tab.call("Input.insertText", text="بوف كور")
    await tab.enter()
    await tab.tab_to(".results a")
    await tab.enter()
    assert await tab.value("document.querySelector('h1').innerText") == "بوف کور"
    assert await tab.value("getComputedStyle(document.querySelector('.card p')).direction") == "rtl"
    await tab.tab_to(".downloads a")


@pytest.mark.parametrize("link", ["", "?q=iran", "?q=markup&view=record", "?view=status"])
async def test_it_fits_a_phone_and_loads_nothing_else(site, tab, link):
    await tab.size(360, 740, mobile=True)
    await tab.open(f"{site.url}/{link}")
    assert await tab.value("document.documentElement.scrollWidth") == 360
    assert await tab.value("getComputedStyle(document.body).margin") == "0px"
    assert await tab.value("document.title") != "ran"
    asked = [each["request"]["url"] for each in tab.seen("Network.requestWillBeSent")]
    assert [url for url in asked if not url.startswith("data:")] == [f"{site.url}/{link}"]
    assert tab.seen("Log.entryAdded") == []
