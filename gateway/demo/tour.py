"""The commands that the demo suggests."""

from pathlib import Path
from shlex import quote

_SEARCHES = (
    ("A book that two libraries hold, merged, in MARC 21", "bath.isbn=2-07-036002-4", "marc21xml"),
    ("An English record in UNIMARC", "dc.title=hobbit", "unimarcxml"),
    ("A Persian search, which also finds the Arabic spelling", 'dc.title="کلیله و دمنه"', "isbd"),
    ("A search by role: what Davis translated", 'bib.name =/bib.role=trl "Davis"', "dc"),
    ("Books on Iran that have maps", "dc.subject=iran and local.illustration=maps", "mods"),
    ("A finding aid", 'dc.title="darwin papers"', "ead"),
)


def tour(address: str, configuration: Path) -> str:
    curl = f"curl -G http://{address}/union"
    steps = [
        (title, f"{curl} -d recordSchema={schema} --data-urlencode {quote('query=' + query)}")
        for title, query, schema in _SEARCHES
    ]
    steps += [
        (
            "Z39.50 on the same port (zoomsh is in the yaz package)",
            f"zoomsh 'set preferredRecordSyntax unimarc' 'connect {address}/union'"
            " 'search @attr 1=1003 camus' 'show 0 3' quit",
        ),
        (
            "Ranked hits with facets, and the editions of one work labelled alike",
            f"{curl} -d query=camus -d facetLimit=3 -d recordSchema=isbd",
        ),
        ("The metrics", f"curl http://{address}/metrics"),
    ]
    return "\n\n".join(
        [
            f"Tarjoman is running. Open http://{address}/ in a browser.",
            "The database `union` searches three catalogues: MARC 21 over Z39.50, UNIMARC over\n"
            f"SRU and Iran MARC over Z39.50. Its configuration is {configuration}",
            *(f"# {title}\n{command}" for title, command in steps),
            "Ctrl-C stops it.\n",
        ]
    )
