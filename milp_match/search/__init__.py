"""Optimisation: goals and the frontier, and the heuristics and bounds that make them fast."""
