"""The commands."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import milp_match
from milp_match.cli.flags import (
    AsJson,
    IgnorePriority,
    MarketPath,
    Overwrite,
    Reading,
    Searching,
    Seed,
    answer,
    command,
    tell,
)
from milp_match.errors import InputError
from milp_match.io.atomic import ensure_writable
from milp_match.words import count, listing

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


def _version(asked: bool) -> None:
    if asked:
        print(f"milp-match {milp_match.__version__}")
        raise typer.Exit


@app.callback()
def overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Assign Sailors to billets, and see how far the fill rate can rise before stability breaks.

    Start with: milp-match generate demo --size 100, then: milp-match compare demo
    """


@app.command()
@command
def compare(
    *,
    market: MarketPath = None,
    ignore_priority: IgnorePriority = False,
    as_json: AsJson = False,
    searching: Searching,
    reading: Reading,
) -> None:
    """Stable against max-fill, and what each further Sailor costs."""
    loaded = reading.read(market)
    with searching.arguments() as arguments:
        comparison = milp_match.compare(loaded, ignore_priority=ignore_priority, **arguments)
    answer(comparison, as_json)


@app.command()
@command
def solve(
    *,
    market: MarketPath = None,
    goal: Annotated[str, typer.Option(metavar="stable|max-fill", help="What comes first after must-fill.")] = "stable",
    max_blocking: Annotated[int | None, typer.Option(metavar="K", help="Allow at most K blocking pairs.")] = None,
    min_assigned: Annotated[int | None, typer.Option(metavar="N", help="Place at least N Sailors.")] = None,
    method: Annotated[
        str, typer.Option(metavar="NAME", help="milp, deferred-acceptance, clearinghouse or two-phase.")
    ] = "milp",
    proposer: Annotated[str, typer.Option(metavar="sailors|billets", help="For deferred acceptance.")] = "sailors",
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the assignment as .csv.")] = None,
    write_model: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the model as .lp or .mps.")] = None,
    trace: Annotated[bool, typer.Option("--trace", help="Print each step of a classic method.")] = False,
    ignore_priority: IgnorePriority = False,
    as_json: AsJson = False,
    searching: Searching,
    reading: Reading,
) -> None:
    """One assignment: the best for a goal, or a classic method's."""
    if out:
        ensure_writable(out, suffixes=(".csv",))
    loaded = reading.read(market)
    with searching.arguments() as arguments:
        result = milp_match.solve(
            loaded,
            goal,
            method=method,
            proposer=proposer,
            max_blocking=max_blocking,
            min_assigned=min_assigned,
            write_model=write_model,
            trace=partial(tell, file=sys.stderr if as_json else sys.stdout) if trace else None,
            ignore_priority=ignore_priority,
            **arguments,
        )
    if out:
        milp_match.write_assignment(result, out)
        tell(f"Wrote {out}.")
    answer(result, as_json)


@app.command()
@command
def frontier(
    *,
    market: MarketPath = None,
    out: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Write each point's assignment.")] = None,
    ignore_priority: IgnorePriority = False,
    as_json: AsJson = False,
    searching: Searching,
    reading: Reading,
) -> None:
    """The fewest blocking pairs for each number of Sailors placed."""
    from milp_match.io.write import write_frontier

    if out:
        ensure_writable(out, folder=True)
    loaded = reading.read(market)
    with searching.arguments() as arguments:
        found = milp_match.frontier(loaded, ignore_priority=ignore_priority, **arguments)
    if out:
        if stale := write_frontier(found, out):
            tell(f"warning: {out} also holds {listing(stale)}, from another run.")
        tell(f"Wrote {count(len(found), 'assignment')} to {out}.")
    answer(found, as_json)


AssignmentPath = Annotated[
    Path | None,
    typer.Argument(metavar="ASSIGNMENT", help="A table with the columns sailor and billet.", show_default=False),
]


@app.command()
@command
def check(
    *, market: MarketPath = None, assignment: AssignmentPath = None, as_json: AsJson = False, reading: Reading
) -> None:
    """Whether an assignment is valid and stable. Exits 1 if it is not."""
    if assignment is None:
        raise InputError("Name the market, then the assignment file.")
    verdict = milp_match.check(reading.read(market), assignment)
    for note in verdict.notes:
        tell(f"warning: {note}")
    answer(verdict, as_json)
    raise typer.Exit(0 if verdict.stable else 1)


@app.command()
@command
def cross_check(
    *,
    market: MarketPath = None,
    ignore_priority: IgnorePriority = False,
    as_json: AsJson = False,
    searching: Searching,
    reading: Reading,
) -> None:
    """Set independent methods against each other. Exits 1 if any disagree."""
    loaded = reading.read(market)
    with searching.arguments() as arguments:
        verdict = milp_match.cross_check(loaded, ignore_priority=ignore_priority, **arguments)
    answer(verdict, as_json)
    raise typer.Exit(0 if verdict.agree else 1)


@app.command("enumerate")
@command
def enumerate_stable(
    *,
    market: MarketPath = None,
    limit: Annotated[int, typer.Option(metavar="N", help="List at most N.")] = 100,
    as_json: AsJson = False,
    searching: Searching,
    reading: Reading,
) -> None:
    """Every stable assignment, must-fill aside."""
    loaded = reading.read(market)
    with searching.arguments() as arguments:
        found = milp_match.enumerate_stable(loaded, limit, **arguments)
    answer(found, as_json)


@app.command()
@command
def generate(
    *,
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to write the market.")],
    size: Annotated[int, typer.Option(metavar="N", help="The number of Sailors.")] = 100,
    seed: Seed = 0,
    overwrite: Overwrite = False,
) -> None:
    """Write a synthetic, Navy-like market."""
    market = milp_match.generate(size, seed=seed)
    milp_match.write_market(market, folder, overwrite=overwrite)
    print(f"Wrote a synthetic market to {folder}: {market.summary()}.")
