import signal

import pytest
from hypothesis import given

import milp_match as mm
from tests.markets import DATA, build, points, ruled_markets
from tests.oracle import Oracle, frontier_of


@pytest.fixture(scope="module")
def demo():
    return mm.compare(mm.read_market(DATA / "demo"))


@given(ruled_markets())
def test_every_row_is_brute_forces(raw):
    comparison, scores = mm.compare(build(raw)), Oracle(raw).scores()
    held, free = frontier_of(scores), frontier_of(scores, priority=False)
    assert points(comparison.frontier) == held
    for name, expected in {"stable-ignoring-priority": free[0], "stable": held[0], "max-fill": held[-1]}.items():
        result = comparison.results[name]
        assert (result.assigned, result.counted, result.proved) == (*expected, True)
    assert ("and none places more" in comparison.headline) == (free[0][1] == 0)


def test_the_demo_shows_every_trade_off(demo):
    classic, free, stable, fullest = (
        demo.results[name] for name in ("deferred-acceptance", "stable-ignoring-priority", "stable", "max-fill")
    )
    assert classic.assigned < free.assigned < fullest.assigned
    assert 0 == free.blocking < stable.blocking < fullest.blocking
    assert stable.priority_filled == stable.priority_required
    assert demo.frontier.proved


def test_results_give_frames_and_notebook_tables(demo):
    stable = demo.results["stable"]
    assert demo.to_frame().loc["stable", "blocking"] == len(stable.blocking_frame()) == stable.blocking
    assert stable.to_frame()["billet"].notna().sum() == stable.assigned
    assert {"due_for", "duty"} <= set(stable.to_frame().columns)
    assert demo.frontier.to_frame()["assigned"].tolist() == [point.assigned for point in demo.frontier]
    assert stable.unfilled_frame()["empty"].sum() == sum(b.capacity for b in demo.market.billets) - stable.assigned
    assert mm.check(demo.market, stable.to_frame()).blocking == stable.blocking
    for shown in (demo, stable, demo.frontier, mm.check(demo.market, stable)):
        assert "<table>" in shown._repr_html_()


def test_an_unproved_comparison_claims_nothing():
    comparison = mm.compare(mm.read_market(DATA / "demo"), time_limit=0)
    assert "and none places more" not in comparison.headline
    assert "not proved" in comparison.headline
    assert not any(result.proved for result in comparison.results.values())
    assert not any(point.proved for point in comparison.frontier)


def test_ctrl_c_gives_the_best_found_so_far():
    def interrupt_once(message, sent=[]):  # noqa: B006
        if not sent and "assigned" in message:
            sent.append(message)
            signal.raise_signal(signal.SIGINT)

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = mm.solve(mm.read_market(DATA / "demo"), "max-fill", progress=interrupt_once)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, usual)
    assert not result.proved
    assert result.assigned > 0
    assert result.notes[-1].startswith("Interrupted")


def test_it_says_how_much_fill_the_extension_bought():
    comparison = mm.compare(mm.market_from_dicts({"a": ["x"], "b": ["x"]}, {"x": ["a", "b"], "y": []}).extended())
    bought = "from 1 to 2 by fewest blocking (+1, with 1 directed placement), and from 1 to 2 by max-fill"
    assert bought in comparison.headline
