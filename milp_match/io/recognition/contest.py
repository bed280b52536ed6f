"""Readings compete. The best is taken only if it is believable and clearly the best; otherwise the user is asked."""

from __future__ import annotations

from dataclasses import replace

from milp_match.errors import InputError
from milp_match.io.context import Context
from milp_match.io.layouts import layouts
from milp_match.io.questions import Question, option
from milp_match.io.readings.reading import CLEARLY, DECLARED, SIGN, Blocked, Reading, Sheet
from milp_match.io.recognition.belief import Verdict, judge
from milp_match.io.settings import HEADERS, NUMBERS, topic
from milp_match.io.table import LAYOUT
from milp_match.io.tidying.strays import without_strays

_OVERRULED = 3 * SIGN  # Even so, an objection counts among the readings that the user's word leaves open.
_RIVALS = 4
_RESEARCH_SHAPES = ("one-to-one", "capacities")


class Unclear(Question):
    """Ids from the other side's lists may yet settle it."""


def shapes() -> list[str]:
    return sorted({shape for layout in layouts() for shape in layout.SHAPES})


def check_shapes(context: Context) -> None:
    for table, text in context.settings.shapes.items():
        said = context.said(table)
        allowed = _RESEARCH_SHAPES if table == "market" else (*shapes(), *NUMBERS, *HEADERS)
        if (
            table not in ("market", "sailor_prefs", "billet_prefs", "group_prefs")
            or not said.issubset(allowed)
            or len({*map(topic, said)}) < len(said)
        ):
            raise InputError(
                f"--shape {table}={text} will not do. Give a table of lists and =, then one of "
                f"{', '.join(shapes())}; or ranks or scores; or header or no-header; or several, with commas. For a "
                f"research format, give market= and {' or '.join(_RESEARCH_SHAPES)}."
            )


def choose(sheet: Sheet) -> Reading:
    if not len(sheet.grid):
        raise InputError(f"{sheet.grid.source} is empty. Put the lists in it, or remove it.")
    contest = _Contest(sheet)
    settled = contest.believable(strictly=True) or contest.named_but_blocked
    for grid in () if settled else map(without_strays, sheet.grid.split_otherwise()):
        if len(grid) and (other := _Contest(replace(sheet, grid=grid))).believable(strictly=True):
            return other.winner()
    return contest.winner()


class _Contest:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._verdicts, self._blocked = sheet, list[Verdict](), list[Blocked]()
        self._shape = next((word for word in sheet.said if topic(word) == "layout"), None)
        for by_header in (True, False):
            for offer in (o for layout in layouts() if by_header == layout.BY_HEADER for o in layout.readings(sheet)):
                if isinstance(offer, Blocked):
                    self._blocked += [offer] * self._allows(offer.shape)
                elif self._allows(offer.shape) and (offer.header is None or HEADERS[offer.header] not in sheet.said):
                    standard = offer.grid.header == list(LAYOUT[sheet.table][0]) and sheet.seen.rostered >= {
                        "sailor",
                        "billet",
                    }
                    self._verdicts.append(
                        Verdict(offer, DECLARED, (), (set(), set())) if standard else judge(sheet, offer)
                    )
            if self.believable(strictly=True):
                break

    def _allows(self, shape: str) -> bool:
        return self._shape in (None, shape) or (self._shape, shape) == ("row-per-person", "list-in-cell")

    @property
    def named_but_blocked(self) -> bool:
        return any(one.evidence >= DECLARED - SIGN for one in self._blocked)

    def believable(self, strictly: bool = False) -> list[Verdict]:
        """Best first. Unless ``strictly``, the user's word overrules what objections it can."""
        # Headers that name a layout, even with a fault, give way only to headers that name another.
        named = self.named_but_blocked or any(one.reading.evidence >= DECLARED - SIGN for one in self._verdicts)
        found = []
        for one in self._verdicts:
            asked_for = not strictly and (one.reading.stated or self._shape == one.reading.shape)
            if (one.reading.evidence >= 2 * SIGN or not named) and not any(
                objection.final or not asked_for for objection in one.objections
            ):
                found.append(
                    replace(one, points=one.points - _OVERRULED * bool(one.objections) + DECLARED * one.reading.stated)
                )
        return sorted(found, key=lambda one: -one.points)

    def winner(self) -> Reading:
        sheet, ranked = self._sheet, self.believable()
        if ranked:
            close = [one for one in ranked if one.points > ranked[0].points - CLEARLY]
            # A reading that wants only the user's word is a rival too, if it fits better.
            close += [
                one
                for one in self._open()
                if one.reading.doubt and one.points > ranked[0].points + CLEARLY and not self._shape
            ]
            if len(close) == 1:
                return close[0].reading
            shared = any(one.ids[0] & one.ids[1] for one in close[:1])
            raise self._question(
                close,
                "the layout cannot be told from the content" + ", as Sailors and billets share ids" * shared + ".",
            )
        blocked = max(self._blocked, key=lambda one: one.evidence, default=None)
        if blocked and (blocked.evidence or self._shape or not any(one.points >= SIGN for one in self._open())):
            raise blocked.error
        best = max(self._verdicts, key=lambda one: (one in self._open(), one.points), default=None)
        why = f" As {best.reading.how}, {best.objections[0].why}." if best and best.objections else ""
        cure = f"Use the headers {sheet.kind}, {sheet.other} and rank"
        if self._shape:
            raise self._question([], f"this cannot be read as {self._shape}.{why} {cure}, or leave out the shape.")
        text = f"the layout cannot be told from the content.{why} {cure}{', or say which it is' * bool(self._open())}."
        raise self._question(self._open(), text)

    def _open(self) -> list[Verdict]:
        """The readings that a flag could make acceptable, best first."""
        found = [one for one in self._verdicts if one.objections and not any(final for _, final in one.objections)]
        return sorted(found, key=lambda one: SIGN * len(one.objections) - one.points)

    def _question(self, rivals: list[Verdict], text: str) -> Unclear:
        options = [option(f"For {one.reading.how}", *one.reading.flags) for one in rivals[:_RIVALS]]
        grid = rivals[0].reading.grid if rivals else self._sheet.grid
        return Unclear(self._sheet.context.ask(f"{grid.at_header}: {text}", *options))
