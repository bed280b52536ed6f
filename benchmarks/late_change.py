"""Publish orders for a market, and then change it. Usage: python late_change.py FOLDER TARGET

TARGET gets the changed market, and orders.csv: 20 Sailors with orders withdraw, and 10 billets with an empty seat
become must-fill.
"""

import random
import sys
from pathlib import Path

import milp_match as mm

if __name__ == "__main__":
    market, target, rng = mm.read_market(sys.argv[1]), Path(sys.argv[2]), random.Random(0)
    orders = mm.solve(market, time_limit=30)
    placed = [sailor for sailor, billet in orders.assignment.items() if billet]
    wanted = {billet for ranks in market.sailor_prefs.values() for billet in ranks}
    empty = [row[0] for row in orders.unfilled_table()[1] if row[0] in wanted and not row[4]]
    change = mm.Scenario(withdraw=rng.sample(placed, 20), priority=dict.fromkeys(rng.sample(empty, 10), 1))
    mm.write_market(change.apply(market), target / "market", overwrite=True)
    mm.write_assignment(orders, target / "orders.csv")
