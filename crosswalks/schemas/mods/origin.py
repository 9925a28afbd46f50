"""Publication, production, distribution and manufacture."""

import re

from crosswalks.schemas import facts
from crosswalks.schemas.marc_view import Entry, MarcView
from crosswalks.schemas.markup import attribute, branch, leaf, leaves
from crosswalks.schemas.mods.access import script_attributes

_EVENTS = {"0": "production", "2": "distribution", "3": "manufacture"}
_ISSUANCE = {
    "a": "monographic", "c": "monographic", "d": "monographic", "m": "monographic",
    "b": "continuing", "s": "serial", "i": "integrating resource",
}  # fmt: skip
_COUNTRY = re.compile("(?!xx$)[a-z]{2,3}")


def origins(view: MarcView) -> str:
    """The first `originInfo` is the first imprint, with the edition and the coded data."""
    imprints = facts.imprints(view)
    date_element = "dateCreated" if view.leader[6] in "dfpt" else "dateIssued"
    first = imprints[0] if imprints else Entry("260", " ", " ", [])
    if _event(first) == "production":
        date_element = "dateCreated"
    country = view.fixed[15:18].strip()
    country = country if _COUNTRY.fullmatch(country) else ""
    editions = view.each("250")
    content = (
        _statement(first, date_element)
        + branch("place", leaf("placeTerm", country, ' type="code" authority="marccountry"'))
        + _coded_dates(view, date_element)
        + leaves("copyrightDate", _copyright_dates(view))
        + leaves("edition", [entry.phrase() for entry in editions if not entry.is_880])
        + leaf("issuance", _issuance(view))
        + leaves("frequency", [entry.phrase("ab") for entry in view.select(("310", "321"))])
    )
    written = [
        branch(
            "originInfo", content, attribute("eventType", _event(first)) + script_attributes(first)
        )
    ]
    for entry in view.select(("260", "264")):
        if entry is not first and (entry.tag, entry.ind2) != ("264", "4"):
            attributes = attribute("eventType", _event(entry)) + script_attributes(entry)
            written.append(branch("originInfo", _statement(entry, date_element), attributes))
        if entry.tag == "260":
            attributes = ' eventType="manufacture"' + attribute("script", entry.script)
            written.append(branch("originInfo", _manufacture(entry, "efg"), attributes))
    for entry in editions:
        if entry.is_880:
            script = attribute("script", entry.script)
            written.append(branch("originInfo", leaf("edition", entry.phrase()), script))
    return "".join(written)


def _event(entry: Entry) -> str:
    return _EVENTS.get(entry.ind2, "publication") if entry.tag == "264" else "publication"


def _statement(entry: Entry, date_element: str) -> str:
    event = _event(entry)
    if event in ("distribution", "manufacture"):
        return _manufacture(entry, "abc", event)
    element = "dateCreated" if event == "production" else date_element
    return _place_and_agent(entry, "a", "b") + leaves(element, facts.imprint_terms(entry, "c"))


def _manufacture(entry: Entry, codes: str, event: str = "manufacture") -> str:
    place, agent, date = list(codes)
    dates = leaves("dateOther", facts.imprint_terms(entry, date), attribute("type", event))
    return _place_and_agent(entry, place, agent) + dates


def _place_and_agent(entry: Entry, place: str, agent: str) -> str:
    places = [leaf("placeTerm", t, ' type="text"') for t in facts.imprint_terms(entry, place)]
    agents = leaves("publisher", facts.imprint_terms(entry, agent))
    return "".join([branch("place", term) for term in places]) + agents


def _coded_dates(view: MarcView, element: str) -> str:
    first, last = view.years()
    coded = ' encoding="marc"' + (' qualifier="questionable"' if view.fixed[6] == "q" else "")
    if last or view.fixed[6] in "cu":
        start = leaf(element, first, coded + ' point="start" keyDate="yes"')
        return start + leaf(element, last, coded + ' point="end"')
    return leaf(element, first, coded + ' keyDate="yes"')


def _copyright_dates(view: MarcView) -> list[str]:
    stated = [date for e in view.each("264") if e.ind2 == "4" for date in e.terms("c")]
    coded = view.fixed[11:15]
    return stated or ([coded] if view.fixed[6] == "t" and coded.isdigit() else [])


def _issuance(view: MarcView) -> str:
    if view.leader[7] == "m" and view.leader[19] in "abc":
        return "multipart monograph"
    return _ISSUANCE.get(view.leader[7], "")
