import shutil

import pytest

import milp_match as mm
from tests.markets import AWKWARD, DATA, awkward_market

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH")


@pytest.fixture(scope="module")
def browser():
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])


@pytest.fixture
def open_report(browser, tmp_path):
    """Opens a report, and afterwards requires that it asked for nothing and logged nothing."""
    page, requests, complaints = browser.new_page(offline=True), [], []
    page.on("request", lambda request: requests.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda happening: complaints.append(str(happening)))

    def go(found):
        mm.write_report(found, tmp_path / "report.html", title="<b>title</b>")
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield go
    page.close()
    assert (requests, complaints) == ([(tmp_path / "report.html").as_uri()], [])


@pytest.fixture(scope="module")
def demo():
    return mm.compare(mm.read_market(DATA / "demo"))


def column(page, section, at=1):
    while page.locator(f"#{section} button").count():
        page.click(f"#{section} button")
    return page.locator(f"#{section} td:nth-child({at})").all_text_contents()


def test_choosing_a_point_shows_who_gains_loses_and_blocks(open_report, demo):
    page = open_report(demo)
    assert page.inner_text(".answer") == demo.headline
    assert {"Deferred acceptance", "Two-phase"} < set(page.locator("svg .label").all_text_contents())
    before = demo.results["stable"].to_frame().set_index("sailor")["sailor_rank"].fillna(99)
    for at, point in enumerate(demo.frontier):
        page.fill("#slider", str(at))
        found = point.result
        after = found.to_frame().set_index("sailor")["sailor_rank"].fillna(99)
        assert f"{point.assigned} of 100 placed" in page.inner_text("#chosen")
        assert column(page, "gains") == after.index[after < before].tolist()
        assert column(page, "losses") == after.index[after > before].tolist()
        assert sorted(column(page, "blocks")) == sorted(found.blocking_frame()["applicant"])
        assert column(page, "assignment", 2) == [billet or "unassigned" for billet in found.assignment.values()]


def test_clicking_the_chart_chooses_the_nearest_point(open_report, demo):
    page = open_report(demo)
    page.locator("svg circle[r='4']").nth(3 + 2).click(force=True)  # After the three goals.
    assert page.inner_text("#chosen").startswith(f"Frontier, {demo.frontier[2].assigned} placed")


def test_searching_the_assignment(open_report, demo):
    page, assignment = open_report(demo), demo.results["max-fill"].assignment
    page.fill("#search", "UNASSIGNED")
    assert column(page, "assignment") == [sailor for sailor, billet in assignment.items() if not billet]
    page.fill("#search", "mayport it-")
    assert (
        column(page, "assignment") == [s for s, billet in assignment.items() if "Mayport IT-" in (billet or "")] != []
    )
    page.fill("#search", "no such thing")
    assert page.inner_text("#assignment") == "Nothing matches."


def test_it_fits_a_phone_and_prints_every_row(open_report, demo):
    page = open_report(demo)
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("#assignment tbody tr").count() == 100


def test_an_unproved_frontier_is_drawn_with_its_bound(open_report):
    page = open_report(mm.compare(mm.read_market(DATA / "demo"), time_limit=0))
    assert "Not proved" in page.inner_text("#chosen")
    assert page.locator("svg [stroke-dasharray]").count() == 1


def test_a_what_if_page_shows_each_scenarios_moves(open_report):
    scenarios = [mm.Scenario(priority={"Mayport IT-31": 0}), mm.Scenario(withdraw=["S002", "S050"])]
    found = mm.what_if(mm.read_market(DATA / "demo"), scenarios, workers=1)
    page = open_report(found)
    for one in found.scenarios:
        page.select_option("#choice", label=one.name)
        assert {sailor for group in ("gains", "losses", "level") for sailor in column(page, group)} == set(one.moved)
    assert column(page, "assignment", 2).count("withdrawn") == 2


def test_awkward_ids_stay_text(open_report):
    page = open_report(mm.compare(awkward_market()))
    assert sorted(column(page, "assignment")) == sorted(AWKWARD)
    assert "</script><img src=x>" in page.inner_text(".alert")
    assert (page.locator("img, header b").count(), page.locator("script").count()) == (0, 2)
