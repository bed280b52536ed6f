"""Recognising how one side's lists are laid out. Where the content cannot tell, the user is asked."""

from __future__ import annotations

import re
from collections.abc import Sequence

from milp_match.errors import InputError
from milp_match.io import cells, numbers, wide
from milp_match.io.columnar import as_table, long_list, missing
from milp_match.io.context import OTHER, SHAPES, Context
from milp_match.io.grid import Grid
from milp_match.io.headers import choice_number, id_kind, key, meaning, names_an_id, words
from milp_match.io.ids import loose
from milp_match.io.table import Table
from milp_match.words import count, listing

_NOUN = {"sailor": "Sailor", "billet": "billet"}


class UnclearShape(InputError):
    """Ids from the other side's lists may yet settle it."""


class ListReader:
    def __init__(self, name: str, grid: Grid, context: Context) -> None:
        self.name, self.grid, self.context = name, grid, context
        self.kind = name.removesuffix("_prefs")
        self.said = context.said(name)
        self.shape = next(iter(self.said & set(SHAPES)), None)
        self.long = long_list(name, grid, context) if self.shape in (None, "long") else None

    @property
    def says_rank(self) -> bool:
        """Whether a header says that the numbers are ranks, and no other column offers scores."""
        return self.long is not None and "rank" in self.long[1] and "score" not in self.long[1]

    def read(self, scores: bool) -> Table:
        """``scores``: what to take the numbers for, unless the user has said."""
        scores = "scores" in self.said or (scores and "ranks" not in self.said)
        if not len(self.grid):
            raise InputError(f"{self.grid.source} is empty. Put the lists in it, or remove it.")
        form = self.grid.from_header(
            lambda row: sum(map(bool, row)) > 1 and any(choice_number(t) is not None for t in row)
        )
        if self.long and (form is None or self.long[1].keys() & {"rank", "score"}):
            return self._long(*self.long, scores)
        if self.shape == "long":
            raise missing(
                self.grid, self.kind if not any(id_kind(t) == self.kind for t in self.grid.header) else OTHER[self.kind]
            )
        if (
            form
            and self.shape in (None, "row-per-person")
            and sum(choice_number(t) is not None for t in form.header) > (form.numbers[0] != self.grid.numbers[0])
        ):
            ranks = wide.choice_columns(form, self.kind, self.context)
            return self._rows(form, wide.owner_column(self.name, form, self.kind, ranks, self.context), ranks, 1)
        grid = self._below_title()
        shape = self.shape or self._recognise(grid)
        if shape == "column-per-person":
            people = [at for at in range(len(grid.columns)) if at or not self._numbers_the_rows(grid)]
            self.context.read_as(
                self.name, grid, f"a column for each of {count(len(people), _NOUN[self.kind])}, best first"
            )
            return wide.column_per_person(grid, self.kind, people, self.context)
        if shape == "row-per-person":
            has_header = not grid.header[0] or (
                names_an_id(grid.header[0]) and not self._is(self.kind, grid.header[:1])
            )
            return self._rows(grid, 0, {at: at for at in range(1, len(grid.columns))}, int(has_header))
        return self._matrix(grid, scores)

    def _long(self, grid: Grid, found: dict[str, int], scores: bool) -> Table:
        column = "score" if scores and "score" in found else "rank" if "rank" in found else "score"
        if column not in found:
            raise missing(grid, "rank")
        if column == "score" and not scores and "ranks" not in self.said:
            raise InputError(
                f"{grid.at_header}: {grid.header[found['score']]!r} sounds like scores rather than ranks. If higher is "
                f"better add --scores; if 1 is best add --shape {self.name}=ranks."
            )
        ids = {kind: found[kind] for kind in (self.kind, OTHER[self.kind])}
        table = as_table(grid, ids | {"rank": found[column]})
        how = f"{'scores' if scores else 'ranks'}, a row for each entry"
        self.context.read_as(self.name, grid, how, ids | {column: found[column]}, usual=not scores)
        if "" in table.columns["rank"]:
            blank = [table.where(at) for at, text in enumerate(table.columns["rank"]) if not text]
            self.context.findings.warnings.append(f"Left out, having no {column}: {listing(blank, 3)}.")
        if scores:
            return numbers.from_scores(table, self.kind, self.context)
        return numbers.from_ranks(table, self.kind, self.context, labelled=True)

    def _rows(self, grid: Grid, who: int, ranks: dict[int, int], first_row: int) -> Table:
        how = f"a row for each {_NOUN[self.kind]}, with {count(len(ranks), 'column')} of choices"
        if unused := [repr(text) for at, text in enumerate(grid.header) if at != who and at not in ranks]:
            how += f"; {listing(unused, 6)} not used"
        self.context.read_as(
            self.name, grid, how if first_row else f"{how} and no header", {self.kind: who} if first_row else {}
        )
        return wide.row_per_person(grid, self.kind, who, ranks, first_row, self.context)

    def _matrix(self, grid: Grid, scores: bool) -> Table:
        who, labels = self._matrix_columns(grid)
        rows_are = (self.shape or "").removesuffix("s-in-rows") or self._orientation(grid, who, labels)
        table = wide.matrix(grid, self.kind, rows_are, who, labels)
        sides = f"{count(len(grid) - 1, _NOUN[rows_are])} in rows and {count(len(labels), _NOUN[OTHER[rows_are]])} in columns"
        values = "scores (higher is better)" if scores else "ranks (1 is best)"
        self.context.read_as(self.name, grid, f"a matrix of the {_NOUN[self.kind]}s' {values}, with {sides}")
        if scores:
            return numbers.from_scores(table, self.kind, self.context)
        table = numbers.from_ranks(table, self.kind, self.context, labelled="ranks" in self.said)
        if "ranks" not in self.said and {"score", "scores"} & {
            *words(re.split(r"[/\\]", grid.source)[-1]),
            *words(grid.header[who]),
        }:
            self.context.findings.warnings.append(
                f"{grid.source} speaks of scores, but was read as ranks. Is --scores missing?"
            )
        return table

    def _below_title(self) -> Grid:
        """A title has a cell or two, none of them an id, in a sheet that is wider."""

        def is_header(row: list[str]) -> bool:
            filled = [text for text in row if text]
            starts_with_id = any(loose(row[0]) in self.context.known(kind) for kind in OTHER)
            return starts_with_id or len(filled) >= min(3, max(len(row) - 1, 2), len(row))

        return self.grid.from_header(is_header) or self.grid

    def _matrix_columns(self, grid: Grid) -> tuple[int, dict[int, str]]:
        """The column of row ids, and the id that heads each column of numbers."""
        header = grid.header
        # A form's grid question exports as "Rank these [Guam]".
        asked = {
            at: found[1].strip() for at, text in enumerate(header) if (found := re.fullmatch(r".* \[(.+)\]", text))
        }
        if len(asked) > 1 and not any(self._is(kind, [header[at] for at in asked]) for kind in OTHER):
            return wide.owner_column(self.name, grid, self.kind, asked, self.context), asked
        stated = self.context.columns.stated(self.name, header, tuple(OTHER))
        lead = next(
            (at for at, text in enumerate(header) if at and not (names_an_id(text) or wide.is_bookkeeping(text))), 1
        )
        leading = [at for at in range(lead) if not wide.is_bookkeeping(header[at])] or [0]
        who = next(
            iter(stated.values()),
            max(leading, key=lambda at: max(self.context.overlap(k, grid.columns[at][1:]) for k in OTHER)),
        )
        return who, {at: text for at, text in enumerate(header) if at >= lead and at != who}

    def _is(self, kind: str, ids: Sequence[str]) -> bool:
        return self.context.overlap(kind, ids) > 0.5

    def _numbers_the_rows(self, grid: Grid) -> bool:
        first = grid.columns[0]
        labelled = not first[0] or meaning(first[0]) == "rank" or key(first[0]) == "choice"
        return (
            labelled
            and not self._is(self.kind, first[:1])
            and all((cells.number(text) or choice_number(text)) == at for at, text in enumerate(first) if at)
        )

    def _recognise(self, grid: Grid) -> str:
        kind, other, header, first = self.kind, OTHER[self.kind], grid.header, grid.columns[0]
        _, labels = self._matrix_columns(grid)
        body = {text for at in labels for text in grid.columns[at][1:] if not cells.is_unranked(text)}
        numeric = [text for text in body if cells.number(text) is not None or choice_number(text)]
        all_numbers = 2 * len(numeric) >= len(body)
        corner_is_label = (
            not header[0] or any(map(names_an_id, re.split(r"[\\/]", header[0]))) or wide.is_bookkeeping(header[0])
        ) and not self._is(kind, header[:1])

        if self._numbers_the_rows(grid) and (header[0] or not all_numbers):
            return "column-per-person"
        if any(meaning(text) in ("rank", "score") and not self._is(kind, [text]) for text in header):
            raise missing(grid, kind if not any(id_kind(text) == kind for text in header) else other)
        if corner_is_label and not all_numbers:
            if self._is(other, list(body)) or all(cells.number(text) == at for at, text in enumerate(header) if at):
                return "row-per-person"
        elif corner_is_label:
            if not self._could_be_choices(grid):
                return "matrix"
        elif self._is(kind, header[:1]):
            across, down = self._is(kind, header[1:]), self._is(kind, first[1:])
            if across != down and len(header) > 1 and len(first) > 1:
                return "column-per-person" if across else "row-per-person"
            if len(header) == 1 or len(first) == 1:
                return "column-per-person" if across or self._is(other, first[1:]) else "row-per-person"
        elif (all_numbers and not any(cells.number(text) is not None for text in (*header, *first)) and labels) or (
            all_numbers
            and labels
            and any(self._is(k, header[1:]) for k in OTHER)
            and self.context.known(kind)
            and cells.number(header[0]) is None
        ):
            return "matrix"
        elif not self.context.known(kind):
            # With no ids to go by: owners appear once each, while the things they rank come up again.
            inner = {loose(text) for column in grid.columns[1:] for text in column[1:]} - {""}
            across, down = (
                len(set(ids)) == len(ids) and all(ids) and not inner & set(map(loose, ids)) for ids in (header, first)
            )
            if across != down and not (all_numbers and across and len(set(first)) == len(first) and all(first)):
                return "column-per-person" if across else "row-per-person"
        raise UnclearShape(
            f"{grid.at_header}: the layout cannot be told from the content. Use the headers {kind}, {other} and rank, or "
            f"say which it is with --shape {self.name}=SHAPE, one of: {', '.join(SHAPES)}."
        )

    def _could_be_choices(self, grid: Grid) -> bool:
        """Under the headers 1, 2, 3, a row of numbers may be ranks of billets 1, 2, 3, or billets in order."""
        if not all(cells.number(text) == at for at, text in enumerate(grid.header) if at):
            return False
        for row in range(1, len(grid)):
            filled = [not cells.is_unranked(text) for text in grid.row(row)[1:]]
            values = [cells.number(text) for text in grid.row(row)[1 : 1 + sum(filled)]]
            if not all(filled[: sum(filled)]) or len(set(values)) < len(values) or any(v and v % 1 for v in values):
                return False
        return True

    def _orientation(self, grid: Grid, who: int, labels: dict[int, str]) -> str:
        """Which side the rows are."""
        names, heads, context = list(grid.columns[who][1:]), list(labels.values()), self.context

        def misfit(rows_are: str) -> float:
            pairs = ((rows_are, names), (OTHER[rows_are], heads))
            return sum(1 - context.overlap(kind, ids) for kind, ids in pairs if context.known(kind))

        shared = bool(set(map(loose, names)) & set(map(loose, heads)))
        best = min(OTHER, key=misfit)
        if misfit(OTHER[best]) - misfit(best) > 0.3 or (
            misfit(best) == 0 < misfit(OTHER[best]) and all(map(context.known, OTHER))
        ):
            return best
        stated = [
            kind for kind, at in context.columns.stated(self.name, grid.header, tuple(OTHER)).items() if at == who
        ]
        corner = stated[0] if stated else id_kind(re.split(r"[\\/]", grid.header[who])[0])
        if corner in OTHER:
            return corner
        if any(" [" in grid.header[at] for at in labels):
            return self.kind
        if not shared:  # Strict lists use no rank twice.
            rows = [[grid.columns[at][row] for at in labels] for row in range(1, len(grid))]
            by_row, by_column = (
                all(map(_is_strict, lines)) for lines in (rows, [grid.columns[at][1:] for at in labels])
            )
            if by_row != by_column:
                return self.kind if by_row else OTHER[self.kind]
        why = "Sailors and billets share ids" if shared else "there is no roster to go by"
        raise UnclearShape(
            f"{grid.at_header}: are the rows Sailors or billets? It cannot be told, as {why}. Add --shape "
            f"{self.name}=sailors-in-rows or --shape {self.name}=billets-in-rows."
        )


def _is_strict(line: Sequence[str]) -> bool:
    ranks = [cells.number(text) for text in line if not cells.is_unranked(text)]
    return len(set(ranks)) == len(ranks) and (not ranks or 1 in ranks)
