"""The market as immutable data. Nothing here reads a file or knows of a solver."""

from milp_match.market.instance import Instance
from milp_match.market.market import Market
from milp_match.market.roster import Billet, Paygrade, Sailor

__all__ = ["Billet", "Instance", "Market", "Paygrade", "Sailor"]
