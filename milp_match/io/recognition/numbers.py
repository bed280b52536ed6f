"""Ranks or scores? Taking one for the other turns every list upside down, so doubt is always voiced."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from milp_match.errors import InputError
from milp_match.io.context import OTHER, Context
from milp_match.io.table import Table
from milp_match.io.terms import cells
from milp_match.io.terms.headers import choice_number


def from_scores(table: Table, kind: str, context: Context) -> Table:
    """Higher is better, and 0 is unacceptable."""
    texts = table.columns["rank"]
    # 1,250 is a fraction if other cells show that commas are decimal points.
    if any("," in text and cells.number(text) is not None for text in set(texts)):
        table = replace(table, columns=table.columns | {"rank": [text.replace(",", ".") for text in texts]})
    scores = cells.parse_column(table, "rank", cells.score, 0.0, context.findings, "score")
    lists = _by_owner(table, kind, scores)
    whole = all(score.is_integer() for score in scores) and max(scores, default=0) > 1
    if whole and sum(1 in one and max(one) <= len(one) + 1 for one in lists) >= 0.8 * len(lists):
        context.findings.warnings.append(
            f"{table.source} was read as scores, but its lists run 1, 2, 3 like ranks. If 1 is best, add "
            f"--shape {kind}_prefs=ranks."
        )
    place = {score: str(at) for at, score in enumerate(sorted(set(scores), reverse=True), 1)} | {0.0: ""}
    return replace(table, columns=table.columns | {"rank": [place[score] for score in scores]})


def from_ranks(table: Table, kind: str, context: Context, labelled: bool) -> Table:
    """``labelled``: a header or a flag says that these are ranks, so their mere look is no reason to stop."""
    distinct = set(table.columns["rank"])
    if ordinals := {text: str(n) for text in distinct if cells.number(text) is None and (n := choice_number(text))}:
        table = replace(table, columns=table.columns | {"rank": [ordinals.get(t, t) for t in table.columns["rank"]]})
        distinct = set(table.columns["rank"])
    value = {text: cells.number(text) for text in distinct}
    numbers = {number for number in value.values() if number}
    cure = f"If higher is better add --scores; if 1 is best add --shape {kind}_prefs=ranks."
    fractions = any(2 * number % 1 for number in numbers)  # Halves are averaged ties.
    if labelled and not fractions and 0 not in value.values() and (1 in numbers or not numbers):
        return table

    values = [value[text] for text in table.columns["rank"]]
    lists, warn = _by_owner(table, kind, [number or 0.0 for number in values]), context.findings.warnings.append
    no_first = 2 * sum(min(ranks) < 2 for ranks in lists) < len(lists)
    if not labelled and (fractions or no_first or any(number < 1 for number in numbers)):
        why = "most lists have no 1" if no_first and not fractions else "they are not whole numbers from 1"
        raise InputError(f"{table.source}: these look like scores rather than ranks, as {why}. {cure}")
    tied = sum(map(len, map(set, lists))) < 0.8 * sum(map(len, lists))
    beyond = max(numbers, default=0) > len(set(table.columns[OTHER[kind]]))
    if "ranks" not in context.said(f"{kind}_prefs") and (fractions or no_first if labelled else tied or beyond):
        warn(f"{table.source} was read as ranks, with the lowest number best, but could be scores. {cure}")
    zeros = _by_owner(table, kind, [float(number == 0) for number in values])
    # A table with a row for each entry has no need of a 0 to leave one out.
    if zeros and (labelled or sum(len(found) == 1 for found in zeros) >= 0.6 * len(lists)):
        warn(f"{table.source}: 0 was read as not ranked. If 0 is the best rank, add 1 to them all.")
    return table


def _by_owner(table: Table, kind: str, values: list[float]) -> list[list[float]]:
    lists = defaultdict(list)
    for owner, value in zip(table.columns[kind], values, strict=True):
        if value:
            lists[owner].append(value)
    return list(lists.values())
