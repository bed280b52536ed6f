"""Keeping a spreadsheet from running text as a formula, and the way back."""

from __future__ import annotations

import re

# Apostrophes already in front count too, so that taking one off always gives the original.
FORMULA = re.compile(r"'*[=+\-@\t\r]")


def guard(text: str) -> str:
    return f"'{text}" if FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text
