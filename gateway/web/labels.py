"""The words that the page has for the gateway's codes."""

from gateway.web.language import N_

FLAVOURS = {"marc21": N_("MARC 21"), "unimarc": N_("UNIMARC"), "iranmarc": N_("Iran MARC")}

TYPES = {
    "book": N_("Book"),
    "serial": N_("Serial"),
    "article": N_("Article"),
    "score": N_("Score"),
    "map": N_("Map"),
    "recording": N_("Sound recording"),
    "film": N_("Film"),
    "image": N_("Image"),
    "software": N_("Software"),
    "kit": N_("Kit"),
    "archive": N_("Archive"),
    "object": N_("Object"),
    "manuscript": N_("Manuscript"),
    "authority": N_("Authority record"),
    "holdings": N_("Holdings record"),
}

CARRIERS = {
    "online": N_("Online"),
    "disc": N_("Computer disc"),
    "microform": N_("Microform"),
    "large print": N_("Large print"),
    "braille": N_("Braille"),
    "cd": N_("CD"),
    "vinyl": N_("Vinyl record"),
    "cassette": N_("Cassette"),
    "dvd": N_("DVD"),
    "blu ray": N_("Blu-ray"),
}
"""Those worth naming beside the type, since they tell apart records that look alike."""

FACETS = {
    "local.target": N_("Catalogue"),
    "dc.type": N_("Type of material"),
    "dc.language": N_("Language"),
    "dc.creator": N_("Name"),
    "dc.subject": N_("Subject"),
    "dc.date": N_("Year"),
}

ROLES = {
    "aut": N_("Author"),
    "trl": N_("Translator"),
    "edt": N_("Editor"),
    "com": N_("Compiler"),
    "crr": N_("Corrector"),
    "aui": N_("Author of introduction"),
    "ill": N_("Illustrator"),
    "cmp": N_("Composer"),
    "pht": N_("Photographer"),
}

ILLUSTRATIONS = {
    "illustrations": N_("Illustrations"),
    "maps": N_("Maps"),
    "portraits": N_("Portraits"),
    "charts": N_("Charts"),
    "plans": N_("Plans"),
    "plates": N_("Plates"),
    "music": N_("Music"),
    "facsimiles": N_("Facsimiles"),
    "coats-of-arms": N_("Coats of arms"),
    "genealogical-tables": N_("Genealogical tables"),
    "forms": N_("Forms"),
    "samples": N_("Samples"),
    "sound-recordings": N_("Sound recordings"),
    "transparencies": N_("Transparencies"),
    "illuminations": N_("Illuminations"),
    "photographs": N_("Photographs"),
}

SORTS = {
    "relevance": N_("Best match"),
    "title": N_("Title"),
    "name": N_("Name"),
    "newest": N_("Newest first"),
    "oldest": N_("Oldest first"),
    "role": N_("Role, authorship first"),
}

FAILURES = {
    "timeout": N_("did not answer in time"),
    "unreachable": N_("could not be reached"),
    "error": N_("answered with an error"),
    "unsupported": N_("cannot do this kind of search"),
    "skipped": N_("was not asked, because it keeps failing"),
}
"""By the status of a target's report."""

NOTES = {
    "repaired": N_("Repaired"),
    "guessed": N_("Guessed"),
    "parked": N_("Kept in field 886"),
    "dropped": N_("Dropped"),
}

OUTCOMES = {
    "found": N_("Found"),
    "not found": N_("Not found"),
    "invalid": N_("Not a valid number"),
    "unknown": N_("Not known"),
}
"""By the status of a number in a list."""
