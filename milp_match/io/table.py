"""A table of text that remembers where each row came from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from milp_match.errors import InputError

# For each table: the columns that it must have, and those that it may have.
LAYOUT: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "sailors": (("sailor",), ("spouse", "colocate", "rating", "paygrade")),
    "billets": (("billet",), ("capacity", "priority", "min_fill", "location", "rating", "paygrade")),
    "sailor_prefs": (("sailor", "billet", "rank"), ()),
    "billet_prefs": (("billet", "sailor", "rank"), ()),
    "couple_prefs": (("sailor_a", "sailor_b", "billet_a", "billet_b", "rank"), ()),
}


@dataclass
class Table:
    """Columns of trimmed text. ``rows`` labels each row for messages: its number in a file, or a key."""

    source: str
    columns: dict[str, Sequence[str]]
    rows: Sequence[int | str]
    open_ended: bool = False
    """For a roster: the lists may name others too."""

    numbered: bool = False
    """For lists from JSON: the user gave the numbers, which could then be scores."""

    @classmethod
    def blank(cls, name: str) -> Table:
        return cls(name, {column: [] for column in LAYOUT[name][0]}, [], open_ended=True)

    def __len__(self) -> int:
        return len(self.rows)

    def where(self, at: int) -> str:
        row = self.rows[at]
        return f"{self.source}, row {row}" if isinstance(row, int) else f"{self.source}{row}"

    def column(self, name: str) -> Sequence[str]:
        """An optional column; all blank where it is absent."""
        return self.columns[name] if name in self.columns else [""] * len(self)


@dataclass
class Findings:
    """Faults and warnings, gathered so that the user sees them all at once."""

    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def fault(self, table: Table, at: int, message: str) -> None:
        self.faults.append(f"{table.where(at)}: {message}")

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError(dict.fromkeys(self.faults))
