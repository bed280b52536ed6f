"""Recognising how one side's lists are laid out. Where the content cannot tell, the user is asked."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property

from milp_match.errors import InputError
from milp_match.io.containers.grid import Grid
from milp_match.io.context import OTHER, SHAPES, Context
from milp_match.io.layouts import wide
from milp_match.io.layouts.columnar import as_table, long_list, missing
from milp_match.io.recognition import numbers
from milp_match.io.table import Table
from milp_match.io.terms import cells
from milp_match.io.terms.headers import (
    bracketed,
    choice_number,
    id_kind,
    key,
    meaning,
    names_an_id,
    says_higher_is_better,
    words,
)
from milp_match.io.terms.ids import loose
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

    @cached_property
    def long(self) -> tuple[Grid, dict[str, int]] | None:
        return (
            long_list(self.name, self.grid, self.context) if self.shape in (None, "long") and not self._form() else None
        )

    @property
    def says_rank(self) -> bool:
        """Whether a header says that the numbers are ranks, and no other column offers scores."""
        if self.long is None or "rank" not in self.long[1] or "score" in self.long[1]:
            return False
        return not says_higher_is_better(self.long[0].header[self.long[1]["rank"]])

    def read(self, scores: bool) -> Table:
        """``scores``: what to take the numbers for, unless the user has said."""
        scores = self.context.holds_scores(self.name, scores)
        if not len(self.grid):
            raise InputError(f"{self.grid.source} is empty. Put the lists in it, or remove it.")
        if form := self._form():
            ranks = wide.choice_columns(form, self.kind, self.context)
            return self._rows(form, wide.owner_column(self.name, form, self.kind, ranks, self.context), ranks, 1)
        if self.long:
            return self._long(*self.long, scores)
        if self.shape == "long":
            raise self._missing_id(self.grid)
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

    def _form(self) -> Grid | None:
        """The grid from its header on, if that has columns such as "First choice"."""

        def choices(row: list[str]) -> list[str]:
            return [text for text in row if choice_number(text) is not None]

        form = self.grid.from_header(lambda row: sum(map(bool, row)) > 1 and bool(choices(row)))
        if form is None or self.shape not in (None, "row-per-person"):
            return None
        # Ids can look like choices (a squadron called 1st, a Sailor called Choice 1), and so can a title.
        if any(self._is(kind, choices(form.header)) for kind in OTHER) or (
            choices(form.header[:1]) and not any(map(names_an_id, form.header))
        ):
            return None
        return form

    def _missing_id(self, grid: Grid) -> InputError:
        return missing(grid, OTHER[self.kind] if any(id_kind(text) == self.kind for text in grid.header) else self.kind)

    def _require_ranks(self, grid: Grid, header: str) -> None:
        """Stop at a header that speaks of scores, unless the user has said otherwise."""
        if (meaning(header) == "score" or says_higher_is_better(header)) and "ranks" not in self.said:
            raise InputError(
                f"{grid.at_header}: {header!r} sounds like scores rather than ranks. If higher is better add --scores; "
                f"if 1 is best add --shape {self.name}=ranks."
            )

    def _long(self, grid: Grid, found: dict[str, int], scores: bool) -> Table:
        column = "score" if scores and "score" in found else "rank" if "rank" in found else "score"
        if column not in found:
            raise missing(grid, "rank")
        if not scores:
            self._require_ranks(grid, grid.header[found[column]])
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
        sides = (
            f"{count(len(grid) - 1, _NOUN[rows_are])} in rows and {count(len(labels), _NOUN[OTHER[rows_are]])} in "
            "columns"
        )
        values = "scores (higher is better)" if scores else "ranks (1 is best)"
        self.context.read_as(self.name, grid, f"a matrix of the {_NOUN[self.kind]}s' {values}, with {sides}")
        if scores:
            return numbers.from_scores(table, self.kind, self.context)
        for at in (at for at in labels if bracketed(grid.header[at])):
            self._require_ranks(grid, grid.header[at])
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
        """A title is a row that falls short of the sheet's width, and holds no id."""

        def is_header(row: list[str]) -> bool:
            if all(row[1:]):
                return True
            recurs = any(sum(column.count(text) for column in self.grid.columns) > 1 for text in row if text)
            return recurs or any(self.context.overlap(kind, row) for kind in OTHER)

        return self.grid.from_header(is_header) or self.grid

    def _matrix_columns(self, grid: Grid) -> tuple[int, dict[int, str]]:
        """The column of row ids, and the id that heads each column of numbers."""
        header = grid.header
        asked = {at: inner for at, text in enumerate(header) if (inner := bracketed(text))}
        others = [text for at, text in enumerate(header) if at and at not in asked]
        is_grid = len(asked) > 1 or all(names_an_id(text) or wide.is_bookkeeping(text) for text in others)
        if asked and is_grid and not any(self._is(kind, [header[at] for at in asked]) for kind in OTHER):
            return wide.owner_column(self.name, grid, self.kind, asked, self.context), asked
        stated = self.context.columns.stated(self.name, header, tuple(OTHER))
        lead = next(
            (at for at, text in enumerate(header) if at and not (names_an_id(text) or wide.is_bookkeeping(text))), 1
        )
        leading = [at for at in range(lead) if not wide.is_bookkeeping(header[at])] or [0]

        def fit(at: int) -> tuple[float, ...]:
            return (
                max(self.context.overlap(kind, grid.columns[at][1:]) for kind in OTHER),
                id_kind(header[at]) in OTHER,
                bool(header[at]),
            )

        who = next(iter(stated.values()), max(leading, key=fit))
        return who, {at: text for at, text in enumerate(header) if at >= lead and at != who}

    def _is(self, kind: str, ids: Sequence[str]) -> bool:
        return self.context.overlap(kind, ids) > 0.5

    def _numbers_the_rows(self, grid: Grid) -> bool:
        first = grid.columns[0]
        places = [cells.number(text) or choice_number(text) or 0 for text in first[1:]]
        if not first[0]:
            return places == list(range(1, len(first)))
        labelled = (meaning(first[0]) == "rank" or key(first[0]) == "choice") and not self._is(self.kind, first[:1])
        return labelled and places[:1] == [1] and places == sorted(places) and not any(map(names_an_id, grid.header))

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
            raise self._missing_id(grid)
        if corner_is_label and not all_numbers:
            # Headers such as P1, P2 are choices; among mixed ones, some column is probably something else.
            numbered = [re.fullmatch(rf"(\D*){at}(\.0)?", text) for at, text in enumerate(header) if at]
            if (len({found and found[1] for found in numbered}) == 1 and all(numbered)) or not any(header[2:]):
                return "row-per-person"
        elif corner_is_label:
            # Numbers under 1, 2, 3 may be ranks of billets 1, 2, 3, or billets in order; and so down the rows.
            lines = [grid.row(row) for row in range(len(grid))]
            down = (id_kind(header[0]) is None and not self._is(other, header[1:])) or self._is(kind, header[1:])
            if not _could_be_choices(lines) and not (down and not header[0] and _could_be_choices(grid.columns)):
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
        why = ", as Sailors and billets share ids" * bool(set(header[1:]) & set(first[1:]))
        raise UnclearShape(
            f"{grid.at_header}: the layout cannot be told from the content{why}. Use the headers {kind}, {other} and "
            f"rank, or say which it is with --shape {self.name}=SHAPE, one of: {', '.join(SHAPES)}."
        )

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
        if any(label != grid.header[at] for at, label in labels.items()):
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


def _could_be_choices(lines: Sequence[Sequence[str]]) -> bool:
    """Whether the first line counts 1, 2, 3, and each other is a label and then distinct ids with no gap."""
    if not all(cells.number(text) == at for at, text in enumerate(lines[0]) if at):
        return False
    for line in lines[1:]:
        filled = [not cells.is_unranked(text) for text in line[1:]]
        values = [cells.number(text) for text in line[1 : 1 + sum(filled)]]
        if not all(filled[: sum(filled)]) or len(set(values)) < len(values) or any(v and v % 1 for v in values):
            return False
    return True


def _is_strict(line: Sequence[str]) -> bool:
    ranks = [cells.number(text) for text in line if not cells.is_unranked(text)]
    return len(set(ranks)) == len(ranks) and (not ranks or 1 in ranks)
