"""The templates, made ready for one language, and the headers that go with every answer."""

import base64
import functools
import hashlib
from importlib.resources import files

import jinja2

from adapters.target import ESTIMATED_COUNT
from crosswalks.query.indexes import INDEXES
from gateway.web import comparison, display, downloads, form, labels, listing, messages, query
from gateway.web.language import LANGUAGES, language

_STYLE = files(__package__).joinpath("style.css").read_text(encoding="utf-8")
_STYLE_HASH = base64.b64encode(hashlib.sha256(_STYLE.encode()).digest()).decode()

HEADERS = {
    "Content-Security-Policy": f"default-src 'none'; style-src 'sha256-{_STYLE_HASH}';"
    " img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
    "Vary": "Accept-Language, Cookie",
}


@functools.cache
def templates(code: str) -> jinja2.Environment:
    """It reads and compiles them all the first time, so call it from a thread."""
    spoken = language(code)
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        auto_reload=False,
        finalize=display.printable,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        STYLE=_STYLE,
        ESTIMATED_COUNT=ESTIMATED_COUNT,
        INDEXES=INDEXES,
        LANGUAGES=LANGUAGES,
        MOST_RECORDS=downloads.MOST_RECORDS,
        PAGE=listing.PAGE,
        labels=labels,
        language=spoken,
        _=spoken.gettext,
        ngettext=spoken.ngettext,
        translated=functools.partial(messages.translated, language=spoken),
        explained=functools.partial(messages.explained, language=spoken),
        direction=display.direction,
        doubt_about=query.doubt_about,
        encoded=form.encoded,
        runs=comparison.runs,
        lines=display.lines,
        page_number=listing.page_number,
    )
    for name in environment.list_templates():
        environment.get_template(name)
    return environment
