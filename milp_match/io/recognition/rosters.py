"""Each side's roster, from its own sheet and from the columns that stand beside its lists."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from milp_match.io.containers.grid import Grid
from milp_match.io.context import STANDARD, Context
from milp_match.io.questions import Flag, option
from milp_match.io.recognition.lists import Lists
from milp_match.io.recognition.roster_sheet import RosterSheet
from milp_match.io.recognition.signs import Column, Sign, are_couple_codes, sign_of
from milp_match.io.table import LAYOUT, NOUN, OTHER, Table
from milp_match.io.terms import cells
from milp_match.io.terms.headers import bracketed, faint_kind, is_bookkeeping, is_part_of_a_name, meaning, singulars
from milp_match.io.terms.ids import Ids, Seen, loose
from milp_match.io.tidying.names import JOINED
from milp_match.words import listing

_KEPT = "kept beside results"
_MEANT = {
    "capacity": "the seats",
    "min_fill": "the seats that must be filled",
    "colocate": "whether a couple stays together",
}


@dataclass(eq=False)
class _Spare:
    """A column that has no meaning yet."""

    column: Column
    grid: Grid
    at: int
    uses: dict[int, str]
    extra: str | None
    """What it is called among the roster's other columns. None if it stands beside lists."""


class Roster:
    def __init__(self, kind: str, context: Context) -> None:
        self.kind, self.name, self._context = kind, f"{kind}s", context
        self.table = Table.blank(self.name)
        self._spare, self._sheet = list[_Spare](), list[tuple[Grid, dict[int, str]]]()

    def take_sheet(self, sheet: RosterSheet, listed: Seen) -> None:
        found = {self.kind: sheet.id_column(listed)} | sheet.found
        self._sheet = [(sheet.grid, uses := {at: name for name, at in found.items()})]
        self._start(sheet.grid, found, uses)
        table, grid = self.table, sheet.grid
        last, above = (sum(map(bool, grid.row(row))) for row in (-1, -min(2, len(grid))))
        if (
            len(table) > 1
            and last == 1 < above
            and loose(name := table.columns[self.kind][-1]) not in listed.of(self.kind)
        ):
            self._context.warn(
                f"{table.where(len(table) - 1)}: {name!r} is on no list and has no other cell. Delete it if it is a "
                "note."
            )

    def take_whole(self, lists: Lists, who: int) -> None:
        """The roster's own sheet holds the lists too."""
        grid = lists.reading.grid
        free = [at for at in range(len(grid.columns)) if at not in lists.uses]
        found = self._context.find(self.name, grid, LAYOUT[self.name][1], free)
        lists.uses |= {at: name for name, at in found.items()}
        self._start(grid, {self.kind: who} | found, lists.uses)

    def _start(self, grid: Grid, found: Mapping[str, int], uses: dict[int, str]) -> None:
        self.table = Table(grid.source, {name: grid.body(at) for name, at in found.items()}, grid.numbers[1:])
        for at, header in enumerate(grid.header):
            if header and at not in uses and grid.aliases[at]:
                name = header
                while name in self.table.columns or (name in STANDARD and meaning(name) in found):
                    name += " (2)"
                self.table.columns[name] = grid.body(at)
                self._offer(grid, at, grid.body(at), uses, name)

    def _offer(self, grid: Grid, at: int, texts: Sequence[str], uses: dict[int, str], extra: str | None) -> None:
        if not (self._context.literal or self._context.skips_column(grid, at)):
            self._spare.append(
                _Spare(Column(grid.header[at], texts, self.table.columns[self.kind]), grid, at, uses, extra)
            )

    def take_beside(self, lists: Lists) -> None:
        """The other columns of a sheet of lists, where each has one value for each of this side."""
        reading, grid = lists.reading, lists.reading.grid
        who = next((at for at, use in reading.uses.items() if use == self.kind), None)
        free = [at for at, text in enumerate(grid.header) if at not in lists.uses and text and not is_bookkeeping(text)]
        if who is None or not free or (reading.people and not reading.people.first_row):
            return
        names = grid.body(who)
        if self.table.open_ended and not len(self.table):
            first = {name: row for row, name in reversed(list(enumerate(names, 1))) if name}
            self.table = Table(
                grid.source, {self.kind: list(first)}, [grid.numbers[row] for row in first.values()], True
            )
        roster, stated = (
            Ids(set(self.table.columns[self.kind])),
            self._context.stated_in(self.name, grid, *LAYOUT[self.name][1]),
        )
        owners = list(map(roster.match, names))
        for at in free:
            given = {(owner, text) for owner, text in zip(owners, grid.body(at), strict=True) if owner and text}
            if len(value := dict(given)) < len(given):
                continue
            texts = [value.get(one, "") for one in self.table.columns[self.kind]]
            if standard := next(
                (name for name in stated if stated[name] == at and name not in self.table.columns), None
            ):
                self._claim(standard, _Spare(Column("", texts, ()), grid, at, lists.uses, None))
            elif reading.people and _is_a_name(grid, at, who) and not self._context.skips_column(grid, at):
                header = bracketed(grid.header[at]) or grid.header[at].replace(JOINED, "name")
                if (
                    header.casefold() not in map(str.casefold, self.table.columns)
                    and texts != self.table.columns[self.kind]
                ):
                    self.table.columns[header], lists.uses[at] = texts, _KEPT
            elif grid.aliases[at] and (reading.people or meaning(grid.header[at])):
                self._offer(grid, at, texts, lists.uses, None)

    def signs(self, standard: str) -> dict[_Spare, Sign]:
        if standard in self.table.columns or standard not in LAYOUT[self.name][1]:
            return {}
        # Beside lists stand a form's questions about anything, so there a hunch is not enough.
        found = {spare: sign_of(standard, spare.column) for spare in self._spare}
        hunches = [spare for spare in found if spare.extra is None and not _hints(standard, spare.column, found[spare])]
        return {spare: sign for spare, sign in found.items() if sign and spare not in hunches}

    def settle(self, standard: str, matters: bool) -> None:
        """Take the column that is surely this one, or ask about those that may be."""
        context, signs = self._context, self.signs(standard)
        best = max(signs.values(), default=Sign.NONE)
        rivals = [spare for spare, sign in signs.items() if sign == best or best == sign + 1 == Sign.CONTENT]
        if not rivals or not (matters or (best is Sign.NAMED and len(rivals) == 1 and rivals[0].extra)):
            return
        names, where = [spare.grid.name(spare.at) for spare in rivals], rivals[0].grid.at_header
        meant, leave = _MEANT.get(standard, f"the {standard}"), [Flag("skip", name) for name in names]
        options = [option(f"If {name!r} is", context.naming(self.name, standard, name)) for name in names]
        if best >= Sign.CONTENT and len(rivals) == 1:
            self._claim(standard, rivals[0])
            if best is Sign.CONTENT:
                context.warn(
                    f"{where}: {names[0]!r} was read as {meant}, from what it holds.", option("If it is not", *leave)
                )
        elif best is Sign.FAINT and standard == "spouse":
            context.warn(
                f"{where}: {names[0]!r} does not say who the spouse is, so it makes no couples. Add a spouse column."
            )
        elif best is Sign.FAINT:
            context.warn(f"{where}: {listing(list(map(repr, names)))} may be {meant}, but went unused.", *options[:3])
        else:
            text = (
                f"{where}: {listing(list(map(repr, names))).replace(' and ', ' or ')} may be {meant}, which would "
                "change the answer."
            )
            context.findings.asks.append(context.ask(text, *options, option("If not", *leave)))

    def _claim(self, standard: str, spare: _Spare) -> None:
        self._spare = [other for other in self._spare if other is not spare]
        self.table.columns.pop(spare.extra or "", None)
        self.table.columns[standard], spare.uses[spare.at] = spare.column.texts, standard
        self._context.unusual.add(self.name)

    def finish(self) -> None:
        columns, context = self.table.columns, self._context
        if "spouse" in columns and not context.literal:
            columns["spouse"] = _spouses(self.table)
        if "priority" in columns:
            columns["priority"] = _levels(self.table, context)
        for spare in self._spare if self.kind == "sailor" else ():
            if meaning(spare.column.header) == "capacity" and spare.column.counts not in ([], [1]):
                context.warn(
                    f"{spare.grid.at_header}: {spare.column.header!r} is not used, as a {NOUN[self.kind]} gets one "
                    "billet at "
                    "most. If it is the billets' seats, the two sides' files may be swapped."
                )
        for grid, uses in self._sheet:
            context.read_as(self.name, grid, f"the {self.name} roster", uses, usual=True)


def settle_columns(rosters: Mapping[str, Roster], joint_lists: bool) -> None:
    """A column that cannot change the answer is never asked about."""
    sailors, billets = rosters["sailor"], rosters["billet"]
    sailors.settle("spouse", True)
    couples = joint_lists or any(sailors.table.column("spouse")) or bool(sailors.signs("spouse"))
    sailors.settle("colocate", couples)
    for standard in ("capacity", "priority", "min_fill", "location"):
        billets.settle(standard, couples or standard != "location")
    for standard in ("rating", "paygrade"):
        has = {kind: standard in one.table.columns or bool(one.signs(standard)) for kind, one in rosters.items()}
        for kind, roster in rosters.items():
            roster.settle(standard, has[OTHER[kind]])
    for roster in rosters.values():
        roster.finish()


def _hints(standard: str, column: Column, sign: Sign) -> bool:
    """Whether the sign rests on more than a column's merely holding small numbers or marks."""
    return sign >= Sign.CONTENT or sign != sign_of(standard, column._replace(header="?")) or standard == "spouse"


def _is_a_name(grid: Grid, at: int, who: int) -> bool:
    header, texts = grid.header[at], set(grid.body(at)) - {"", "anonymous"}
    if not grid.aliases[at] or is_part_of_a_name(header):
        joined = JOINED in grid.header
        return bool(texts) and (header == JOINED and bool(grid.aliases[who]) if joined else True)
    worded = singulars(bracketed(header) or header) & {"name", "email", "mail", "username"}
    return bool(texts and worded and (faint_kind(header) or all("@" in text for text in texts)))


def _spouses(table: Table) -> Sequence[str]:
    """As ids, where they are given as a code for each couple, or as in another of the roster's columns."""
    ids, texts = table.columns["sailor"], table.columns["spouse"]
    named = {text for text in set(texts) if not cells.is_unranked(text)}
    if are_couple_codes(texts):
        pairs = defaultdict(list)
        for one, code in zip(ids, texts, strict=True):
            pairs[code].append(one)
        return [
            pairs[code][pairs[code][0] == one] if len(pairs[code]) == 2 and code in named else ""
            for one, code in zip(ids, texts, strict=True)
        ]
    for other in _others(table) if named and named.isdisjoint(ids) else ():
        if named <= set(other) and len(set(other)) == len(other):
            by_other = dict(zip(other, ids, strict=True))
            return [by_other[text] if text in named else "" for text in texts]
    return texts


def _others(table: Table) -> Iterator[Sequence[str]]:
    return (texts for name, texts in table.columns.items() if name not in STANDARD)


def _levels(table: Table, context: Context) -> Sequence[str]:
    texts = table.columns["priority"]
    level = {text: context.answer(text) or text for text in sorted(set(texts))}
    words = [text for text in level if cells.LEVEL_WORDS.get(level[text].casefold())]
    if words:
        words.sort(key=cells.priority)
        said = listing([f"{text!r} as level {cells.priority(text)}" for text in words])
        regular = option(f"If {words[-1]!r} is a regular billet", Flag("answer", "0", words[-1]))
        context.warn(
            f"{table.source}: read {said}, so all of those must be filled.",
            *[regular] * (words[-1].casefold() != "high"),
        )
    if unknown := _unknown_words(level):
        text = (
            f"{table.where(texts.index(unknown[0]))}: the priority {unknown[0]!r} is not a level. Give 1 for the most "
            "urgent, 2 for the next, or 0 for none."
        )
        context.findings.asks.append(
            context.ask(text, option("For level 1", *(Flag("answer", "1", word) for word in unknown)))
        )
    return ["" if text in unknown else level[text] for text in texts]


def _unknown_words(level: Mapping[str, str]) -> list[str]:
    found = [
        text for text in level if level[text] == text and text[:1].isalpha() and not cells.parses(cells.priority, text)
    ]
    return found if len(found) <= len(cells.LEVEL_WORDS) else []
