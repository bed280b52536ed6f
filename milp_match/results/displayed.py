"""Display in a terminal or a notebook, for every kind of result."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from textwrap import shorten
from types import MappingProxyType
from typing import TYPE_CHECKING, Self

from milp_match.display.blocks import Block, Paragraph, lines
from milp_match.display.notebook import as_html
from milp_match.words import printable

if TYPE_CHECKING:
    import pandas as pd

_GIST = 80  # Characters.


class Displayed(ABC):
    asked: Mapping[str, object] = MappingProxyType({})
    """The search's arguments, for the files that are handed over."""

    def asked_with(self, arguments: Mapping[str, object]) -> Self:
        vars(self)["asked"] = {**self.asked, **arguments}  # No part of its value, which is frozen.
        return self

    @abstractmethod
    def blocks(self) -> list[Block]:
        """How the result looks, wherever it is shown."""

    def summary(self) -> str:
        """What the command prints, as plain text."""
        from milp_match.display.terminal import as_text  # Rich is slow to import, and JSON does without it.

        return as_text(self.blocks())

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._gist()}>"

    def _gist(self) -> str:
        """A few words, since a list or a dict shows each of its members by them."""
        headline = next(block.text for block in self.blocks() if isinstance(block, Paragraph))
        return shorten(printable(headline), _GIST, placeholder=" ...")

    def _repr_html_(self) -> str:
        """A notebook shows a warning only once, and far from the answer."""
        blocks = self.blocks()
        at = 1 + next(at for at, block in enumerate(blocks) if isinstance(block, Paragraph))
        return as_html([*blocks[:at], *lines([f"Warning: {text}" for text in self._doubts()]), *blocks[at:]])

    def _doubts(self) -> Sequence[str]:
        """About the reading of the market."""
        return market.warnings if (market := getattr(self, "market", None)) else ()


def frame(header: Sequence[str], rows: Sequence[Sequence[object]]) -> pd.DataFrame:
    import pandas as pd  # Slow to import, and the command line never needs it.

    return pd.DataFrame(list(rows), columns=list(header)).convert_dtypes()
