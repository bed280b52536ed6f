"""Checks on the arguments that the public functions share."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from numbers import Integral
from threading import Event

from milp_match.clock import Clock, Progress
from milp_match.errors import InputError
from milp_match.market import Market

_SETTINGS = ["method", "proposer", "goal", "target", "max_blocking", "min_assigned", "max_moves", "ignore_priority"]
_SETTINGS += ["solver", "time_limit", "seed"]


def one_of(name: str, value: str, allowed: Collection[str]) -> None:
    if value not in allowed:
        raise InputError(f"There is no {name} {value!r}. Choose one of: {', '.join(allowed)}.")


def whole(name: str, value: int | None, least: int = 0, most: int = 2**32 - 1) -> None:
    if value is not None and not (isinstance(value, Integral) and least <= value <= most):
        raise InputError(f"{name} is {value!r}. Give a whole number from {least} to {most:,}.")


def settings_in(arguments: Mapping[str, object]) -> dict[str, object]:
    """Of a public function's arguments, those that bear on its answer and are not kept in the market."""
    return {name: arguments[name] for name in _SETTINGS if name in arguments}


def aimed(market: Market, count: str | None, prefer: str | None) -> Market:
    """These overrule the market's own rules."""
    return market.aiming(count, prefer) if isinstance(market, Market) else market


@contextmanager
def running(
    market: Market, time_limit: float, seed: int, progress: Progress | None, stop: Event | None = None
) -> Iterator[Clock]:
    """The clock of one call, which Ctrl-C stops, or the caller's event."""
    if not isinstance(market, Market):
        raise InputError(f"Expected a Market, not {type(market).__name__}. Make one with read_market().")
    whole("The seed", seed)
    with Clock(time_limit, progress, stop=stop).interruptible() as clock:
        # Recounting and writing out the answers take time in proportion to the market.
        clock.reserve(min(0.1 * clock.seconds, 2e-5 * len(market.sailors) + 2e-7 * market.instance.options))
        yield clock
