"""From the reading that won to one side's lists, as ranks."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from functools import cached_property

from milp_match.errors import InputError
from milp_match.io.questions import Question
from milp_match.io.readings.reading import Reading, Sheet
from milp_match.io.recognition import numbers
from milp_match.io.table import OTHER, Table
from milp_match.io.terms.headers import meaning, says_higher_is_better, words
from milp_match.io.tidying.repeats import one_row_each
from milp_match.words import listing


class Lists:
    def __init__(self, sheet: Sheet, reading: Reading) -> None:
        self.sheet, self.uses, grid = sheet, dict(reading.uses), reading.grid
        if people := reading.people:
            columns = [at for at in reading.uses if at != people.column]
            grid = one_row_each(sheet.table, grid, people.kind, people.column, columns, people.first_row, sheet.context)
        self.reading, self._how = replace(reading, grid=grid), reading.how
        if reading.shape != "long" and (not people or reading.numbers is not None):
            heads = Counter(use if people else grid.header[at] for at, use in reading.uses.items())
            kind = OTHER[people.kind] if people else sheet.kind
            for name in (name for name, times in heads.items() if times > 1 and name.removeprefix(f"{kind} ")):
                raise InputError(
                    f"{grid.at_header}: {kind} {name.removeprefix(f'{kind} ')!r} heads two columns. Keep the one that "
                    "counts."
                )

    @cached_property
    def entries(self) -> Table:
        return self.reading.entries(self.reading.grid)

    @property
    def says_rank(self) -> bool:
        """Whether a header says that the numbers are ranks, and no other column offers scores."""
        return "rank" in self.uses.values() and not says_higher_is_better(self.reading.numbers or "")

    def table(self, scores: bool) -> Table:
        """``scores``: what to take the numbers for, unless the user has said."""
        sheet, reading, context = self.sheet, self.reading, self.sheet.context
        if sheet.seen.overlap(
            sheet.other, self.entries.marks
        ):  # The other side's file has since shown one to be an id.
            del self.entries
        table, header, long = self.entries, reading.numbers, reading.shape == "long"
        context.findings.asks += reading.asks
        if header is None:
            return table
        scores = context.holds_scores(sheet.table, scores)
        values = "scores (higher is better)" if scores else "ranks" if long else "ranks (1 is best)"
        self._how = f"{values}, {reading.how}"
        if long and "" in table.columns["rank"]:
            blank = [table.where(at) for at, text in enumerate(table.columns["rank"]) if not text]
            context.warn(f"Left out, having no {'score' if scores else 'rank'}: {listing(blank, 3)}.")
        if scores:
            return numbers.from_scores(table, sheet.kind, context)
        cures, said = context.scores_or_ranks(sheet.table), "ranks" in sheet.said
        if (meaning(header) == "score" or says_higher_is_better(header)) and not said:
            raise Question(
                context.ask(f"{reading.grid.at_header}: {header!r} sounds like scores rather than ranks.", *cures)
            )
        table = numbers.from_ranks(table, sheet.kind, context, labelled=long or said)
        corner = reading.grid.header[reading.people.column] if reading.people else ""
        if not (long or said) and {"score", "scores"} & {*words(re.split(r"[/\\]", table.source)[-1]), *words(corner)}:
            context.warn(f"{table.source} speaks of scores, but was read as ranks.", *cures)
        return table

    def record(self) -> None:
        reading = self.reading
        headed = reading.people is None or bool(reading.people.first_row)
        grid = reading.grid if headed else replace(reading.grid, columns=[["", *c[1:2]] for c in reading.grid.columns])
        self.sheet.context.read_as(self.sheet.table, grid, self._how, self.uses, self._how.startswith("ranks, a row"))
