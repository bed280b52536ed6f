"""The workbench in Chromium, timed from a click to the page's showing its result. Prints a Markdown table.

Usage: python workbench.py FLEET_1000 FLEET_15000
"""

import random
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

import milp_match

DEMO = Path(__file__).resolve().parent.parent / "data" / "demo"
ROUNDS = 2  # Of each of the six kinds of change, at each of three points.
WATCH_FOR_PAUSES = """window.pause = 0;
const note = (task) => (pause = Math.max(pause, task.duration));
new PerformanceObserver((list) => list.getEntries().forEach(note)).observe({ type: "longtask" })"""


@contextmanager
def opened(browser: Browser, folder: Path, *flags: str) -> Iterator[Page]:
    command = [sys.executable, "-m", "milp_match", "serve", "--no-browser", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            page = browser.new_page(viewport={"width": 1280, "height": 800})
            page.set_default_timeout(120_000)
            page.goto(server.stdout.readline().strip())
            timed(page, lambda: page.set_input_files("#files", sorted(folder.glob("*.csv"))))
            yield page
            page.close()
        finally:
            server.terminate()


def timed(
    page: Page, act: Callable[[], object], until: str = "document.querySelector('main').ariaBusy === 'false'"
) -> float:
    started = time.perf_counter()
    with page.expect_response(lambda response: "/do/" in response.url) as answered:
        act()
    answered.value.finished()
    while not page.evaluate(f"heard === asked && Boolean({until})"):
        time.sleep(0.02)
    return time.perf_counter() - started


def changes(page: Page, market: milp_match.Market, rng: random.Random) -> Iterator[tuple[str, str]]:
    """Whom to click, and the button to press, for each kind of change. The Sailors are placed ones."""
    placed = page.evaluate(
        "unpack(shown.data, shown.data.states.at(-1)).seat.flatMap(([billet], at) => billet > 0 ? [at] : [])"
    )
    yield rng.choice([billet.id for billet in market.billets if billet.required]), "Release its priority"
    for button in ("Make it a priority", "Set the seats"):
        yield rng.choice([billet.id for billet in market.billets if not billet.required]), button
    for button in ("Pin", "Forbid", "Withdraw"):
        yield market.sailors[rng.choice(placed)].id, button


def time_changes(browser: Browser, name: str, folder: Path) -> None:
    market, rng = milp_match.read_market(folder), random.Random(0)
    with opened(browser, folder, "--time-limit", "20") as page:
        timed(page, lambda: page.click("#verdict .main"))
        last = int(page.get_attribute("#slider", "max"))
        for where, at in (("middle", last // 2), ("max-fill end", last), ("stable end", 0)):
            page.click("[href='#compare']")
            timed(page, lambda at=at: page.fill("#slider", str(at)))
            page.click("[href='#ask']")
            seconds, proved = [], 0
            for subject, button in [change for _ in range(ROUNDS) for change in changes(page, market, rng)]:
                page.fill("#finder", subject)
                page.click("#found button")
                if button == "Set the seats":
                    page.fill("dialog [name=capacity]", "0")
                if button == "Pin":
                    page.select_option("dialog [name=pin]", index=0)
                seconds.append(timed(page, page.locator("dialog").get_by_role("button", name=button, exact=True).click))
                if page.is_visible("#message"):
                    raise SystemExit(page.inner_text("#message"))
                proved += "Proved." in page.inner_text("#chosen")
                timed(page, page.get_by_role("button", name="Undo").click)
            what = f"a change at the {where}; {proved} of {len(seconds)} proved"
            print(f"| {name} | {what} | {statistics.median(seconds):.2f} | {max(seconds):.2f} |", flush=True)


def time_the_curve(browser: Browser, name: str, folder: Path) -> None:
    def row(what: str, *seconds: float) -> None:
        print(f"| {name} | {what} | {statistics.median(seconds):.2f} | {max(seconds):.2f} |", flush=True)

    with opened(browser, folder) as page:
        page.evaluate(WATCH_FOR_PAUSES)
        started, seen = time.perf_counter(), []
        page.click("#verdict .main")
        while time.perf_counter() - started < 30:
            points = page.evaluate("state.curve ? pointsOf(state.curve) : []")
            seen.append((time.perf_counter() - started, points))
            time.sleep(0.1)
        picks = [
            timed(
                page, lambda at=at: page.fill("#slider", str(at)), "!picking && shown?.number === state.answer?.number"
            )
            for at in range(3, 33, 3)
        ]
        stopping = timed(page, lambda: page.click("#stop"))
        final = page.evaluate("pointsOf(state.curve)")
        # Whole: it has points all along, and spans nearly all of the final curve's sizes.
        span = 0.95 * (final[-1]["assigned"] - final[0]["assigned"])
        whole = (at for at, curve in seen if len(curve) >= 20 and curve[-1]["assigned"] - final[0]["assigned"] >= span)
        row("the first whole curve", next(whole, float("inf")))
        row("picking a point, while the search runs", *picks)
        row("Stop, to the final frontier", stopping)
        row("the longest pause of the page", page.evaluate("pause") / 1000)


if __name__ == "__main__":
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-quic"])
        print("| market | what | median seconds | longest |\n|---|---|--:|--:|")
        time_changes(chromium, "demo", DEMO)
        time_changes(chromium, "fleet 1000", Path(sys.argv[1]))
        time_the_curve(chromium, "fleet 15000", Path(sys.argv[2]))
