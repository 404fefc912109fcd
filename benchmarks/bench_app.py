"""How soon the web app shows Travel Stack Exchange, and follows the slider, in Chromium."""

import shutil
import statistics
from pathlib import Path

from playwright.sync_api import sync_playwright

import emograph
from benchmarks.measure import Result, seconds
from benchmarks.server import scratch_server
from emograph.app.server import running_app
from emograph.app.timeline import slice_width
from emograph.app.view import address
from tests.support.browser import QUIET

TRAVEL = Path(__file__).parents[2] / "shared" / "data" / "se-travel"
ROUNDS = 3
# Resolves once the network, the curves and the panel are painted.
DRAWN = """async () => {
  const pause = () => new Promise((wake) => setTimeout(wake, 20));
  while (!document.querySelector("body[data-ready], #trouble:not([hidden])")) await pause();
  if (!document.querySelector("#drawing .point")) throw new Error("not drawn");
  await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
}"""
# The seconds from a move until the network and the panel beside it are painted.
MOVE = """async (index) => {
  const slider = document.getElementById("slider");
  const began = performance.now();
  slider.value = index;
  await slider.oninput();
  await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
  if (!document.querySelector(`#drawing[data-slice="${index}"]`)) throw new Error("not drawn");
  return (performance.now() - began) / 1000;
}"""


def one_visit(browser, name):
    """A new app and a new tab, so that neither has anything cached. Each slice is seen once."""
    with running_app(port=0) as app, browser.new_context() as context:
        page = context.new_page()
        page.set_viewport_size({"width": 1440, "height": 900})

        def first_view():
            page.goto(app.url(address(name)), wait_until="commit")
            page.evaluate(DRAWN)

        first = seconds(first_view)
        slices = int(page.get_attribute("#slider", "max")) + 1
        return first, [page.evaluate(MOVE, index) for index in range(slices)]


def visits(name, rounds=ROUNDS):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        firsts, moves = zip(*(one_visit(browser, name) for _ in range(rounds)), strict=True)
    each = [move for visit in moves for move in visit]
    yield Result(
        "The app's first view, with queries new to Neo4j", firsts[0], "s", at_most=3, detail="once"
    )
    for work, times, most in (("first view", firsts, 3), ("move of the slider", each, 0.3)):
        spread = f"[{min(times):.3g} to {max(times):.3g} in {len(times)} rounds]"
        yield Result(f"The app's {work}", statistics.median(times), "s", None, most, spread)


def measure():
    if not (TRAVEL.is_dir() and shutil.which("chromium")):
        print("  skipped: needs the reference data and Chromium")
        return
    history = emograph.read_log(TRAVEL).history
    with scratch_server():
        emograph.save(history, "travel")
        for window in (None, slice_width(history.step, len(history.actions))):
            emograph.find_communities("travel", window=window, shuffles=0)
        yield from visits("travel")
