"""The text formats of the research literature: Glasgow's, and that of stable-matching-suite."""

from __future__ import annotations

import re
from collections.abc import Iterator

from milp_match.errors import InputError
from milp_match.io import limits
from milp_match.io.table import LAYOUT, Table

Line = tuple[int, str]


def read_research(text: str, source: str) -> tuple[dict[str, Table], str] | None:
    """The tables and the format's name, or None if the text is in neither format."""
    limits.refuse_beyond(limits.ROWS, max(text.count("\n"), text.count("\r")), source, "rows")
    stripped = ((number, line.partition("#")[0].strip()) for number, line in enumerate(text.splitlines(), 1))
    lines, market = [(number, line) for number, line in stripped if line], _Market(source)
    if len(lines) >= 3 and all(re.fullmatch(r"[0-9]{1,9}", line) for _, line in lines[:3]):
        _glasgow(lines, market)
        return market.tables(), "Glasgow text"
    if lines and re.match(r"[rcp]\s", lines[0][1]):
        _suite(lines, market)
        return market.tables(), "stable-matching-suite lines"
    return None


class _Market:
    def __init__(self, source: str) -> None:
        self.source = source
        self._rows: dict[str, list[tuple[int, tuple[str, ...]]]] = {name: [] for name in LAYOUT}

    def fault(self, row: int, message: str) -> InputError:
        return InputError(f"{self.source}, row {row}: {message}")

    def single(self, row: int, tokens: list[str]) -> None:
        sailor = self._leading(row, tokens, 1, "an id")[0]
        self._rows["sailors"].append((row, (sailor, "")))
        self._rows["sailor_prefs"] += [(row, (sailor, *entry)) for entry in self._ranked(row, tokens[1:], 1)]

    def couple(self, row: int, tokens: list[str]) -> None:
        a, b = self._leading(row, tokens, 2, "both partners' ids")
        self._rows["sailors"] += [(row, (a, b)), (row, (b, a))]
        for *billets, rank in self._ranked(row, tokens[2:], 2):
            if billets != ["-1", "-1"]:  # -1 leaves a partner unassigned.
                self._rows["couple_prefs"].append((row, (a, b, *("" if x == "-1" else x for x in billets), rank)))

    def billet(self, row: int, tokens: list[str], min_fill: str = "") -> None:
        billet, capacity = self._leading(row, tokens, 2, "an id and a capacity")
        self._rows["billets"].append((row, (billet, capacity, min_fill)))
        self._rows["billet_prefs"] += [(row, (billet, *entry)) for entry in self._ranked(row, tokens[2:], 1)]

    def tables(self) -> dict[str, Table]:
        rosters = {"sailors": ("sailor", "spouse"), "billets": ("billet", "capacity", "min_fill")}
        return {
            name: Table(
                self.source,
                {
                    column: [cells[at] for _, cells in rows]
                    for at, column in enumerate(rosters.get(name, LAYOUT[name][0]))
                },
                [row for row, _ in rows],
            )
            for name, rows in self._rows.items()
        }

    def _leading(self, row: int, tokens: list[str], size: int, what: str) -> list[str]:
        if len(tokens) < size or {"(", ")"} & set(tokens[:size]):
            raise self.fault(row, f"the line must begin with {what}. Add what is missing.")
        return tokens[:size]

    def _ranked(self, row: int, tokens: list[str], size: int) -> Iterator[tuple[str, ...]]:
        """Entries of ``size`` ids, each with its rank. Brackets hold a tie."""
        rank, tied, entry = 1, False, list[str]()
        for token in tokens:
            if token in ("(", ")"):
                if entry or tied == (token == "("):
                    raise self.fault(row, "the brackets do not pair up. Put one pair round each tie.")
                tied, rank = not tied, rank + 1
            elif len(entry := [*entry, token]) == size:
                yield (*entry, str(rank))
                rank, entry = rank + (not tied), []
        if tied or entry:
            raise self.fault(
                row, "a bracket is not closed. Close it." if tied else "a couple's choice has one billet. Give two."
            )


def _tokens(line: str) -> list[str]:
    return re.findall(r"[()]|[^\s(),:]+", line.replace("[", "(").replace("]", ")"))


def _glasgow(lines: list[Line], market: _Market) -> None:
    """Three counts (singles, couples, hospitals; or 0, residents, hospitals), then a line for each."""
    singles, couples, billets = (int(line) for _, line in lines[:3])
    body = [(row, _tokens(line)) for row, line in lines[3:]]
    if len(body) != singles + couples + billets:
        expected = f"{singles + couples + billets:,} lines, but {len(body):,} follow"
        raise market.fault(lines[0][0], f"the three counts promise {expected}. Correct them, or restore the lines.")
    if not singles:
        # A first line of 0 means no couples, unless hospitals rank a second id on each line as a resident of its own.
        firsts, seconds = ({token for _, tokens in body[:couples] for token in tokens[at : at + 1]} for at in (0, 1))
        ranked = {token for _, tokens in body[couples:] for token in tokens[2:]} - {"(", ")"}
        if not (len(seconds) == couples and seconds.isdisjoint(firsts) and seconds & ranked):
            singles, couples = couples, 0
    for at, (row, tokens) in enumerate(body):
        if at < singles + couples:
            (market.single if at < singles else market.couple)(row, tokens)
        elif lines[3 + at][1].count(":") == 3 and len(tokens) > 2:  # id: lower quota: upper quota: list
            market.billet(row, [tokens[0], *tokens[2:]], tokens[1])
        else:
            market.billet(row, tokens)


def _suite(lines: list[Line], market: _Market) -> None:
    for row, line in lines:
        kind, *tokens = line.split()
        if kind not in ("r", "c", "p"):
            raise market.fault(row, f"a line cannot begin with {kind!r}. Begin it with r, c or p, or # for a comment.")
        {"r": market.single, "c": market.couple, "p": market.billet}[kind](row, tokens[kind == "c" :])
