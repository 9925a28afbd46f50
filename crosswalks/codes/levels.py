"""The levels of archival description, in the words that archivists use for them."""

from crosswalks.text.folding import words

_WORDS = {
    "fonds": "fonds; fond; fondo; fundo; bestand; фонд; فوند; فون; فاند; مجموعه اصلی",
    "subfonds": "sub-fonds; sous-fonds; subfondo; teilbestand; زیرفوند; زیرفون; زیرمجموعه",
    "recordgrp": "record group; گروه; گروه اسناد",
    "subgrp": "subgroup; زیرگروه",
    "collection": "collection; colección; collezione; sammlung; коллекция; مجموعه",
    "series": "series; série; serie; опись; серия; سری; رده",
    "subseries": "subseries; sous-série; subserie; sottoserie; زیرسری; سری فرعی; زیررده",
    "file": "file; file unit; folder; dossier; expediente; fascicolo; akte; дело; پرونده; پوشه",
    "item": "item; piece; pièce; document; documento; документ; سند; فقره; قلم; برگ; مدرک; تک سند",
    "class": "class",
}
_DEPTHS = {
    "fonds": 0, "recordgrp": 0, "collection": 0, "subfonds": 1, "subgrp": 1, "series": 2,
    "subseries": 3, "file": 4, "item": 5,
}  # fmt: skip
TOP, ITEM = _DEPTHS["fonds"], _DEPTHS["item"]

LINKED = {"462": "|||d", "463": "|||m"}
"""The $7 of a 773 or 774 that comes from UNIMARC's link to a subset, or to a piece."""

_FILLERS = frozenset({"level", "niveau", "سطح"})


def _key(text: str) -> str:
    return "".join([word for word in words(text) if word not in _FILLERS])


_LEVELS = {
    _key(word): level for level, said in _WORDS.items() for word in (level, *said.split(";"))
}


def resolve(text: str) -> str | None:
    """EAD's name for the level that a phrase such as `Sub-series` or `سطح پرونده` names."""
    return _LEVELS.get(_key(text.rpartition(":")[2]))


def depth(text: str) -> int | None:
    """How far below the fonds the level in this phrase lies."""
    return _DEPTHS.get(resolve(text) or "")
