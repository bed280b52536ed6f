"""Lists that are spread across a sheet, turned into a row for each entry."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from milp_match.errors import InputError
from milp_match.io.containers.grid import Grid
from milp_match.io.context import OTHER, Context
from milp_match.io.layouts.columnar import best_id_column
from milp_match.io.table import Table
from milp_match.io.terms import cells
from milp_match.io.terms.headers import choice_number, id_kind, key, names_an_id
from milp_match.io.terms.ids import loose


@dataclass
class Entries:
    """An entry with a blank rank names somebody without ranking anything."""

    grid: Grid
    owner_kind: str
    rows: list[tuple[str, str, str, str]] = field(default_factory=list)

    def add(self, row: int, column: int | None, owner: str, item: str = "", rank: str = "") -> None:
        header = "" if column is None else self.grid.columns[column][0]
        self.rows.append((f", row {self.grid.numbers[row]}" + f", under {header!r}" * bool(header), owner, item, rank))

    def table(self) -> Table:
        places, owners, items, ranks = zip(*self.rows, strict=True) if self.rows else ([],) * 4
        return Table(self.grid.source, {self.owner_kind: owners, OTHER[self.owner_kind]: items, "rank": ranks}, places)


def require_distinct(grid: Grid, names: Iterable[tuple[int, str]], kind: str) -> None:
    """``names`` are (row, id). Two lists for one owner must not quietly become one."""
    first: dict[str, int] = {}
    for row, name in names:
        if name in first:
            where = f"is already in row {grid.numbers[first[name]]}" if row != first[name] else "heads two columns"
            raise InputError(
                f"{grid.source}, row {grid.numbers[row]}: {kind} {name!r} {where}. Keep the one that counts."
            )
        if name:
            first[name] = row


def choice_columns(grid: Grid, kind: str, context: Context) -> dict[int, int]:
    """The rank that each column of a form stands for."""
    by_number = defaultdict(list)
    for at, text in enumerate(grid.header):
        if (number := choice_number(text)) is not None:
            by_number[number].append(at)
    chosen = {}
    for number, columns in by_number.items():
        fitting = [
            at for at in columns if len(columns) == 1 or context.overlap(OTHER[kind], grid.columns[at][1:]) > 0.5
        ]
        if len(fitting) != 1:
            raise InputError(
                f"{grid.at_header}: both {grid.header[columns[0]]!r} and {grid.header[columns[1]]!r} could be choice "
                f"{number}. Rename or delete one."
            )
        chosen[fitting[0]] = number + (0 in by_number)
    if gap := next((n for n in range(1, len(chosen) + 1) if n not in chosen.values()), None):
        raise InputError(f"{grid.at_header}: no header reads as choice {gap}. Call that column 'Choice {gap}'.")
    picks = {loose(text) for at in chosen for text in grid.columns[at][1:]} | context.known(OTHER[kind])
    for at in (at for at, text in enumerate(grid.header) if at not in chosen and not names_an_id(text)):
        answers = [loose(text) for text in grid.columns[at][1:] if text]
        if 2 * sum(text in picks for text in answers) > len(answers) or (not grid.header[at] and at > max(chosen)):
            context.findings.warnings.append(
                f"{grid.source}: the column {grid.header[at]!r} looks like choices, but was not used. If it is one, "
                "head it like 'Choice 4'."
            )
    return chosen


def owner_column(name: str, grid: Grid, kind: str, others: Iterable[int], context: Context) -> int:
    """Whose row it is."""
    if stated := context.columns.stated(name, grid.header, (kind,)):
        return stated[kind]
    taken = set(others)
    free = [at for at, text in enumerate(grid.header) if at not in taken and not is_bookkeeping(text)]
    fitting = [
        at
        for at in free
        if id_kind(grid.header[at]) in (kind, "any") or context.overlap(kind, grid.columns[at][1:]) > 0.5
    ]
    if not fitting and len(free) != 1:
        raise InputError(f"{grid.at_header}: no column says whose row it is. Name it with --column {kind}=HEADER.")
    return best_id_column(grid, kind, fitting or free, context)


def is_bookkeeping(header: str) -> bool:
    return key(header) in ("timestamp", "start_time", "completion_time", "submitted", "submitted_at", "date", "time")


def row_per_person(grid: Grid, kind: str, who: int, ranks: dict[int, int], first_row: int, context: Context) -> Table:
    entries, owners, rows = Entries(grid, kind), grid.columns[who], range(first_row, len(grid))
    require_distinct(grid, ((row, owners[row]) for row in rows), kind)
    blank = _blanks(OTHER[kind], [grid.columns[at][first_row:] for at in ranks], grid, context)
    for row in rows:
        entries.add(row, None, owners[row])
        for at, rank in ranks.items():
            if grid.columns[at][row] not in blank:
                entries.add(row, at if first_row else None, owners[row], grid.columns[at][row], str(rank))
    return entries.table()


def column_per_person(grid: Grid, kind: str, people: Sequence[int], context: Context) -> Table:
    entries = Entries(grid, kind)
    require_distinct(grid, ((0, grid.header[at]) for at in people), kind)
    blank = _blanks(OTHER[kind], [grid.columns[at][1:] for at in people], grid, context)
    for at in people:
        column = grid.columns[at]
        entries.add(0, None, column[0])
        for row in (row for row in range(1, len(grid)) if column[row] not in blank):
            place = grid.columns[0][row]
            entries.add(row, at, column[0], column[row], str(choice_number(place) or place) if people[0] else str(row))
    return entries.table()


def _blanks(kind: str, columns: list[Sequence[str]], grid: Grid, context: Context) -> set[str]:
    """The cells that mean no choice. A billet that is really called NA or 0 is still a billet."""
    marks = {text for text in set[str]().union(*columns) if cells.is_unranked(text)}
    marks = {mark for mark in marks if loose(mark) not in context.known(kind)}
    context.marks[kind] = grid.source, sorted(mark for mark in marks if mark.isalnum())
    return marks | {""}


def matrix(grid: Grid, kind: str, rows_are: str, who: int, labels: dict[int, str]) -> Table:
    """``labels`` gives the id that heads each column of numbers."""
    entries, names = Entries(grid, kind), grid.columns[who]
    require_distinct(grid, enumerate(["", *names[1:]]), rows_are)
    require_distinct(grid, ((0, label) for label in labels.values()), OTHER[rows_are])

    def add(row: int, column: int | None, name: str, label: str, value: str = "") -> None:
        entries.add(row, column, *((name, label) if rows_are == kind else (label, name)), value)

    for row in range(1, len(grid)):
        add(row, None, names[row], "")
    for at, label in labels.items():
        add(0, None, "", label)
        for row, text in enumerate(grid.columns[at]):
            if row and text:
                add(row, at, names[row], label, text)
    return entries.table()
