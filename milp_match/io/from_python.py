"""A market from plain dicts, or from pandas DataFrames."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from milp_match.io.assembly.assemble import assemble
from milp_match.io.containers.objects import frame_table, object_table
from milp_match.io.table import LAYOUT, Findings
from milp_match.market import Market

if TYPE_CHECKING:
    import pandas as pd


def market_from_frames(
    sailor_prefs: pd.DataFrame | None = None,
    billet_prefs: pd.DataFrame | None = None,
    *,
    sailors: pd.DataFrame | None = None,
    billets: pd.DataFrame | None = None,
    couple_prefs: pd.DataFrame | None = None,
    grade_latitude: int = 1,
) -> Market:
    """A market from DataFrames that are laid out like the files."""
    given = dict(zip(LAYOUT, (sailors, billets, sailor_prefs, billet_prefs, couple_prefs), strict=True))
    tables = {name: frame_table(name, frame) for name, frame in given.items() if frame is not None}
    return assemble(tables, Findings(), grade_latitude)


def market_from_dicts(
    sailor_prefs: Mapping[Any, Any],
    billet_prefs: Mapping[Any, Any] | None = None,
    *,
    sailors: Mapping[Any, Any] | Iterable[Any] | None = None,
    billets: Mapping[Any, Any] | Iterable[Any] | None = None,
    couple_prefs: Mapping[Any, Any] | None = None,
    grade_latitude: int = 1,
) -> Market:
    """A market from plain lists, best first, with a nested list for a tie: ``{"ann": ["x", ["y", "z"]]}``.

    ``billets`` maps each id to its capacity, or to a dict of the roster's columns; so does ``sailors``, to columns.
    ``couple_prefs`` maps a pair of Sailors to a list of billet pairs, with None for a partner left unassigned.
    """
    given = dict(zip(LAYOUT, (sailors, billets, sailor_prefs, billet_prefs, couple_prefs), strict=True))
    tables = {name: object_table(name, value, name) for name, value in given.items() if value is not None}
    return assemble(tables, Findings(), grade_latitude)
