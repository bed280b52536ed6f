"""Which format a text is in. Each reader returns None for a text that is not its own."""

from __future__ import annotations

from milp_match.io import limits
from milp_match.io.context import Context
from milp_match.io.research import allocation, generator, glasgow, preflib, suite
from milp_match.io.research.lines import Parsed

SUPPORTED = "Glasgow text, algmatch's, pyhrtc's generator text, stable-matching-suite lines and PrefLib's orders"


def read_research(text: str, source: str, context: Context) -> Parsed | None:
    limits.refuse_beyond(limits.ROWS, max(text.count("\n"), text.count("\r")), source, "rows")
    found = (module.read(text, source, context) for module in (preflib, generator, glasgow, allocation, suite))
    return next(filter(None, found), None)
