"""From tables in the standard layout to a Market, with every fault found on the way."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import repeat

import numpy as np

from milp_match.arrays import NONE, Ints, run_starts
from milp_match.errors import InputError
from milp_match.io import cells
from milp_match.io.cells import parse_column
from milp_match.io.table import LAYOUT, Findings, Table
from milp_match.market import Billet, Market, Sailor
from milp_match.market.rankings import Rankings
from milp_match.words import count, listing

# Where ids of each kind appear, outside their own roster's id column.
MENTIONS = {
    "sailor": [
        ("sailor_prefs", "sailor"),
        ("billet_prefs", "sailor"),
        ("couple_prefs", "sailor_a"),
        ("couple_prefs", "sailor_b"),
        ("sailors", "spouse"),
    ],
    "billet": [
        ("sailor_prefs", "billet"),
        ("billet_prefs", "billet"),
        ("couple_prefs", "billet_a"),
        ("couple_prefs", "billet_b"),
    ],
}
_UNKNOWN = -2
_DIGITS = re.compile(r"[0-9]+")


def assemble(tables: Mapping[str, Table], findings: Findings, grade_latitude: int = 1) -> Market:
    for name, table in tables.items():
        findings.faults += [
            f"{table.source}, header row: no column is called {column!r}. The columns are "
            f"{listing([repr(c) for c in table.columns], 12) or 'missing'}; rename the right one."
            for column in LAYOUT[name][0]
            if column not in table.columns
        ]
    findings.raise_faults()

    sailors, billets = Roster("sailor", tables, findings), Roster("billet", tables, findings)
    joint = tables.get("couple_prefs", _blank("couple_prefs"))
    couples = np.column_stack([sailors.locate(joint, "sailor_a"), sailors.locate(joint, "sailor_b")])
    partner = _marriages(sailors, joint, couples, findings)
    sailor_rows, billet_rows = _sailors(sailors, partner, findings), _billets(billets, findings)
    sailor_lists = _lists(tables.get("sailor_prefs", _blank("sailor_prefs")), sailors, billets, findings)
    billet_lists = _lists(tables["billet_prefs"], billets, sailors, findings) if "billet_prefs" in tables else None
    couple_lists = _joint_lists(joint, couples, billets, findings)
    findings.raise_faults()
    if not sailor_rows:
        source = tables.get("sailors", tables.get("sailor_prefs", sailors.table)).source
        raise InputError(f"{source}: there are no Sailors. Add a row for each below the header.")
    warnings = tuple(findings.warnings)
    return Market(
        sailor_rows, billet_rows, sailor_lists, billet_lists, couple_lists, grade_latitude, input_warnings=warnings
    )


def natural_order(ids: Iterable[str]) -> list[str]:
    """Sorted as people do it: s2 before s10."""
    return sorted(ids, key=lambda text: (_DIGITS.sub(lambda digits: digits[0].zfill(20), text), text))


class Roster:
    """The ids of one side, from its roster or, without one, from the lists."""

    def __init__(self, kind: str, tables: Mapping[str, Table], findings: Findings) -> None:
        self.kind, self._findings = kind, findings
        self.noun = "Sailor" if kind == "sailor" else kind
        self.table = tables.get(f"{kind}s", _blank(f"{kind}s"))
        if self.table.open_ended:
            mentions = (tables[name].column(column) for name, column in MENTIONS[kind] if name in tables)
            named = set(self.table.columns[kind]).union(*mentions) - {""}
            self.table = Table(f"{kind}s", {kind: list(named)}, range(len(named)))
        row_of: dict[str, int] = {}
        for at, name in enumerate(self.table.columns[kind]):
            if not name:
                findings.fault(self.table, at, f"the {kind} is blank. Give an id, or delete the row.")
            elif row_of.setdefault(name, at) != at:
                first = self.table.where(row_of[name])
                findings.fault(self.table, at, f"{self.noun} {name!r} is already in {first}. Keep one row for each.")
        self.ids = natural_order(row_of)
        self.rows = [row_of[name] for name in self.ids]
        self._index = {"": NONE} | {name: at for at, name in enumerate(self.ids)}

    def locate(self, table: Table, column: str, optional: bool = False) -> Ints:
        """The roster position of each id in a column; negative for a blank or a fault."""
        texts = table.column(column)
        found = np.fromiter(map(self._index.get, texts, repeat(_UNKNOWN)), dtype=np.int64, count=len(texts))
        for at in np.flatnonzero(found == _UNKNOWN if optional else found < 0).tolist():
            if texts[at]:
                message = f"{self.noun} {texts[at]!r} is not in {self.table.source}. Correct the id, or add it there."
            else:
                message = f"the {column} is blank. Give an id, or delete the row."
            self._findings.fault(table, at, message)
        return found

    def in_order(self, *columns: Sequence[object]) -> Iterable[tuple[object, ...]]:
        """Rows sorted by id: the id, the given columns, then the user's other columns."""
        known = sum(LAYOUT[f"{self.kind}s"], ())
        others = [list(zip(repeat(name), texts)) for name, texts in self.table.columns.items() if name not in known]
        extra = list(zip(*others, strict=True)) if others else [()] * len(self.table)
        return zip(self.ids, *(map(column.__getitem__, self.rows) for column in (*columns, extra)), strict=True)


def _blank(name: str) -> Table:
    return Table(name, {column: [] for column in LAYOUT[name][0]}, [], open_ended=True)


def _labels(table: Table, column: str) -> list[str | None]:
    return [text or None for text in table.column(column)]


def _marriages(sailors: Roster, joint: Table, couples: Ints, findings: Findings) -> dict[int, int]:
    spouses = sailors.locate(sailors.table, "spouse", optional=True).tolist()
    stated = [(sailors.table, row, a, spouses[row]) for a, row in enumerate(sailors.rows) if spouses[row] >= 0]
    stated.sort(key=lambda mention: mention[1])
    for row in np.flatnonzero(run_starts(*couples.T)).tolist():
        stated.append((joint, row, int(couples[row, 0]), int(couples[row, 1])))
    partner: dict[int, int] = {}
    for table, row, a, b in stated:
        if min(a, b) < 0:
            continue
        taken = next((one for one, other in ((a, b), (b, a)) if partner.get(one, other) != other), None)
        if a == b:
            findings.fault(table, row, f"Sailor {sailors.ids[a]!r} is their own spouse. Name the other partner.")
        elif taken is not None:
            one, first, second = (sailors.ids[x] for x in (taken, partner[taken], a + b - taken))
            findings.fault(table, row, f"Sailor {one!r} is in two couples, with {first!r} and {second!r}. Keep one.")
        else:
            partner[a], partner[b] = b, a
    return partner


def _sailors(roster: Roster, partner: Mapping[int, int], findings: Findings) -> tuple[Sailor, ...]:
    table = roster.table
    spouse: list[str | None] = [None] * len(table)
    for one, other in partner.items():
        spouse[roster.rows[one]] = roster.ids[other]
    colocate = parse_column(table, "colocate", cells.colocate, True, findings)
    paygrade = parse_column(table, "paygrade", cells.paygrade, None, findings)
    return tuple(map(Sailor._make, roster.in_order(spouse, colocate, _labels(table, "rating"), paygrade)))


def _billets(roster: Roster, findings: Findings) -> tuple[Billet, ...]:
    table = roster.table
    stated: list[int | None] = parse_column(table, "capacity", cells.seats, cells.LARGEST_COUNT, findings)
    capacity = [1 if seats is None else seats for seats in stated]
    level = parse_column(table, "priority", cells.priority, 0, findings)
    min_fill = parse_column(table, "min_fill", cells.seats, None, findings)
    for at, least in enumerate(min_fill):
        if least:
            level[at] = level[at] or 1
            if least > capacity[at]:
                message = f"min_fill {least} is above the capacity of {capacity[at]}. Lower it, or add seats."
                findings.fault(table, at, message)
    paygrade = parse_column(table, "paygrade", cells.paygrade, None, findings)
    labels = _labels(table, "location"), _labels(table, "rating")
    return tuple(map(Billet._make, roster.in_order(capacity, level, min_fill, *labels, paygrade)))


def _lists(table: Table, owners: Roster, items: Roster, findings: Findings) -> Rankings:
    return _rankings(table, owners.locate(table, owners.kind), items.locate(table, items.kind), findings)


def _joint_lists(table: Table, couples: Ints, billets: Roster, findings: Findings) -> Rankings:
    item = np.column_stack([billets.locate(table, column, optional=True) for column in ("billet_a", "billet_b")])
    for at in np.flatnonzero((item == NONE).all(axis=1)).tolist():
        findings.fault(table, at, "both billets are blank. Name a billet for a partner, or delete the row.")
    swapped = couples[:, 0] > couples[:, 1]
    item[swapped] = item[swapped, ::-1]
    return _rankings(table, couples.min(axis=1), item, findings)


def _rankings(table: Table, owner: Ints, item: Ints, findings: Findings) -> Rankings:
    rank = np.array(parse_column(table, "rank", cells.rank, 1.0, findings))
    entry = owner, *(item.T if item.ndim > 1 else [item])
    order = np.lexsort((rank, *entry))
    first = run_starts(*(column[order] for column in entry))
    if not first.all() and not findings.faults:
        again = np.sort(order[~first]).tolist()
        findings.warnings.append(
            f"{count(len(again), 'choice')} given twice; the better rank stands: "
            f"{listing([table.where(at) for at in again[:5]], 5, len(again))}."
        )
    kept = order[first]
    return Rankings.of(owner[kept], item[kept], rank[kept])
