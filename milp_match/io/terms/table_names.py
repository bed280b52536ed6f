"""What people call the files and sheets."""

from __future__ import annotations

from milp_match.io.terms.headers import GROUP_WORDS, KINDS, words

_LISTS = {"pref", "preference", "choice", "rank", "ranking", "score", "wide", "rol", "matrix", "response"}
_ROSTERS = {"roster", "capacity", "capacitie", "place", "quota", "seat"}


def table_named(name: str) -> str | None:
    """The table that a file or sheet is named for."""
    parts = _parts(name)
    if {"couple", "joint"} & set(parts):
        return "couple_prefs"
    kind = KINDS.get(parts[0]) if parts else None
    if kind and _LISTS & set(parts) and not _ROSTERS & set(parts):
        return f"{kind}_prefs"
    return f"{kind}s" if kind and (parts[1:] in ([], ["list"]) or _ROSTERS & set(parts)) else None


def sounds_like_lists(name: str) -> bool:
    return bool(set(_parts(name)) & {*_LISTS, "wishe", "bid", "form", "survey"})


def sounds_like_seats(name: str) -> bool:
    return bool(set(_parts(name)) & _ROSTERS - {"roster"})


def sounds_like_a_table(name: str) -> bool:
    return bool(set(_parts(name)) & {*KINDS, *_LISTS, *_ROSTERS, "couple", "spouse", "married", *GROUP_WORDS})


def _parts(name: str) -> list[str]:
    return [word.removesuffix("s") for word in words(name)]


def group_table_named(name: str) -> str | None:
    """``groups`` or ``group_prefs``, if the billets turn out to refer to it."""
    first, *rest = _parts(name) or [""]
    if first not in GROUP_WORDS:
        return None
    if _LISTS & set(rest) and not _ROSTERS & set(rest):
        return "group_prefs"
    return "groups" if set(rest) <= {*_ROSTERS, "list", "limit", "load", "ceiling", "cap"} else None
