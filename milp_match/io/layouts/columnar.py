"""Tables whose header names their columns: the rosters, and lists with a row for each entry."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from milp_match.errors import InputError
from milp_match.io.containers.grid import Grid
from milp_match.io.context import OTHER, Context
from milp_match.io.table import LAYOUT, Table
from milp_match.io.terms import cells
from milp_match.io.terms.headers import TOTALS, ambiguous, couple_column, id_kind, key, may_mean, meaning, names_an_id
from milp_match.io.terms.ids import loose
from milp_match.words import listing


def as_table(grid: Grid, found: Mapping[str, int], keep_others: bool = False) -> Table:
    header, columns = grid.header, dict[str, Sequence[str]]()
    for at, column in enumerate(grid.columns):
        if not header[at] and at > min(found.values(), default=0):
            row = grid.numbers[next(row for row, text in enumerate(column) if text)]
            raise InputError(
                f"{grid.source}, row {row}: a cell lies in a column that has no header. Give the column one, or put "
                "quotes round any cell that holds a comma."
            )
    for name, at in found.items():
        columns[name] = grid.columns[at][1:]
    standard = {column for required, optional in LAYOUT.values() for column in (*required, *optional)}
    for at, name in enumerate(header if keep_others else ()):
        if name and at not in found.values():
            while name in columns or (name in standard and meaning(name) in found):
                name += " (2)"
            columns[name] = grid.columns[at][1:]
    return Table(grid.source, columns, grid.numbers[1:])


def missing(grid: Grid, column: str) -> InputError:
    return InputError(
        f"{grid.at_header}: no column is called {column!r}. The headers are "
        f"{listing([repr(text) for text in grid.header], 12) or 'missing'}. Rename the right one, or add "
        f"--column {column}=HEADER."
    )


def best_id_column(grid: Grid, kind: str, candidates: list[int], context: Context) -> int:
    """Where a table has both a code and a name, the id is the one that the other tables use."""
    if len(candidates) == 1:
        return candidates[0]
    known, header = context.known(kind), grid.header
    ids = {at: list(map(loose, grid.columns[at][1:])) for at in candidates}

    def fit(at: int) -> tuple[int, ...]:
        counter = ids[at] in ([str(n + start) for n in range(len(ids[at]))] for start in (0, 1))
        named = key(header[at]) == kind, id_kind(header[at]) == kind, names_an_id(header[at]) and not counter
        return len(set(ids[at]) & known), *named, names_an_id(header[at])

    best = max(candidates, key=fit)
    if rivals := [at for at in candidates if fit(at)[:3] == fit(best)[:3] and fit(at)[0] and ids[at] != ids[best]]:
        raise ambiguous(grid.at_header, header[best], header[rivals[0]], kind)
    return best


class RosterReader:
    """A roster is read in two steps, because the lists decide which of its columns is the id."""

    def __init__(self, name: str, grid: Grid, context: Context) -> None:
        self.name, self.context = name, context
        (self.kind,), optional = LAYOUT[name]
        wanted = (self.kind, *optional)

        def is_header(row: list[str]) -> bool:
            named = [text for text in row if names_an_id(text) or meaning(text) in optional]
            # A title may itself be one word, such as Billets.
            alone = sum(map(bool, row)) == 1
            return bool(context.columns.stated(name, row, wanted) or named) and not (alone and _is_title(grid, row))

        self.grid = grid = grid.from_header(is_header) or grid
        self.found = context.columns.find(name, grid.header, optional, grid.at_header)
        stated = context.columns.stated(name, grid.header, (self.kind,))
        self.found = {column: at for column, at in self.found.items() if at not in stated.values()}
        free = [at for at, text in enumerate(grid.header) if at not in self.found.values() and (text or not at)]
        self.candidates = list(stated.values()) or free
        if not self.candidates:
            raise missing(grid, self.kind)
        named = [at for at in self.candidates if names_an_id(grid.header[at])]
        self.possible_ids = [text for at in named or self.candidates[:1] for text in grid.columns[at][1:]]

    def table(self, listed: Context) -> Table:
        """``listed`` knows the ids that the lists use."""
        grid, kind = self.grid, self.kind
        at = best_id_column(grid, kind, self.candidates, listed)
        if not names_an_id(grid.header[at]) and not self.context.columns.stated(self.name, grid.header, (kind,)):
            if loose(grid.header[at]) in listed.known(kind):
                raise InputError(
                    f"{grid.at_header}: this is a {kind}, not a header. Add a row above it that says {kind}."
                )
            if listed.overlap(kind, grid.columns[at][1:]) < 0.3:
                raise missing(grid, kind)
        found = {kind: at} | self.found
        table = as_table(grid, found, keep_others=True)
        for row, name in enumerate(table.columns[kind]):
            if name.casefold() in TOTALS and loose(name) not in listed.known(kind):
                self.context.findings.fault(table, row, f"{name!r} looks like a row of totals. Delete it.")
        last, above = (sum(map(bool, grid.row(row))) for row in (-1, -min(2, len(grid))))
        if len(table) > 1 and last == 1 < above and loose(name := table.columns[kind][-1]) not in listed.known(kind):
            doubt = f"{name!r} is on no list and has no other cell. Delete it if it is a note."
            self.context.findings.warnings.append(f"{table.where(len(table) - 1)}: {doubt}")
        self._warn_of_unused(table, found)
        self.context.read_as(self.name, grid, f"the {self.name} roster", found, usual=True)
        return table

    def _warn_of_unused(self, table: Table, found: Mapping[str, int]) -> None:
        warnings, unused = self.context.findings.warnings, [name for name in table.columns if name not in found]
        absent = [column for column in LAYOUT[self.name][1] if column not in found]
        numbers = [name for name in unused if not names_an_id(name) and _all_counts(table.columns[name])]
        if "capacity" in absent and numbers:
            warnings.append(
                f"{table.source} has no capacity column, so each billet has one seat, and the numbers in "
                f"{listing(list(map(repr, numbers)))} are not used. If they are seats, add --column "
                f"capacity={numbers[0]!r}."
            )
        for name in unused:
            if (column := may_mean(name, absent)) and not (column == "capacity" and name in numbers):
                warnings.append(
                    f"{table.source}: {name!r} is not used. If it is the {column}, add --column {column}={name!r}."
                )


def _is_title(grid: Grid, row: list[str]) -> bool:
    below = [grid.row(at) for at in range(min(len(grid), 8))]
    return (
        row in below
        and any(names_an_id(text) for other in below[below.index(row) + 1 :] for text in other)
        and len(row) > 1
    )


def _all_counts(texts: Sequence[str]) -> bool:
    numbers = [cells.number(text) for text in set(texts) if text]
    return bool(numbers) and all(number is not None and number.is_integer() for number in numbers)


def long_list(name: str, grid: Grid, context: Context) -> tuple[Grid, dict[str, int]] | None:
    """The header and columns of a list with a row for each entry. None if the grid is not one."""
    owner = LAYOUT[name][0][0]

    def id_columns(row: list[str]) -> dict[str, list[int]]:
        stated = context.columns.stated(name, row, (owner, OTHER[owner], "rank", "score"))
        kinds = {at: id_kind(text) for at, text in enumerate(row) if at not in stated.values()}
        found = {
            k: [stated[k]] if k in stated else [at for at in kinds if kinds[at] == k] for k in (owner, OTHER[owner])
        }
        if any(meaning(text) in ("rank", "score") for text in row) or stated.keys() & {"rank", "score"}:
            found[owner] = found[owner] or [at for at in kinds if kinds[at] == "any"]
            found[OTHER[owner]] = found[OTHER[owner]] or [at for at in kinds if key(row[at]) in ("choice", "option")]
        return found

    below = grid.from_header(lambda row: all(id_columns(row).values()))
    if below is None:
        return None
    found = {kind: best_id_column(below, kind, columns, context) for kind, columns in id_columns(below.header).items()}
    header = below.header
    found |= context.columns.find(name, header, ("rank", "score"), below.at_header)
    others = [
        at
        for at, text in enumerate(header)
        if at not in found.values() and (meaning(text) == "rank" or key(text) == "choice")
    ]
    if others and "rank" not in found:
        found["rank"] = others[0]
    elif others and not context.columns.stated(name, header, ("rank",)):  # In a navy, Rank may well mean another thing.
        raise ambiguous(below.at_header, header[found["rank"]], header[others[0]], "rank")
    return below, found


def joint_list(grid: Grid, context: Context) -> Table:
    wanted = LAYOUT["couple_prefs"][0]
    grid = (
        grid.from_header(
            lambda row: any(map(couple_column, row)) or bool(context.columns.stated("couple_prefs", row, wanted))
        )
        or grid
    )
    found = context.columns.find("couple_prefs", grid.header, wanted, grid.at_header)
    for column in (column for column in wanted if column not in found):
        raise missing(grid, column)
    context.read_as("couple_prefs", grid, "couples' lists, a row for each entry", found, usual=True)
    return as_table(grid, found)
