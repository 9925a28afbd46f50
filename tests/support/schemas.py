"""Write a record in a schema, prove it valid where the schema is at hand, and look into it."""

from lxml import etree

from tests.support.shared import validate_if_possible

XSD = {
    "mods": "mods/mods-3-8.xsd",
    "mads": "mads/mads-2-1.xsd",
    "dc": "dc/oai_dc.xsd",
    "ead": "ead/ead2002.xsd",
}
AUTHORITY = "00000nz  a2200000n  4500"
HOLDINGS = "00000ny  a22000003n 4500"
ARCHIVAL = "00000npcaa2200000 i 4500"


def parsed(text):
    """The valid document, with its namespaces taken off so that paths are short."""
    root = etree.fromstring(text)
    validate_if_possible(XSD[etree.QName(root).localname], root)
    for element in root.iter():
        element.tag = etree.QName(element).localname
    return root


def texts(root, path):
    return [
        each if isinstance(each, str) else "".join(each.itertext()) for each in root.xpath(path)
    ]
