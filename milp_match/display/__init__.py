"""Neutral blocks, and how they are drawn in a terminal or a notebook. Nothing here knows of a market."""
