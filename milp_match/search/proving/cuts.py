"""Parity cuts at one slope, which close most of the gap that prices leave at small billets."""

from __future__ import annotations

from fractions import Fraction
from functools import partial

import numpy as np

from milp_match.clock import Clock
from milp_match.search import tuning
from milp_match.search.facts import Plane
from milp_match.search.knowledge import Findings, Job, Knowledge
from milp_match.search.proving.slopes import open_slopes
from milp_match.search.rates import UNIT, Rates
from milp_match.search.relaxation import Relaxation, Relaxed
from milp_match.search.score import Query


def cut(known: Knowledge, query: Query) -> Job | None:
    if not known.scope(False).suits_cuts:
        return None
    near = open_slopes(known, query, whole=False)
    jobs = [_job(known, one.rates) for one in near if one.gap(known.pool) <= tuning.Cuts.widest * UNIT]
    return min(filter(None, jobs), key=lambda job: job.seconds * job.handicap, default=None)


def _job(known: Knowledge, rates: Rates) -> Job | None:
    tuned, before, key = tuning.Cuts, known.relaxed.get(rates), ("cut", rates)
    if not known.relaxed and any(known.turns["cut", other] for other in known.prices):
        return None  # The first solve is the dearest, and every other starts from it.
    depth, wait = known.turns[key], max(tuning.cut_scale(known.instance), 1 if known.relaxed else tuned.cold_wait)
    handicap = tuned.handicap * wait * (tuned.fraction if rates.sailor % UNIT else 1)
    if before:
        wanted = before.most % rates.grain + 1
        handicap *= tuned.again * depth * min(max(wanted / max(before.lift, 1), 1), tuned.stalled_handicap)
    seconds = tuning.cut_seconds(known.instance) * (1 if known.relaxed else tuned.cold)
    return Job(key, depth, seconds, partial(run_cuts, rates, depth), handicap)


def run_cuts(rates: Rates, depth: int, known: Knowledge, clock: Clock) -> Findings:
    tuned, rng = tuning.Cuts, known.random(depth, *rates.weights)
    near = min(known.relaxed.values(), key=lambda one: one.rates.distance(rates), default=None)
    relaxation = Relaxation.of(known.scope(False), rates, known.cuts, near)
    simplex, old_cuts, enough = relaxation.simplex, len(relaxation.cuts), known.pool.most(rates.weights) + rates.grain
    bounds, vertex, budget = list[Fraction](), None, 1 if near else tuned.cold_rounds
    while simplex.solve(clock) and (least := simplex.bound()) is not None:
        bounds.append(-least * rates.grain)
        vertex = simplex.vertex
        spent = len(bounds) / tuned.rounds + simplex.pivots / (tuned.pivots * known.instance.options)
        if spent >= budget or bounds[-1] < enough or not relaxation.tighten(tuned.a_round, rng):
            break
    if vertex is None:
        return Findings()
    most, cuts = min(bounds), relaxation.cuts[np.arange(old_cuts, len(relaxation.cuts))]
    relaxed = Relaxed(rates, float(most), float(bounds[len(bounds) // 2] - most), vertex, cuts)
    return Findings(facts=[Plane(rates.weights, most // rates.grain * rates.grain)], relaxed=relaxed)
