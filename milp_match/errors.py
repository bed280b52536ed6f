"""The errors and warnings that milp-match raises on purpose."""

from __future__ import annotations

from collections.abc import Iterable

_FAULTS_SHOWN = 25


class MilpMatchError(Exception):
    """Base of every error that milp-match raises on purpose."""


class InputError(MilpMatchError, ValueError):
    """Bad input or usage. ``faults`` has one line for each fault: where it is, what it is, and the cure."""

    def __init__(self, faults: str | Iterable[str]) -> None:
        self.faults = (faults,) if isinstance(faults, str) else tuple(faults)
        super().__init__(self.faults)

    @property
    def lines(self) -> list[str]:
        if len(self.faults) == 1:
            return [self.faults[0]]
        lines = [f"{len(self.faults):,} faults in the input:", *(f"  {f}" for f in self.faults[:_FAULTS_SHOWN])]
        if len(self.faults) > _FAULTS_SHOWN:
            lines.append(f"  and {len(self.faults) - _FAULTS_SHOWN:,} more")
        return lines

    def __str__(self) -> str:
        return "\n".join(self.lines)


class MarketWarning(UserWarning):
    """Something in a market that was accepted, but deserves a look."""


class NoAssignmentError(MilpMatchError):
    """No assignment meets the hard bounds or pins. ``proved`` is false if the search merely ran out of time."""

    def __init__(self, message: str, proved: bool) -> None:
        super().__init__(message, proved)
        self.proved = proved

    def __str__(self) -> str:
        return str(self.args[0])


class SolverError(MilpMatchError):
    """A solver failed, or claimed something that the checker refutes."""


def not_written(target: object, failure: BaseException) -> InputError:
    """Any failure of a file's writer, as one line that names the file."""
    if isinstance(failure, MilpMatchError):
        reason = str(failure).removeprefix(f"{target}: ")
    else:
        reason = "interrupted." if isinstance(failure, KeyboardInterrupt) else f"{failure!r}."
    return InputError(f"{target} was not written: {reason}")
