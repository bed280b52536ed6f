"""Display in a terminal or a notebook, for every kind of result."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

from milp_match.display.blocks import Block
from milp_match.display.notebook import as_html

if TYPE_CHECKING:
    import pandas as pd


class Displayed(ABC):
    @abstractmethod
    def blocks(self) -> list[Block]:
        """How the result looks, wherever it is shown."""

    def summary(self) -> str:
        """What the command prints, as plain text."""
        from milp_match.display.terminal import as_text  # Rich is slow to import, and JSON does without it.

        return as_text(self.blocks())

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return as_html(self.blocks())


def frame(header: Sequence[str], rows: Sequence[Sequence[object]]) -> pd.DataFrame:
    import pandas as pd  # Slow to import, and the command line never needs it.

    return pd.DataFrame(list(rows), columns=list(header)).convert_dtypes()
