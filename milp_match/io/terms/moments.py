"""Dates and times as people and forms write them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import datetime

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_TIME = re.compile(r"(?:^|(?<=[\sT,]))(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)?\s*(?:([ap])\.?m\.?)?(.*)$", re.IGNORECASE)
_ZONE = re.compile(r"\s*[A-Z]{0,5}\s*([+-]\d{1,2}(:?\d\d)?)?")
_NUMERIC = re.compile(r"(\d{1,4})([-/.])(\d{1,2})\2(\d{1,4})\.?", re.ASCII)
_CENTURY_TURNS = 70  # Two-digit years below this are in the 2000s.


def moment(text: str, day_first: bool = False) -> datetime | None:
    """None for anything else. ``day_first`` matters only for a date such as 1/2/2027. Zones are ignored."""
    clock = 0, 0, 0
    if len(text) > 60:
        return None
    if time := _TIME.search(text):
        if not _ZONE.fullmatch(time[5]):
            return None
        hour = int(time[1]) % 12 + 12 * (time[4].lower() == "p") if time[4] else int(time[1])
        text, clock = text[: time.start()].rstrip("T, ").removesuffix(" at"), (hour, int(time[2]), int(time[3] or 0))
    if not (parts := _in_figures(text, day_first) or _with_a_month(text)):
        return None
    year, month, day = parts
    try:
        return datetime(year + (year < 100) * (2000 if year < _CENTURY_TURNS else 1900), month, day, *clock)
    except ValueError:
        return None


def is_moment(text: str) -> bool:
    return text[-1:].isalnum() and (moment(text) or moment(text, True)) is not None


def orders(texts: Iterable[str]) -> list[bool]:
    """The values of ``day_first`` under which every one of these is a date."""
    distinct = set(texts)
    return [day_first for day_first in (False, True) if all(moment(text, day_first) for text in distinct)]


def _in_figures(text: str, day_first: bool) -> tuple[int, int, int] | None:
    if not (found := _NUMERIC.fullmatch(text)):
        return None
    first, second, third = int(found[1]), int(found[3]), int(found[4])
    if len(found[1]) == 4:
        return first, second, third
    if len(found[4]) not in (2, 4):
        return None
    return (third, second, first) if day_first else (third, first, second)


def _with_a_month(text: str) -> tuple[int, int, int] | None:
    """3 Oct 2026, October 3rd, 2026, 03OCT26 or, as the first of the month, Oct 2026."""
    names = re.findall(r"[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text.casefold()))
    numbers = re.findall(r"[0-9]+", text)
    months = r"(jan|febr?)(uary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|(sept?|nov|dec)(ember)?|oct(ober)?"
    if len(names) != 1 or not re.fullmatch(months, names[0]):
        return None
    month = _MONTHS.split().index(names[0][:3]) + 1
    if len(numbers) == 1 and len(numbers[0]) == 4:
        return int(numbers[0]), month, 1
    if len(numbers) != 2 or max(map(len, numbers)) > 4:
        return None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return (int(year), month, int(day)) if len(year) in (2, 4) else None
