"""Display in a terminal or a notebook, for every kind of result."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


class Displayed:
    def summary(self) -> str:
        """What the command prints, as plain text."""
        from milp_match.display.terminal import as_text
        from milp_match.report.views import view

        return as_text(view(self))

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        from milp_match.display.notebook import as_html
        from milp_match.report.views import view

        return as_html(view(self))


def frame(header: Sequence[str], rows: Sequence[Sequence[object]]) -> pd.DataFrame:
    import pandas as pd  # Slow to import, and the command line never needs it.

    return pd.DataFrame(list(rows), columns=list(header)).convert_dtypes()
