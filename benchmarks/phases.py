"""Seconds for each phase that should grow linearly with the lists, as JSON. Usage: python phases.py FOLDER"""

import json
import sys
import time

import milp_match
from milp_match.classic.lottery import Lottery
from milp_match.classic.regular_phase import regular_phase
from milp_match.clock import Clock
from milp_match.io.read import read_market
from milp_match.model.formulation import Blocking, Model
from milp_match.search.presolve import possible_options
from milp_match.stability import tally

seconds = {}


def timed(name, work):
    started = time.perf_counter()
    result = work()
    seconds[name] = time.perf_counter() - started
    return result


if __name__ == "__main__":
    market: milp_match.Market = timed("reading", lambda: read_market(sys.argv[1]))
    instance = timed("options", lambda: market.instance)
    choice = timed("deferred acceptance", lambda: regular_phase(instance, Lottery(instance, 0)).choice)
    timed("checking", lambda: tally(instance, choice))
    timed("presolve", lambda: possible_options(instance, Clock(600)))
    timed("model building", lambda: Model(instance, Blocking.COUNTED, hull=True))
    print(json.dumps({"options": instance.options, "phases": seconds}))
