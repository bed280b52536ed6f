"""An assignment from a file, a DataFrame or a mapping."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from milp_match.arrays import NONE, Ints
from milp_match.errors import InputError
from milp_match.io.containers.frames import frame_table
from milp_match.io.plain_table import read_table
from milp_match.io.table import Findings, Table
from milp_match.io.terms.cells import as_text, is_unranked
from milp_match.io.terms.ids import Ids
from milp_match.market import Market
from milp_match.words import count, listing


def read_placements(market: Market, source: Any) -> tuple[Ints, tuple[str, ...]]:
    """Each Sailor's billet, by position, and any warnings."""
    notes: list[str] = []
    if isinstance(source, str | PathLike):
        table, notes = read_table(Path(source), "assignment")
    elif isinstance(source, Mapping):
        columns = {"sailor": list(map(as_text, source)), "billet": list(map(as_text, source.values()))}
        table = Table("assignment", dict(columns), [f"[{key!r}]" for key in source])
    else:
        table = frame_table("assignment", source)
    if not {"sailor", "billet"} <= table.columns.keys():
        raise InputError(f"{table.source}, header row: an assignment needs the columns sailor and billet. Rename them.")

    findings, billet_of, seen = Findings(), np.full(len(market.sailors), NONE), dict[str, int]()
    sailors, billets = Ids(market.sailor_index), Ids(market.billet_index)
    for at, (who, where) in enumerate(zip(table.columns["sailor"], table.columns["billet"], strict=True)):
        sailor, billet = sailors.match(who), billets.match(where)
        if sailor is None:
            findings.fault(table, at, f"Sailor {who!r} is not in the market.{sailors.hint(who) or ' Correct the id.'}")
        elif billet is None and not is_unranked(where):
            cure = billets.hint(where) or " Correct the id, or leave it blank."
            findings.fault(table, at, f"billet {where!r} is not in the market.{cure}")
        elif seen.setdefault(sailor, at) != at:
            findings.fault(table, at, f"Sailor {sailor!r} is already in {table.where(seen[sailor])}. Keep one row.")
        elif billet is not None:
            billet_of[market.sailor_index[sailor]] = market.billet_index[billet]
    findings.raise_faults()
    if missing := [sailor.id for sailor in market.sailors if sailor.id not in seen]:
        notes.append(
            f"{table.source} has no row for {count(len(missing), 'Sailor')} ({listing(missing)}), taken as unassigned."
        )
    return billet_of, tuple(notes)
