"""What the readers of one market share: the user's flags, the ids seen so far, and what there is to say."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from milp_match.errors import InputError
from milp_match.io.containers.grid import Grid
from milp_match.io.table import Findings
from milp_match.io.terms.headers import Columns
from milp_match.io.terms.ids import loose
from milp_match.words import listing

SHAPES = ("long", "row-per-person", "column-per-person", "sailors-in-rows", "billets-in-rows")
OTHER = {"sailor": "billet", "billet": "sailor"}


@dataclass
class Context:
    columns: Columns = field(default_factory=lambda: Columns({}))
    shapes: Mapping[str, str] = field(default_factory=dict)
    scores: bool = False
    encoding: str | None = None
    findings: Findings = field(default_factory=Findings)
    readings: dict[str, str] = field(default_factory=dict)
    unusual: bool = False
    marks: dict[str, tuple[str, list[str]]] = field(default_factory=dict)
    """For each kind of id, the file in which cells such as NA were read as no choice, and those cells."""
    _seen: dict[str, set[str]] = field(default_factory=lambda: {"sailor": set(), "billet": set()})
    _unread: dict[str, list[Iterable[str]]] = field(default_factory=lambda: {"sailor": [], "billet": []})

    def __post_init__(self) -> None:
        for table, text in self.shapes.items():
            said = self.said(table)
            too_many = len(said & set(SHAPES)) > 1 or said >= {"ranks", "scores"}
            if table not in ("sailor_prefs", "billet_prefs") or too_many or not said <= {*SHAPES, "ranks", "scores"}:
                raise InputError(
                    f"--shape {table}={text} will not do. Give sailor_prefs= or billet_prefs=, then one of "
                    f"{', '.join(SHAPES)}; or ranks or scores; or both, with a comma."
                )

    def said(self, table: str) -> set[str]:
        """The user's words on how to read a table."""
        return {word.strip() for word in self.shapes[table].split(",")} if table in self.shapes else set()

    def holds_scores(self, table: str, otherwise: bool) -> bool:
        """The user's word on one table overrules what its numbers would be taken for."""
        return "scores" in self.said(table) or (otherwise and "ranks" not in self.said(table))

    def note(self, kind: str, ids: Iterable[str]) -> None:
        self._unread[kind].append(ids)  # Clean files never need them, so they are gathered only on demand.

    def known(self, kind: str) -> set[str]:
        while self._unread[kind]:
            self._seen[kind] |= set(map(loose, set(self._unread[kind].pop()))) - {""}
        return self._seen[kind]

    def overlap(self, kind: str, ids: Iterable[str]) -> float:
        """The share of these ids that are known as that kind."""
        distinct = set(map(loose, set(ids))) - {""}
        return len(distinct & self.known(kind)) / len(distinct) if distinct else 0.0

    def read_as(
        self, table: str, grid: Grid, how: str, found: Mapping[str, int] | None = None, usual: bool = False
    ) -> None:
        renamed = [f"{grid.header[at]!r} as {name}" for name, at in (found or {}).items() if grid.header[at] != name]
        details = [how, *([listing(renamed, 12)] if renamed else []), *grid.remarks]
        self.readings[table] = f"{grid.source}: {'; '.join(details)}"
        self.unusual |= not usual or len(details) > 1
