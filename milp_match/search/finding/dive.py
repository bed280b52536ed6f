"""From the relaxation to assignments: round a few fractions up, solve again with new cuts, and so on."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from milp_match.arrays import Bools, Floats, Ints
from milp_match.clock import Clock
from milp_match.market import Instance
from milp_match.model.formulation import Blocking, Model
from milp_match.model.parity import WHOLE
from milp_match.model.reduce import reduce
from milp_match.search import tuning
from milp_match.search.finding.relink import merged, walk_between
from milp_match.search.knowledge import Findings, Job, Knowledge
from milp_match.search.pool import Candidate
from milp_match.search.rates import UNIT, Prices, Rates, Regrets, rates_by_round
from milp_match.search.relaxation import Relaxation, Relaxed
from milp_match.search.score import ASSIGNED, STABILITY, Query

if TYPE_CHECKING:
    from milp_match.solvers.simplex import Simplex


def dive(known: Knowledge, query: Query) -> Job | None:
    if not known.relaxed or query.target != STABILITY or query.limits_moves:
        return None
    near = [rates for rates in rates_by_round(known.pool, query) if rates in known.relaxed and rates in known.prices]
    if not near:
        return None
    rates, tuned = near[-1], tuning.Dives
    tries, gap = known.turns["dive", rates], known.relaxed[rates].most - known.pool.most(rates.weights)
    handicap = tuned.handicap * (1 + tuned.impatience * tries) / max(gap / UNIT, tuned.least_gap)
    run = partial(run_dive, known.relaxed[rates], known.prices[rates], query, tries)
    return Job(("dive", rates), tries, tuned.seconds * tuning.cut_seconds(known.instance), run, handicap)


def run_dive(relaxed: Relaxed, prices: Prices, query: Query, attempt: int, known: Knowledge, clock: Clock) -> Findings:
    instance, scope, rates, tuned = known.instance, known.scope(False), relaxed.rates, tuning.Dives
    model, rng = scope.model(Blocking.COUNTED), known.random(attempt, *rates.weights)
    relaxation, found = Relaxation.of(scope, rates, known.cuts, relaxed), Findings()
    if not (simplex := relaxation.simplex).solve(clock):
        return found
    in_use = (simplex.values > WHOLE) | (model.values(known.pool.best_at(rates.weights).choice(instance)) > 0)
    columns = relaxation.narrow(_likely(model, prices.regrets, in_use))
    options, urge = columns[columns < instance.options], _urge(model, attempt)[columns]

    for _ in range(tuned.steps):
        values = simplex.values
        found.candidates += (mixed := _merged_in(known, options, values[: len(options)], rates, clock))
        for ours in mixed[::2]:  # Of each merge, the one that began as the dive's.
            found.candidates += _towards(known, query, ours, rng, clock)
        fractional = np.flatnonzero((np.abs(values - values.round()) > WHOLE) & np.isfinite(urge))
        hope = -(simplex.cost @ values) * rates.grain - known.pool.most(rates.weights)
        if hope < tuned.hopeless * UNIT or simplex.pivots > tuned.pivots * instance.options:
            break
        if not relaxation.tighten(tuned.cuts, rng) and not len(fractional):
            break
        keenness = values[fractional] + urge[fractional] + tuned.chance * rng.random(len(fractional))
        keenest = fractional[np.argsort(-keenness)[: relaxation.scale * tuned.at_once]]
        chosen = _fitting(instance, options, keenest)
        if not _solved_from(simplex, chosen, 1, clock):
            urge[chosen] -= 1
            if not _solved_from(simplex, chosen, 0, clock):
                break
    return found


def _fitting(instance: Instance, options: Ints, variables: Ints) -> Ints:
    """Less each option that has no room beside those before it."""
    is_option = variables < len(options)
    fitted = instance.fill_in(instance.nobody(), options[variables[is_option]])
    return np.append(variables[is_option][np.isin(options[variables[is_option]], fitted)], variables[~is_option])


def _solved_from(simplex: Simplex, variables: Ints, lower: int, clock: Clock) -> bool:
    if not clock.expired:  # Or the last solve may have been left running.
        simplex.set_lower(variables, lower)
    return simplex.solve(clock)


def _merged_in(known: Knowledge, options: Ints, shares: Floats, rates: Rates, clock: Clock) -> list[Candidate]:
    """Seat the largest shares first. That is good wherever they are whole, and a merge takes just those chains."""
    instance, held, found = known.instance, np.flatnonzero(shares > WHOLE), list[Candidate]()
    order = options[held[np.argsort(-shares[held], kind="stable")]]
    if rounded := known.pool.assess(instance.fill_in(instance.nobody(), order)):
        for tilted in (rates.tilted(way * tuning.Anneal.tilt) for way in (1, -1)):
            found += merged(known, rounded, known.pool.best_at(tilted.weights), tilted, clock)
    known.pool.add(*found)
    return found


def _towards(
    known: Knowledge, query: Query, ours: Candidate, rng: np.random.Generator, clock: Clock
) -> list[Candidate]:
    """An assignment that only equals the pool's still has other chains, which may reach the query's size for less."""
    curve, size, reach = known.pool.curve(query, ASSIGNED), query.floor[ASSIGNED], tuning.Walks.reach // 2
    at = np.searchsorted(curve.count, size) + rng.integers(-reach, reach)
    if not curve.points:
        return []
    near = curve.points[at.clip(0, len(curve.points) - 1)]
    return walk_between(query, ASSIGNED, size, ours, near, known, clock).candidates


def _likely(model: Model, regrets: Regrets, in_use: Bools) -> Bools:
    """The variables that can still be above 0, once whatever the prices regret is ruled out, unless it is in use."""
    instance, program, room = model.instance, model.program, tuning.Dives.room * UNIT
    upper = program.upper.copy()
    upper[: instance.options] *= regrets.holding <= room
    upper[model.blocks[np.flatnonzero(regrets.blocking > room)].variable] = 0
    reduced = reduce(replace(program, upper=np.where(in_use, program.upper, upper)), keep_every_solution=True)
    return in_use if reduced is None else reduced.restore(np.ones(len(reduced.columns))) > 0


def _urge(model: Model, attempt: int) -> Floats:
    """How keen a dive is to round each variable. All but the options and what blocks follow from those."""
    instance, urge = model.instance, np.full(model.program.variables, -np.inf)
    urge[model.blocks.variable] = tuning.Dives.blocking_first * (attempt % 2)
    urge[: instance.options] = tuning.Dives.couples_first * instance.is_couple[instance.owner]
    return urge
