"""The price of each priority billet: what is regained if it alone is released."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from milp_match.analysis.shortfall import explain_shortfall
from milp_match.analysis.what_if.task import Task, recounted
from milp_match.clock import Clock
from milp_match.market.scenario import Scenario
from milp_match.results.result import Result
from milp_match.results.what_if import Price, ScenarioResult


def surely_free(baseline: Result, task: Task, clock: Clock) -> set[str]:
    """Priority billets that are proved to cost nothing, without a solve for each.

    Take billets that the baseline fills as far as they can be. If releasing them all gains nothing, releasing one
    gains nothing. If it does gain, set aside those that the better answer leaves short, and try the rest.
    """
    market, instance = baseline.market, baseline.market.instance
    possible = np.minimum(instance.required, np.bincount(instance.claims.billet, minlength=instance.billets))
    group = np.flatnonzero((instance.required > 0) & (baseline.load >= possible))
    while baseline.proved and len(group) > 1 and not clock.expired:
        clock.report(f"what-if: testing {len(group):,} priority billets together")
        names = [market.billets[billet].id for billet in group]
        result = replace(task, scenario=Scenario("all", priority=dict.fromkeys(names, 0))).solve(clock).result
        if result.proved and np.array_equal(result.billet_of, baseline.billet_of):
            return set(names)
        still_filled = result.load[group] >= possible[group]
        if still_filled.all():
            break
        group = group[still_filled]
    return set()


def unchanged(baseline: Result, scenario: Scenario) -> ScenarioResult:
    """The answer to a release that is known to gain nothing. Other must-fill remains, so the notes still hold."""
    result = replace(baseline, market=scenario.apply(baseline.market), shortfall=())
    if result.priority_filled < result.priority_required:
        result = replace(result, shortfall=explain_shortfall(result, proved=True, bounded=False))
    return ScenarioResult(scenario, baseline, recounted(result), fewest_moves=True)


def priced(outcomes: list[ScenarioResult], goal: str) -> list[ScenarioResult]:
    """Dearest first; then the unproved; then those that are free."""
    with_prices = [replace(outcome, price=_price(outcome, goal)) for outcome in outcomes]

    def dearness(outcome: ScenarioResult) -> tuple[int, ...]:
        assert outcome.price is not None
        gains = (outcome.price.blocking or 0, outcome.price.assigned or 0)
        return (any(gains), *(gains if goal == "stable" else gains[::-1]), not outcome.price.proved)

    return sorted(with_prices, key=dearness, reverse=True)


def _price(outcome: ScenarioResult, goal: str) -> Price:
    (billet,), before, after = outcome.scenario.priority, outcome.baseline, outcome.result
    if after is None:
        return Price(billet, None, None)
    gains = {"blocking": before.blocking - after.blocking, "assigned": after.assigned - before.assigned}
    if outcome.proved:
        return Price(billet, **gains)
    # The goal's first step may be proved on both sides although its second is not.
    first = "blocking" if goal == "stable" else "assigned"
    sure = all(
        r.priority_filled == r.priority_required and getattr(r, first) == r.bounds[first] for r in (before, after)
    )
    return Price(billet, **{key: gain if sure and key == first else None for key, gain in gains.items()})
