"""Minimum-cost flow by the primal-dual method, which is quick where costs take few values.

OR-Tools' own is several times slower on these networks, and holds the interpreter's lock: Ctrl-C and the other core
would wait for it.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from milp_match.arrays import Ints, Positions
from milp_match.clock import Clock
from milp_match.kernels.compiler import kernel

_NODE_BITS = 24  # Enough for the limit on rows.
_FAR = 2**62
_ARCS_A_CALL = 5_000_000  # A few hundredths of a second between looks at the clock.


class Network(NamedTuple):
    tail: Ints
    head: Ints
    capacity: Ints
    cost: Ints


def cheapest_flow(network: Network, supply: Ints, tie_breaks: Iterable[Ints], clock: Clock) -> Ints | None:
    """Each arc's flow: of the cheapest, one with the least total of each tie-break in turn, as far as there is time.

    None if there is no flow, or no time for any.
    """
    flow, free = np.zeros(len(network.cost), dtype=np.int64), np.flatnonzero(network.capacity)
    if (best := _balance(Network(*(column[free] for column in network)), supply, clock)) is None:
        return None
    flow[free], reduced = best
    free = _on_circles(network, flow, free[reduced == 0], len(supply))
    for tie_break in tie_breaks:
        if not len(free) or clock.expired:
            break
        if tie_break[free].any():
            nodes, (tail, head) = np.unique([network.tail[free], network.head[free]], return_inverse=True)
            rest = np.bincount(tail, flow[free], len(nodes)) - np.bincount(head, flow[free], len(nodes))
            if best := _balance(
                Network(tail, head, network.capacity[free], tie_break[free].astype(np.int64)), rest, clock
            ):
                flow[free], reduced = best
                free = _on_circles(network, flow, free[reduced == 0], len(supply))
    return flow


def _on_circles(network: Network, flow: Ints, arcs: Ints, nodes: int) -> Ints:
    """Of arcs with no reduced cost, those on which the flow can differ between optima."""
    tail, head, capacity = (column[arcs] for column in network[:3])
    forward, backward = flow[arcs] < capacity, flow[arcs] > 0
    links = np.append(tail[forward], head[backward]), np.append(head[forward], tail[backward])
    graph = sparse.csr_array((np.ones(len(links[0]), dtype=bool), links), shape=(nodes, nodes))
    circle = connected_components(graph, connection="strong")[1]
    return arcs[circle[tail] == circle[head]]


def _balance(network: Network, supply: Ints, clock: Clock) -> tuple[Ints, Ints] | None:
    """Each arc's flow and reduced cost."""
    tail, head, capacity, cost = network
    # A source starts at its cheapest arc; arcs that then pay start full.
    potential = np.full(len(supply), _FAR)
    np.minimum.at(potential, tail, cost)
    potential = np.where((supply > 0) & (potential < _FAR), -potential, 0)
    flow = np.where(cost + potential[tail] - potential[head] < 0, capacity, 0)
    excess = (supply + np.bincount(head, flow, len(supply)) - np.bincount(tail, flow, len(supply))).astype(np.int64)

    ends = np.concatenate([tail, head])
    order = np.argsort(ends, kind="stable")
    position = np.empty(len(order), dtype=np.uint32)
    position[order] = np.arange(len(order))
    first = np.append(0, np.cumsum(np.bincount(ends, minlength=len(supply)))).astype(np.uint32)
    to, twin = np.concatenate([head, tail])[order].astype(np.uint32), np.roll(position, len(tail))[order]
    room = np.concatenate([capacity - flow, flow])[order].astype(np.int32)
    costs = np.concatenate([cost, -cost])[order].astype(np.int64)
    distance, heap = np.empty(len(supply), np.int64), np.empty(len(order) + len(supply) + 1, np.int64)
    hops, cursor, queue = np.empty((3, len(supply) + 1), np.uint32)
    while left := send(first, to, twin, room, costs, excess, potential, distance, heap, hops, cursor, queue):
        if left < 0 or clock.expired:
            return None
    return room[position[len(tail) :]], cost + potential[tail] - potential[head]


@kernel
def send(
    first: Positions,
    to: Positions,
    twin: Positions,
    room: Ints,
    cost: Ints,
    excess: Ints,
    potential: Ints,
    distance: Ints,
    heap: Ints,
    hops: Positions,
    cursor: Positions,
    queue: Positions,
) -> int:
    """Send excess to deficits for a while. Returns 0 when none is left, -1 if it has no way to go, and otherwise 1."""
    nodes, scanned = len(excess), 0
    while scanned < _ARCS_A_CALL:
        # Breadth first over the arcs of no reduced cost, which numbers the nodes so that no path can circle.
        reached = 0
        for node in range(nodes):
            hops[node], cursor[node] = excess[node] > 0, first[node]
            queue[reached] = node
            reached += excess[node] > 0
        if not reached:
            return 0
        at, found, enough = 0, 0, 2 * reached
        while at < reached and found < enough:  # Twice as many ends as sources leaves room for paths that clash.
            here = queue[at]
            at, found, scanned = at + 1, found + (excess[here] < 0), scanned + 1 + first[here + 1] - first[here]
            for arc in range(first[here], first[here + 1]):
                there = to[arc]
                if room[arc] and not hops[there] and cost[arc] + potential[here] == potential[there]:
                    hops[there], queue[reached], reached = hops[here] + 1, there, reached + 1
        scanned += nodes

        if found:  # Depth first, a unit at a time. The queue now holds the path's arcs.
            for source in range(nodes):
                here, depth = np.uint32(source), 0
                while excess[source] > 0:
                    if excess[here] < 0:
                        for step in range(depth):
                            room[queue[step]] -= 1
                            room[twin[queue[step]]] += 1
                        excess[source], excess[here] = excess[source] - 1, excess[here] + 1
                        here, depth = np.uint32(source), 0
                    elif cursor[here] < first[here + 1]:
                        arc = cursor[here]
                        there = to[arc]
                        onward = (hops[there] > hops[here] and cursor[there] < first[there + 1]) or excess[there] < 0
                        if room[arc] and onward and cost[arc] + potential[here] == potential[there]:
                            queue[depth], depth, here = arc, depth + 1, there
                        else:
                            cursor[here] += 1
                    elif depth:
                        depth -= 1
                        here = to[twin[queue[depth]]]
                    else:
                        break
            continue

        # No free path is left: Dijkstra's method finds the nearest deficit, and the potentials open the way to it.
        for node in range(nodes):
            distance[node] = 0 if hops[node] else _FAR
        size, nearest = 0, -1
        while nearest < 0:
            if reached:
                reached -= 1
                here = queue[reached]
            elif size:
                key, size, at = heap[0], size - 1, 0
                while 2 * at + 1 < size:
                    child = 2 * at + 1 + (heap[2 * at + 2] < heap[2 * at + 1])
                    if heap[child] >= heap[size]:
                        break
                    heap[at], at = heap[child], child
                heap[at], here = heap[size], np.uint32(key & (2**_NODE_BITS - 1))
                if key >> _NODE_BITS > distance[here]:
                    continue
            else:
                return -1
            if excess[here] < 0:
                nearest = distance[here]
            scanned += first[here + 1] - first[here]
            for arc in range(first[here], first[here + 1]):
                there = to[arc]
                further = distance[here] + cost[arc] + potential[here] - potential[there]
                if room[arc] and further < distance[there]:
                    distance[there], key, at, size = further, (further << _NODE_BITS) + there, size, size + 1
                    while at and heap[(at - 1) >> 1] > key:
                        heap[at], at = heap[(at - 1) >> 1], (at - 1) >> 1
                    heap[at] = key
        for node in range(nodes):
            potential[node] += min(distance[node], nearest) - nearest
    return 1
