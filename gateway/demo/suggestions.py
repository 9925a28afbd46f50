"""The searches that the demo's page suggests."""

from gateway.web.language import N_
from gateway.web.suggestion import Suggestion

SUGGESTIONS = (
    Suggestion(
        "Camus", N_("A name: editions and translations under their work"), {"name": "Camus"}
    ),
    Suggestion(
        "2-07-036002-4",
        N_("An ISBN that two libraries hold: compare their records"),
        {"number": "2-07-036002-4"},
    ),
    Suggestion(
        "کلیله و دمنه",
        N_("A Persian title, which also finds the Arabic spelling"),
        {"title": "کلیله و دمنه"},
    ),
    Suggestion('"history of time"', N_("A phrase"), {"q": '"history of time"'}),
    Suggestion("1950-1999", N_("A range of years, to narrow by facets"), {"year": "1950-1999"}),
    Suggestion("Davis", N_("A role: what Davis translated"), {"name": "Davis", "role": "trl"}),
)
