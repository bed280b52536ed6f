"""Scenarios and explanations as blocks."""

from __future__ import annotations

from milp_match.display.blocks import Block, Grid, Paragraph, lines
from milp_match.report.sentences import pairs, placed
from milp_match.results.assignment import joined
from milp_match.results.explanation import Explanation
from milp_match.results.result import Result
from milp_match.results.what_if import Price, ScenarioResult, WhatIf
from milp_match.words import count

_MOVES, _REASONS = 40, 60


def what_if_headline(found: WhatIf) -> str:
    base = found.baseline
    opening = (
        f"The baseline places {placed(base)}, with {pairs(base.blocking)}{'' if base.proved else ' (not proved)'}."
    )
    if not found.each_priority:
        return f"{opening} {_effect(found.scenarios[0])}" if len(found.scenarios) == 1 else opening
    prices = [one.price for one in found.scenarios if one.price]
    if not prices:
        return f"{opening} There are no priority billets to price."
    dear = [price for price in prices if price.blocking or price.assigned]
    unknown = sum(not price.proved for price in prices if price not in dear)
    tally = f"Of {count(len(prices), 'priority billet')}, {count(len(dear), 'has', 'have')} a price"
    tally += f"{',' if unknown else ' and'} {count(len(prices) - len(dear) - unknown, 'costs', 'cost')} nothing"
    tally += f", and {count(unknown, 'is', 'are')} not proved either way." if unknown else "."
    dearest = f" Releasing {dear[0].billet} gives {_regained(dear[0])}." if dear else ""
    return f"{opening} {tally}{dearest}"


def _regained(price: Price) -> str:
    parts = []
    if price.blocking:
        parts.append(f"{pairs(abs(price.blocking))} {'fewer' if price.blocking > 0 else 'more'}")
    if price.assigned:
        parts.append(f"{count(abs(price.assigned), 'Sailor')} {'more' if price.assigned > 0 else 'fewer'} placed")
    return " and ".join(parts)


def _effect(one: ScenarioResult) -> str:
    if one.result is None:
        return "The scenario has no answer."
    moves = f"moves {count(len(one.moves), 'Sailor')}" if one.moves else "moves nobody"
    doubt = "" if one.proved else " That is the best found, so the difference may not be the scenario's doing."
    short = one.result.priority_required - one.result.priority_filled
    unmet = f"leaves {count(short, 'must-fill seat')} empty; it " * bool(one.result.shortfall)
    return f"The scenario {unmet}places {one.result.assigned:,}, with {pairs(one.result.blocking)}, and {moves}.{doubt}"


def scenarios_grid(found: WhatIf) -> Grid:
    base = found.baseline
    if found.each_priority:
        rows: list[tuple[object, ...]] = []
        for one in found.scenarios:
            assert one.price is not None
            billet = base.market.billets[base.market.billet_index[one.price.billet]]
            gains = ("not proved" if gain is None else f"{gain:+,}" if gain else "0" for gain in one.price[1:])
            rows.append((billet.id, billet.priority, billet.required, *gains, len(one.moves) if one.proved else None))
        header = ["Billet", "Level", "Seats", "Blocking\nsaved", "Sailors\ngained", "Moves"]
        return Grid("The price of each priority billet: what releasing it alone regains", header, rows, range(1, 6))

    def figures(result: Result, proved: bool) -> list[object]:
        changes = (result.assigned - base.assigned, result.blocking - base.blocking)
        shown = [
            f"{n:,} ({change:+,})" if change else n
            for n, change in zip((result.assigned, result.blocking), changes, strict=True)
        ]
        return [*shown, f"{result.priority_filled:,}/{result.priority_required:,}", "yes" if proved else "no"]

    rows = [("Baseline", *figures(base, base.proved), None)]
    for one in found.scenarios:
        failed = ("no answer", None, None, None, None)
        rows.append((one.name, *(failed if one.result is None else (*figures(one.result, one.proved), len(one.moves)))))
    return Grid("", ["Scenario", "Assigned", "Blocking", "Priority seats", "Proved", "Moves"], rows, range(1, 6))


def scenario_notes(found: WhatIf) -> list[str]:
    notes = [f"Baseline: {note}" for note in found.baseline.notes]
    for one in found.scenarios:
        if one.result is None:
            notes.append(f"{one.name}: {one.error}")
        elif not found.each_priority:
            said = (*found.baseline.shortfall, *found.baseline.notes)
            notes += [f"{one.name}: {note}" for note in (*one.result.shortfall, *one.result.notes) if note not in said]
    return notes


def what_if_view(found: WhatIf) -> list[Block]:
    blocks = [*lines(found.baseline.shortfall), Paragraph(what_if_headline(found), True)]
    blocks += [scenarios_grid(found)] * bool(found.scenarios) + lines(scenario_notes(found))
    for one in () if found.each_priority else found.scenarios:
        if one.moves and one.result:
            directed = set(one.result.directed)
            rows = [
                (s, old or "-", (new or "-") + " (directed)" * (s in directed)) for s, old, new in one.moves[:_MOVES]
            ]
            cut = f"The first {_MOVES} of {len(one.moves):,}; --json lists them all." * (len(one.moves) > _MOVES)
            blocks.append(Grid(f"Who moves: {one.name}", ["Sailor", "From", "To"], rows, (), cut))
    return blocks


def explanation_view(found: Explanation) -> list[Block]:
    if not found.reasons:
        return [Paragraph(found.headline, True)]
    of_sailor = found.subject == "sailor"
    rows = [(r.rank, joined(r.billets if of_sailor else r.sailors), r.text) for r in found.reasons[:_REASONS]]
    cut = f"The first {_REASONS} of {len(found.reasons):,}; --json lists them all." * (len(found.reasons) > _REASONS)
    header = ["Rank", "Better option" if of_sailor else "Sailor", "Why not"]
    return [Paragraph(found.headline, True), Grid("", header, rows, (0,), cut)]
