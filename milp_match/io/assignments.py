"""An assignment from a file, a DataFrame or a mapping."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from milp_match.arrays import NONE, Ints
from milp_match.errors import InputError
from milp_match.io.cells import as_text
from milp_match.io.objects import frame_table
from milp_match.io.read import read_table
from milp_match.io.table import Findings, Table
from milp_match.market import Market
from milp_match.words import count, listing


def read_placements(market: Market, source: Any) -> tuple[Ints, tuple[str, ...]]:
    """Each Sailor's billet, by position, and any warnings."""
    if isinstance(source, str | PathLike):
        table = read_table(Path(source), "assignment")
    elif isinstance(source, Mapping):
        columns = {"sailor": list(map(as_text, source)), "billet": list(map(as_text, source.values()))}
        table = Table("assignment", dict(columns), [f"[{key!r}]" for key in source])
    else:
        table = frame_table("assignment", source)
    if not {"sailor", "billet"} <= table.columns.keys():
        raise InputError(f"{table.source}, header row: an assignment needs the columns sailor and billet. Rename them.")

    findings, billet_of, seen = Findings(), np.full(len(market.sailors), NONE), dict[str, int]()
    for at, (sailor, billet) in enumerate(zip(table.columns["sailor"], table.columns["billet"], strict=True)):
        if sailor not in market.sailor_index:
            findings.fault(table, at, f"Sailor {sailor!r} is not in the market. Correct the id.")
        elif billet and billet not in market.billet_index:
            findings.fault(table, at, f"billet {billet!r} is not in the market. Correct the id, or leave it blank.")
        elif seen.setdefault(sailor, at) != at:
            findings.fault(table, at, f"Sailor {sailor!r} is already in {table.where(seen[sailor])}. Keep one row.")
        elif billet:
            billet_of[market.sailor_index[sailor]] = market.billet_index[billet]
    findings.raise_faults()
    missing = [sailor.id for sailor in market.sailors if sailor.id not in seen]
    note = f"{table.source} has no row for {count(len(missing), 'Sailor')} ({listing(missing)}), taken as unassigned."
    return billet_of, (note,) if missing else ()
