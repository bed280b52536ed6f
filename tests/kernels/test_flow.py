"""The compiled flow against OR-Tools'."""

import numpy as np
import pytest
from ortools.graph.python import min_cost_flow

from milp_match.clock import Clock
from milp_match.kernels.flow import Network, cheapest_flow


@pytest.mark.parametrize("seed", range(8))
def test_it_finds_the_least_cost_and_then_the_least_of_each_tie_break(seed):
    rng, solved = np.random.default_rng(seed), 0
    for _ in range(40):
        nodes = int(rng.integers(2, 30))
        arcs = nodes * int(rng.integers(1, 7))
        tail, capacity = rng.integers(0, nodes, arcs), rng.integers(0, 4, arcs)
        network = Network(tail, (tail + rng.integers(1, nodes, arcs)) % nodes, capacity, rng.integers(-1, 3, arcs))
        tie_breaks, supply = [rng.integers(-1, 2, arcs), rng.integers(-3, 9, arcs)], rng.integers(0, 2, nodes)
        supply -= rng.permutation(supply)
        weighted, theirs = (
            10**8 * network.cost + 10**4 * tie_breaks[0] + tie_breaks[1],
            min_cost_flow.SimpleMinCostFlow(),
        )
        theirs.add_arcs_with_capacity_and_unit_cost(*network[:3], weighted)
        theirs.set_nodes_supplies(np.arange(nodes), supply)
        flow = cheapest_flow(network, supply, tie_breaks, Clock(600))
        assert (flow is not None) == (theirs.solve() == theirs.OPTIMAL)
        if flow is not None:
            solved += 1
            assert ((flow >= 0) & (flow <= capacity)).all()
            assert np.array_equal(np.bincount(tail, flow, nodes) - np.bincount(network.head, flow, nodes), supply)
            assert flow @ weighted == theirs.optimal_cost()
    assert solved > 10
