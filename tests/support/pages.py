"""Reading the web page, following its links and sending its forms, with no browser."""

import contextlib
import http.client
from urllib.parse import urlencode

import pymarc
from lxml import html

from tests.support.gateway import Reply

TITLES = "//a[contains(@class, 'title')]"


def request(site, link, body=None, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", site.port, 60)
    with contextlib.closing(connection):
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request("GET" if body is None else "POST", "/" + link, body, named)
        response = connection.getresponse()
        return Reply(response.status, response.headers, response.read())


def parsed(reply, status=200):
    """The page, without the hidden twins of its links."""
    assert reply.status == status, reply.text
    document = html.fromstring(reply.text)
    for twin in document.xpath("//button[@hidden]"):
        twin.drop_tree()
    return document


def page(site, link="", status=200, login=None, **parameters):
    link = link or "?" + urlencode(parameters, doseq=True)
    return parsed(site.get("/" + link, login=login), status)


def texts(document, path):
    """Each element's words, without the marks that isolate a direction."""
    found = [each.text_content() for each in document.xpath(path)]
    return [" ".join(text.translate({0x2068: "", 0x2069: ""}).split()) for text in found]


def titles(document):
    return texts(document, TITLES)


def alert(document):
    return texts(document, "//*[@role='alert']")[0]


def link_to(document, text, within=""):
    links = document.xpath(f"{within}//a")
    return next(each.get("href") for each in links if text in " ".join(each.text_content().split()))


def follow(site, document, text, within=""):
    return page(site, link_to(document, text, within))


def first_record(site, **parameters):
    return page(site, page(site, **parameters).xpath(f"{TITLES}/@href")[0])


def send(site, document, **more):
    """Send the form of ticked records, with a button's value and any further ticks."""
    [form] = document.xpath("//form[@class='listing']")
    values = [each for each in form.form_values() if each[0] == "pick" or each[0] not in more]
    data = urlencode(values + list(more.items()), doseq=True)
    return request(site, form.action, data) if form.method == "POST" else request(site, f"?{data}")


def identifiers(reply):
    """The control numbers in a downloaded file."""
    assert reply.status == 200, reply.text
    return [each["001"].data for each in pymarc.MARCReader(reply.body)]
