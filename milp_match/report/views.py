"""Each kind of result as blocks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import singledispatch

import numpy as np

from milp_match.display.blocks import Block, Grid, Lines, Paragraph, lines
from milp_match.report import sentences
from milp_match.report.what_if import explanation_view, what_if_view
from milp_match.results.assignment import Assignment
from milp_match.results.check import Check
from milp_match.results.comparison import Comparison
from milp_match.results.cross_check import AGREED, DISAGREED, INCONCLUSIVE, NOT_APPLICABLE, CrossCheck
from milp_match.results.enumeration import Enumeration
from milp_match.results.explanation import Explanation
from milp_match.results.frontier import Frontier, cost_per_sailor
from milp_match.results.result import Result
from milp_match.results.what_if import WhatIf
from milp_match.words import count, listing, share

_ROWS, _POINTS, _BAR = 120, 36, 24
_METHOD_NAMES = {
    "deferred-acceptance": "Deferred\nacceptance",
    "two-phase": "Two-phase",
    "stable-ignoring-priority": "Stable, no\nmust-fill",
    "stable": "Stable",
    "max-fill": "Max-fill",
}


@singledispatch
def view(result: object) -> list[Block]:
    raise TypeError(f"no view of {type(result).__name__}")


@view.register
def _assignment(found: Assignment) -> list[Block]:
    return [Paragraph(sentences.assignment_headline(found), True), *_details(found)]


@view.register
def _result(result: Result) -> list[Block]:
    opening = [*lines(result.shortfall), Paragraph(sentences.result_headline(result), True), *lines(result.notes)]
    return opening + _details(result)


@view.register
def _frontier(frontier: Frontier) -> list[Block]:
    headline = Paragraph(sentences.frontier_headline(frontier), True)
    return [*lines(frontier.shortfall), headline, *lines(frontier.notes), frontier_grid(frontier)]


@view.register
def _comparison(comparison: Comparison) -> list[Block]:
    return [
        *lines(comparison.results["stable"].shortfall),
        Paragraph(comparison.headline, True),
        methods_grid(comparison),
        *lines(comparison_notes(comparison)),
        frontier_grid(comparison.frontier),
    ]


@view.register
def _check(check: Check) -> list[Block]:
    if check.result is None:
        return [
            Paragraph(f"This assignment is not valid: {count(len(check.faults), 'fault')}.", True),
            Lines(check.faults),
        ]
    found = check.result
    headline = Paragraph(f"Valid. {sentences.assignment_headline(found)}", True)
    short = [row[0] for row in found.unfilled_table()[1] if row[-1]]
    unmet = [f"Must-fill is not met at {listing(list(map(str, short)), 20)}."] * bool(short)
    return [*lines(unmet), headline, figures_grid({"": found}), *_blocking_grid(found, 1_000, "--json lists them all.")]


@view.register
def _enumeration(found: Enumeration) -> list[Block]:
    number = count(len(found), "stable assignment")
    if found.complete:
        headline = f"This market has exactly {number}." if len(found) else "This market has no stable assignment."
    elif len(found) == found.limit:
        headline = f"Listed {number}, which is the limit. The list is not known to be complete."
    else:
        headline = f"Found {number} before the search was stopped. The list is not known to be complete."
    if not len(found):
        return [Paragraph(headline, True)]
    shown, market = found.assignments[:5], found.market
    figures = figures_grid({str(at): one for at, one in enumerate(shown, 1)})
    cut = f"The first {len(shown)}; --json lists them all." if len(found) > len(shown) else ""
    placed = np.array([one.billet_of for one in shown])
    differ = np.flatnonzero((placed != placed[0]).any(axis=0) | (len(shown) == 1)).tolist()
    rows = [(market.sailors[s].id, *(placement(one, s) for one in shown)) for s in differ[:_ROWS]]
    more = f"The first {_ROWS} of {len(differ):,} Sailors." if len(differ) > _ROWS else ""
    table = Grid(
        "Where they differ" if len(shown) > 1 else "Assignment", ["Sailor", *figures.header[1:]], rows, (), more
    )
    return [Paragraph(headline, True), figures._replace(footnote=cut), table]


@view.register
def _cross_check(found: CrossCheck) -> list[Block]:
    outcomes = Counter(check.outcome for check in found.checks)
    words = {DISAGREED: "disagreed", AGREED: "agreed", INCONCLUSIVE: "inconclusive", NOT_APPLICABLE: "did not apply"}
    totals = ", ".join(f"{outcomes[outcome]} {word}" for outcome, word in words.items() if outcomes[outcome])
    against = listing([check.name for check in found.checks if check.outcome == DISAGREED], 20)
    headline = f"No check disagrees: {totals}." if found.agree else f"The methods disagree, in {against}: {totals}."
    rows = [(check.name, words[check.outcome], check.detail) for check in found.checks]
    return [Paragraph(headline, True), Grid("", ["Check", "Outcome", "Detail"], rows)]


def placement(found: Assignment, sailor: int) -> str:
    return (found.market.billet_id(found.billet_of[sailor]) or "-") + " (directed)" * bool(found.is_directed[sailor])


view.register(WhatIf, what_if_view)
view.register(Explanation, explanation_view)


def method_name(name: str, result: Result, line_break: str = " ") -> str:
    """The stable goal's answer is not called stable where it is not."""
    return ("Stable\ngoal" if name == "stable" and result.blocking else _METHOD_NAMES[name]).replace("\n", line_break)


def comparison_notes(comparison: Comparison) -> list[str]:
    notes = [
        f"{method_name(name, result)}: {note}"
        for name, result in distinct_methods(comparison).items()
        for note in result.notes
    ]
    return [*notes, *(f"Frontier: {note}" for note in comparison.frontier.notes)]


def distinct_methods(comparison: Comparison) -> dict[str, Result]:
    """Without must-fill, ignoring it changes nothing."""
    matters = comparison.results["stable"].priority_required and not comparison.ignore_priority
    return {name: r for name, r in comparison.results.items() if matters or name != "stable-ignoring-priority"}


def methods_grid(comparison: Comparison) -> Grid:
    return figures_grid(
        {method_name(name, result, "\n"): result for name, result in distinct_methods(comparison).items()}
    )


def figures_grid(columns: Mapping[str, Assignment]) -> Grid:
    first = next(iter(columns.values()))
    couples = len(first.market.couples)
    figures: list[tuple[str, object, Callable[[Assignment], object]]] = [
        ("Assigned", True, lambda a: a.assigned),
        ("Fill rate", True, lambda a: share(a.assigned, a.sailors)),
        ("Priority seats", first.priority_required, lambda a: f"{a.priority_filled:,}/{a.priority_required:,}"),
        ("Blocking pairs", True, lambda a: a.blocking),
        ("Sailors affected", True, lambda a: a.sailors_affected),
        ("First choices", True, lambda a: a.first_choices),
        ("Sailors' mean rank", True, lambda a: a.mean_sailor_rank and f"{a.mean_sailor_rank:.2f}"),
        ("Billets' mean rank", True, lambda a: a.mean_billet_rank and f"{a.mean_billet_rank:.2f}"),
        ("Couples placed", couples, lambda a: f"{a.couples_placed:,}/{couples:,}"),
        ("Directed", first.market.extend_lists, lambda a: len(a.directed)),
        ("Proved optimal", any(map(_proof, columns.values())), lambda a: _proof(a) or "-"),
    ]
    rows = [(label, *map(figure, columns.values())) for label, applies, figure in figures if applies]
    return Grid("", ["", *columns], rows, range(1, len(columns) + 1))


def summary_rows(found: Assignment) -> list[Sequence[object]]:
    """The first sheet of a workbook."""
    if isinstance(found, Result):
        headline, notes = sentences.result_headline(found), found.warnings
    else:
        headline, notes = sentences.assignment_headline(found), found.market.warnings
    opening = [("Item", "Value"), ("Answer", headline), ("Market", found.market.summary())]
    return [*opening, *figures_grid({"": found}).rows, *(("Note", note) for note in notes)]


def _proof(found: Assignment) -> str:
    return ("yes" if found.proved else "no") if isinstance(found, Result) and found.goal else ""


def frontier_grid(frontier: Frontier, bars: bool = True) -> Grid:
    points, sailors = frontier.points, len(frontier.market.sailors)
    shown = points
    if len(points) > _POINTS:
        shown = tuple(points[at] for at in np.unique(np.linspace(0, len(points) - 1, 20).round().astype(int)))
    rows = []
    for before, point in zip((None, *shown), shown, strict=False):
        cost = cost_per_sailor(before, point)
        proof = "yes" if point.proved else f"no, at least {point.blocking_bound:,}"
        bar = "#" * -(-point.blocking * min(_BAR, points[-1].blocking) // max(points[-1].blocking, 1))
        rows.append(
            (point.assigned, share(point.assigned, sailors), point.blocking, cost and f"+{cost:.3g}", proof, bar * bars)
        )
    header = ["Assigned", "Fill rate", "Blocking", "Per Sailor", "Proved", ""]
    cut = f"{len(shown)} of {len(points):,} points; --json lists them all." if shown is not points else ""
    doubt = "" if frontier.proved else "Between points that are not proved, the cost is only an estimate. "
    return Grid("What each further Sailor costs", header, rows, range(4), (doubt + cut).strip())


def _details(found: Assignment) -> list[Block]:
    header, rows = found.table(np.arange(found.sailors if found.sailors <= _ROWS else 20))
    cut = (
        f"The first {len(rows)} of {found.sailors:,} Sailors; --out FILE writes them all."
        if len(rows) < found.sailors
        else ""
    )
    table = Grid("Assignment", header, [(row[0], row[1] or "-", *row[2:]) for row in rows], (2, 3), cut)
    return [figures_grid({"": found}), *_blocking_grid(found, 20, "`check` lists them all."), table]


def _blocking_grid(found: Assignment, most: int, hint: str) -> list[Block]:
    if not found.blocking:
        return []
    rows = [(*row[:3], row[3] or "nobody") for row in found.blocking_table(most)[1]]
    cut = f"The first {most:,} of {found.blocking:,}; {hint}" if found.blocking > most else ""
    return [Grid("Blocking pairs", ["Applicant", "Prefers", "Has", "Would displace"], rows, (), cut)]
