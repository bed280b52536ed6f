"""Matching an id as it was typed to the one that it means."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from functools import cached_property

from milp_match.errors import InputError
from milp_match.words import listing

_WHOLE = re.compile(r"(-?\d+)[.,]0+", re.ASCII)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff")) | {0x2018: "'", 0x2019: "'"}
_SUGGESTIONS = 10  # Each costs a pass over the roster.


def loose(text: str) -> str:
    """The id less case, spacing, Unicode form, and the ``.0`` that spreadsheets give whole numbers."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_INVISIBLE)
    text = " ".join(text.casefold().split())
    return whole[1] if text.endswith("0") and (whole := _WHOLE.fullmatch(text)) else text


class Ids:
    """The ids of one roster. An exact match always wins, so ids that differ only by case stay apart."""

    def __init__(self, known: Collection[str]) -> None:
        self.known, self._suggested = known, dict[str, str]()

    @cached_property
    def _by_loose(self) -> dict[str, list[str]]:
        groups = defaultdict(list)
        for name in self.known:
            groups[loose(name)].append(name)
        return dict(groups)

    def match(self, text: str) -> str | None:
        if text in self.known:
            return text
        found = self._by_loose.get(loose(text), ())
        return found[0] if len(found) == 1 else None

    def hint(self, text: str) -> str:
        """A question that offers the nearest known ids, with a leading space; or nothing."""
        if text not in self._suggested and len(self._suggested) < _SUGGESTIONS:
            key = loose(text)[:100]
            unpadded = [known for known in self._by_loose if known.lstrip("0") == key.lstrip("0")]
            near = [key] if key in self._by_loose else unpadded or get_close_matches(key, self._by_loose, 1, 0.6)
            names = [repr(name) for close in near[:1] for name in self._by_loose[close]]
            self._suggested[text] = f" Did you mean {listing(names).replace(' and ', ' or ')}?" if names else ""
        return self._suggested.get(text, "")


def look_up(index: Mapping[str, int], text: str, noun: str) -> int:
    ids = Ids(index)
    if (name := ids.match(str(text).strip())) is None:
        raise InputError(f"{noun} {text!r} is not in the market.{ids.hint(str(text)) or ' Correct the id.'}")
    return index[name]
