"""Loops over the lists, compiled by Numba. Importing ``course``, ``lists`` or ``loading`` does not load it."""
