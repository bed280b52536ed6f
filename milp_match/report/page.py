"""The report: one HTML file that needs nothing else. The page's script does the choosing and searching."""

from __future__ import annotations

from collections import deque
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment
from markupsafe import Markup

from milp_match.arrays import NONE, Ints, pick
from milp_match.display.notebook import as_html
from milp_match.errors import InputError
from milp_match.io.writing.atomic import ensure_writable, write_text
from milp_match.market import Market
from milp_match.results.assignment import Assignment, details
from milp_match.results.comparison import Comparison, method_name
from milp_match.results.revision import Revision
from milp_match.results.what_if import WhatIf
from milp_match.words import count, share


def write_report(found: Comparison | WhatIf | Revision, target: str | PathLike[str], *, title: str = "") -> None:
    """Write a comparison, a what-if or a revision as a self-contained HTML page."""
    ensure_writable(Path(target), suffixes=(".html", ".htm"))
    if not isinstance(found, Comparison | WhatIf | Revision):
        raise InputError(f"A report is made from compare(), what_if() or revise(), not from a {type(found).__name__}.")
    content = (
        _comparison(found)
        if isinstance(found, Comparison)
        else _what_if(found)
        if isinstance(found, WhatIf)
        else _revision(found)
    )
    assets = {name: (files(__package__) / f"page.{name}").read_text("utf-8") for name in ("html", "css", "js")}
    page = Environment(autoescape=True).from_string(assets["html"])
    write_text(Path(target), page.generate(content, title=title, css=Markup(assets["css"]), js=Markup(assets["js"])))


def _comparison(found: Comparison) -> dict[str, Any]:
    states, methods = _States(found.market), found.distinct_methods()
    for name, result in methods.items():
        states.add(result, method_name(name, result), "method" if result.goal else "classic", result.proved)
    for point in found.frontier:
        states.add(point.result, f"Frontier, {point.assigned:,} placed", "point", point.proved, point.counted_bound)
    return {
        "kind": "compare",
        "market": found.market,
        "headline": found.headline,
        "shortfall": found.results["stable"].shortfall,
        "notes": found.remarks(),
        "table": Markup(as_html([found.grid()])),
        "frontier": Markup(as_html([found.frontier.grid(bars=False)._replace(title="")])),
        "data": states.data(list(methods).index("stable"), list(methods).index("max-fill")),
    }


def _what_if(found: WhatIf) -> dict[str, Any]:
    states = _States(found.baseline.market)
    states.add(
        found.baseline,
        *(("Baseline", "method") if found.baseline.goal else ("Published", "classic")),
        found.baseline.proved,
    )
    for one in found.scenarios:
        if one.result is not None:
            states.add(one.result, one.name, "scenario", one.proved)
    return {
        "kind": "what-if",
        "market": found.baseline.market,
        "headline": found.headline,
        "shortfall": found.baseline.shortfall,
        "notes": found.remarks(),
        "table": Markup(as_html([found.grid()])),
        "data": states.data(0, min(1, len(states.states) - 1)),
    }


def _revision(found: Revision) -> dict[str, Any]:
    states = _States(found.market)
    for step in found.steps:
        states.add(
            step.result, count(step.moves, "move"), "method" if step is found.steps[0] else "scenario", step.proved
        )
    return {
        "kind": "revise",
        "market": found.market,
        "headline": found.headline,
        "notes": [*found.notes, *found.remarks()],
        "table": Markup(as_html([found.grid()._replace(title=""), *found.changes_grid(None)])),
        "data": states.data(0, min(1, len(states.states) - 1)),
    }


class _States:
    """Assignments for the page. A frontier has thousands, so each is stored as its difference from a similar one."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.states: list[dict[str, Any]] = []
        self._recent: deque[tuple[int, Ints, Ints]] = deque(maxlen=10)
        self._seats: dict[tuple[int, ...], int] = {(NONE, 0, 0, 0): 0}
        self._entries: dict[tuple[int, ...], int] = {}
        self._code_of_option = np.full(market.instance.options, NONE)

    def add(self, found: Assignment, label: str, kind: str, proved: bool, bound: int | None = None) -> None:
        seats, entries = self._seats_of(found), self._entries_of(found)
        blank = NONE, np.zeros_like(seats), entries[:0]
        parent, old_seats, old_entries = min((*self._recent, blank), key=lambda state: (state[1] != seats).sum())
        changed = np.flatnonzero((old_seats != seats).any(axis=1))
        codes = [self._seats.setdefault(seat, len(self._seats)) for seat in map(tuple, seats[changed].tolist())]
        edits = zip(self.market.billets, found.market.billets, strict=True) if found.market is not self.market else ()
        self._recent.append((len(self.states), seats, entries))
        self.states.append(
            {"label": label, "kind": kind, "proved": proved, "bound": bound, "parent": parent}
            | {name: getattr(found, name) for name in ("sailors", "assigned", "priority_filled", "priority_required")}
            | {
                "blocking": found.counted,
                "fill": share(found.assigned, found.sailors),
                "who": changed.tolist(),
                "seat": codes,
                "toggled": np.setxor1d(old_entries, entries).tolist(),
            }
            | {"edits": {at: [new.priority, new.required] for at, (old, new) in enumerate(edits) if old != new}}
        )

    def _positions(self, found: Assignment) -> Ints:
        if len(found.market.sailors) == len(self.market.sailors):
            return np.arange(found.sailors)
        return np.array([self.market.sailor_index[sailor.id] for sailor in found.market.sailors])

    def _seats_of(self, found: Assignment) -> Ints:
        """For each Sailor: billet + 1 (0 unassigned, -1 withdrawn), both ranks, and whether directed."""
        market, at = self.market, self._positions(found)
        seats = np.zeros((len(market.sailors), 4), dtype=np.int64)
        seats[:, 0] = NONE
        rank = pick(found.market.instance.rank, found.choice, 0)[found.market.applicant]
        seats[at] = np.column_stack([found.billet_of + 1, rank, found.billet_rank, found.is_directed])
        if found.market.sailor_lists is not market.sailor_lists:
            # Edits close the gaps in lists; gains and losses are told by the ranks as first submitted.
            original = market.instance.placing(pick(seats[:, 0].clip(min=0) - 1, market.members))
            first = pick(market.instance.rank, original, 0)[market.applicant]
            seats[:, 1] = np.where((first > 0) & (seats[:, 0] >= 0), first, seats[:, 1])
        return seats

    def _entries_of(self, found: Assignment) -> Ints:
        instance, options = found.market.instance, found.blocking_options
        codes = self._code_of_option if found.market is self.market else np.full(instance.options, NONE)
        new = options[codes[options] == NONE]
        rows = np.hstack([pick(self._positions(found), instance.members[instance.owner[new]]), instance.billet[new]])
        codes[new] = [self._entries.setdefault(row, len(self._entries)) for row in map(tuple, rows.tolist())]
        return codes[options]

    def data(self, reference: int, selected: int) -> dict[str, Any]:
        market = self.market
        header, rows = Assignment(market, market.instance.nobody()).table()
        own = slice(4 + market.extend_lists, 4 + market.extend_lists + len(market.sailor_columns))
        return {
            "sailors": [sailor.id for sailor in market.sailors],
            "partner": market.partner.tolist(),
            "columns": header[own] + header[own.stop :][: len(market.billet_columns)],
            "sailorDetails": [row[own] for row in rows],
            "billets": [[billet.id, billet.priority, billet.required] for billet in market.billets],
            "billetDetails": [details(billet, market.billet_columns) for billet in market.billets],
            "measure": market.measure._asdict(),
            "seats": list(self._seats),
            "entries": list(self._entries),
            "states": self.states,
            "reference": reference,
            "selected": selected,
        }
