"""What people call the columns and the tables."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache

from milp_match.errors import InputError
from milp_match.io.table import LAYOUT

TOTALS = ("total", "totals", "grand total", "sum")
_PEOPLE = "sailor resident student officer applicant candidate doctor intern member person employee"
_PLACES = "billet hospital program programme command project school post job centre center"
_KINDS = dict.fromkeys(_PEOPLE.split(), "sailor") | dict.fromkeys(_PLACES.split(), "billet")
_LABELS = {"id", "name", "code", "number", "no", "title", "email", "username"}
_FILLERS = {"your", "the", "full", "of", "what", "is", "address", "assigned"}
_SYNONYMS = {
    "capacity": "capacity quota places seats positions slots spots openings vacancies cap upper_quota max_capacity",
    "min_fill": "min_fill minfill minimum minimum_fill lower_quota min_quota",
    "priority": "priority priority_level",
    "location": "location homeport home_port",
    "rating": "rating",
    "paygrade": "paygrade pay_grade",
    "spouse": "spouse partner spouse_id partner_id spouse_name partner_name",
    "colocate": "colocate co_locate colocation co_location",
    "rank": "rank ranking preference pref order preference_rank rank_order choice_number",
    "score": "score scores points utility weight",
}
_MEANING = {word: column for column, words in _SYNONYMS.items() for word in words.split()}
_HINTS = {"must_fill": "priority", "married_to": "spouse", "rate": "rating", "grade": "paygrade", "max": "capacity"}
_ORDINALS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth fifteenth"
)
_CHOICE = {"choice", "preference", "pref", "option", "pick", "wish", "rank"}
_LISTS = {"pref", "preference", "choice", "rank", "ranking", "score", "wide", "rol", "matrix", "response"}
_ROSTERS = {"roster", "capacity", "capacitie", "place", "quota", "seat"}


@lru_cache(maxsize=4096)
def words(header: str) -> tuple[str, ...]:
    """``StudentID`` as (student, id); ``2nd choice`` as (2nd, choice)."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header[:300])
    return tuple(re.findall(r"\d+(?:st|nd|rd|th)?|[^\W\d_]+", spaced.casefold()))


def key(header: str) -> str:
    return "_".join(words(header))


def id_kind(header: str) -> str | None:
    """``sailor`` or ``billet``; ``any`` for a header such as Name; None if it names no id."""
    parts = [word for word in words(header) if word not in _FILLERS]
    rest = [word for word in parts if word not in _LABELS]
    if len(rest) == 1:
        return _KINDS.get(rest[0]) or _KINDS.get(rest[0].removesuffix("s")) or _KINDS.get(rest[0].removesuffix("id"))
    return "any" if parts and not rest else None


def names_an_id(header: str) -> bool:
    # "Student 1" or "no" is more likely somebody's id or answer.
    return id_kind(header) is not None and key(header) not in ("no", "number")


def meaning(header: str) -> str | None:
    """The standard column that a header stands for, ids aside."""
    plain = re.sub(r"\(.*\)$", "", header)
    parts = [word for word in words(plain) if word not in ("number", "num", "no", "of")]
    bare = [word for word in parts if word not in _KINDS]
    return _MEANING.get(key(plain)) or _MEANING.get("_".join(parts)) or _MEANING.get("_".join(bare))


def couple_column(header: str) -> str | None:
    """``Resident 1`` as sailor_a, and so on."""
    *first, last = words(header) or ("",)
    kind = id_kind(" ".join(first)) or ("sailor" if first in (["partner"], ["spouse"]) else None)
    side = {"a": "a", "1": "a", "b": "b", "2": "b"}.get(last)
    return f"{kind}_{side}" if side and kind in ("sailor", "billet") else None


def ordinal(word: str) -> int | None:
    if digits := re.fullmatch(r"(\d{1,4})(?:st|nd|rd|th)?", word, re.ASCII):
        return int(digits[1])
    return _ORDINALS.split().index(word) + 1 if word in _ORDINALS.split() else None


def choice_number(header: str) -> int | None:
    """3 for ``Choice 3``, ``3rd choice`` or ``What is your third preference?``."""
    parts = words(bracketed(header) or re.sub(r"\([^()=]*=[^()]*\)", "", header))
    if {"why", "reason", "reasons", "explain", "comment", "comments"} & set(parts):
        return None
    if len(parts) == 1:
        return None if parts[0].isdigit() else ordinal(parts[0])
    for at in (at for at, word in enumerate(parts) if word in _CHOICE):
        before, after = parts[max(at - 2, 0) : at][::-1], parts[at + 1 : at + 3]
        # "2. Your first choice" is question 2, so a word such as first or 2nd outweighs a bare number.
        for word in (*(w for w in before if not w.isdigit()), *after, *before[:1]):
            if (number := ordinal(word)) is not None:
                return number
    return 1 if parts[:1] == ("top",) and parts[-1] in _CHOICE else None


def bracketed(header: str) -> str | None:
    """A form's grid question exports as "Rank these [Guam]", or as "Your choices [1st]"."""
    found = re.fullmatch(r"[^\[]+ \[(.+)\]", header)
    return found[1].strip() if found else None


def says_higher_is_better(header: str) -> bool:
    return bool(
        re.search(
            r"\b([2-9]|\d\d+|high(er|est)?) ?(=|:|is) ?(the )?(best|better|most|top|high)|^(score|rate) ", header, re.I
        )
    )


def table_named(name: str) -> str | None:
    """The table that a file or sheet is named for."""
    parts = [word.removesuffix("s") for word in words(name)]
    if {"couple", "joint"} & set(parts):
        return "couple_prefs"
    kind = _KINDS.get(parts[0]) if parts else None
    if kind and _LISTS & set(parts) and not _ROSTERS & set(parts):
        return f"{kind}_prefs"
    return f"{kind}s" if kind and (parts[1:] in ([], ["list"]) or _ROSTERS & set(parts)) else None


def sounds_like_a_table(name: str) -> bool:
    return bool(
        {word.removesuffix("s") for word in words(name)} & {*_KINDS, *_LISTS, *_ROSTERS, "couple", "spouse", "married"}
    )


def may_mean(header: str, columns: list[str]) -> str | None:
    """A standard column that the header hints at, too faintly to be taken for it."""
    name = key(header)
    near = [
        _HINTS.get(name),
        *get_close_matches(name, columns, 1, 0.8),
        *(c for c in columns if c in name and c != "rating"),
    ]
    return next((column for column in near if column in columns), None)


def ambiguous(where: str, first: str, second: str, column: str) -> InputError:
    return InputError(
        f"{where}: both {first!r} and {second!r} could be the {column}. Choose with --column {column}=HEADER."
    )


@dataclass
class Columns:
    """The user's word on which header is which column."""

    given: Mapping[str, str]
    used: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        known = sorted(
            {column for required, optional in LAYOUT.values() for column in (*required, *optional)} | {"score"}
        )
        for name in self.given:
            table, _, column = name.rpartition(".")
            if column not in known or (table and table not in LAYOUT):
                raise InputError(f"--column {name}: there is no such column. Choose one of: {', '.join(known)}.")

    def stated(self, table: str, header: list[str], wanted: tuple[str, ...]) -> dict[str, int]:
        found = {}
        for column in wanted:
            for name in (column, f"{table}.{column}"):
                theirs = self.given.get(name, "").strip()
                at = [i for i, text in enumerate(header) if theirs and text == theirs]
                at = at or [i for i, text in enumerate(header) if theirs and key(text) == key(theirs) != ""]
                if at:
                    found[column] = at[0]
                    self.used.add(name)
        return found

    def find(self, table: str, header: list[str], wanted: tuple[str, ...], where: str) -> dict[str, int]:
        """Each wanted column that is there: by the user's word, else by its own name, else by a common one."""
        found = self.stated(table, header, wanted)
        for column in (column for column in wanted if column not in found):
            free = [at for at in range(len(header)) if at not in found.values()]
            at = [i for i in free if key(header[i]) == column]
            at = at or [i for i in free if column in (meaning(header[i]), couple_column(header[i]))]
            if len(at) > 1:
                raise ambiguous(where, header[at[0]], header[at[1]], column)
            found |= {column: at[0]} if at else {}
        return found

    def require_all_used(self) -> None:
        for name in self.given.keys() - self.used:
            raise InputError(
                f"--column {name}={self.given[name]}: no table that has a {name} has that header. Check its spelling."
            )
