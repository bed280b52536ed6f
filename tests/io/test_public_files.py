"""Other people's files as they published them, against their clean twins."""

import pytest

import milp_match as mm
from tests.markets import SHARED, needs_shared

pytestmark = needs_shared
SAVED, CLEAN = SHARED / "public" / "as-saved", SHARED / "public" / "clean"


def usable_orders(market):
    """Each side's order over the pairs that both list."""
    own, theirs = market.sailor_prefs, market.billet_prefs
    mutual = {s: {b: r for b, r in ranks.items() if s in theirs.get(b, ())} for s, ranks in own.items()}
    back = {b: {s: r for s, r in ranks.items() if b in own.get(s, ())} for b, ranks in theirs.items()}
    seats = {billet.id: billet.capacity for billet in market.billets}
    return mm.market_from_dicts(mutual, back, sailors=[sailor.id for sailor in market.sailors], billets=seats)


def test_the_pilots_own_files_give_the_clean_frontier(cli, monkeypatch):
    monkeypatch.chdir(SAVED / "navy-pilot-2018")
    flags = "--sailor-prefs officer-wide.csv --billet-prefs command-wide.csv --billets command-roster.csv"
    ours = cli("compare", *flags.split(), "--column", "capacity=billet_count_max", "--json").json
    assert ours == cli("compare", CLEAN / "navy-pilot-2018", "--words", "officer,command", "--json").json


def test_wpi_scores_give_the_twins_pairs_and_orders():
    assert usable_orders(mm.read_market(SAVED / "wpi-2017", scores=True)) == usable_orders(
        mm.read_market(CLEAN / "wpi-2017")
    )


@pytest.mark.parametrize(
    ("saved", "clean"),
    [("glasgow/hrt.instance", "glasgow-hrt"), ("glasgow/smti.instance", "glasgow-smti"), ("suite/try3", "suite-try3")],
)
def test_research_formats_equal_their_twins(saved, clean):
    assert mm.read_market(SAVED / saved) == mm.read_market(CLEAN / clean)


def test_column_per_person_gives_its_published_assignment():
    placed = {s: b for s, b in mm.solve(mm.read_market(SAVED / "column-per-person")).assignment.items() if b}
    assert placed == {
        "Chen": "Mercy",
        "Davis": "General",
        "Eastman": "City",
        "Garcia": "City",
        "Feldman": "State",
        "Hassan": "State",
    }
