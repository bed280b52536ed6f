"""The changes that a planner has made, one click at a time."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from milp_match.errors import InputError
from milp_match.io.scenarios import FORMS
from milp_match.market.scenario import Scenario


class Change(NamedTuple):
    kind: str
    subject: str
    value: str | int | None

    @classmethod
    def of(cls, kind: str, subject: str, value: object) -> Change:
        allowed = {"pin": (str, type(None)), "forbid": (str,), "withdraw": (type(None),)}.get(kind, (int,))
        if kind not in FORMS or type(value) not in allowed:
            raise InputError(
                f"{value!r} will not do for a change of {kind}. Give a whole number, or choose from the menu."
            )
        assert isinstance(value, str | int | None)
        return cls(kind, subject, value)

    def overrules(self, earlier: Change) -> bool:
        kinds = {self.kind, earlier.kind}
        if self.subject != earlier.subject:
            return False
        if kinds <= {"pin", "forbid", "withdraw"} and "forbid" in kinds and "withdraw" not in kinds:
            return self.value == earlier.value
        return len(kinds) == 1 or kinds <= {"pin", "forbid", "withdraw"}

    def __str__(self) -> str:
        return scenario_of([self]).name


def with_change(changes: Sequence[Change], new: Change) -> tuple[Change, ...]:
    return (*(change for change in changes if not new.overrules(change)), new)


def scenario_of(changes: Iterable[Change], name: str = "", note: str = "") -> Scenario:
    given: dict[str, Any] = {kind: [] for kind in FORMS}
    for kind, subject, value in changes:
        given[kind].append(subject if kind == "withdraw" else (subject, value))
    given |= {kind: dict(given[kind]) for kind in ("priority", "capacity", "group_capacity")}
    return Scenario(name, note=note, **given)
