import re
import threading

import pytest
from playwright.sync_api import expect

import emograph
from emograph.app.view import address
from emograph.sample import sample_forum
from tests.app.client import MARKUP, PATIENCE

pytestmark = pytest.mark.slow

DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  const drop = new DragEvent("drop", { dataTransfer, bubbles: true });
  document.querySelector(".drop").dispatchEvent(drop);
}"""
WAIT = {"timeout": PATIENCE * 1000}


@pytest.fixture
def page(app, chromium):
    """A tab. The test fails on any error in a console, and on any request to another host."""
    context = chromium.new_context(viewport={"width": 1440, "height": 900})
    context.set_default_timeout(PATIENCE * 1000)
    errors, requested = [], []
    context.on("console", lambda line: line.type == "error" and errors.append(line.text))
    context.on("weberror", lambda failure: errors.append(failure.error))
    context.on("request", lambda request: requested.append(request.url))
    yield context.new_page()
    context.close()
    assert errors == []
    assert requested
    assert [url for url in requested if not url.startswith((f"{app.origin}/", "blob:"))] == []


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def actions_shown(page):
    page.wait_for_selector("body[data-ready]")
    return int(re.search(r"([\d,]+) action", page.inner_text("#facts"))[1].replace(",", ""))


def watch_it_grow(page):
    """Wait until the count, the drawing and the curve have each changed."""
    page.wait_for_selector("#drawing .point")
    page.wait_for_selector("#activity .trace", state="attached")
    shown = """() => [facts.textContent, ...["drawing", "activity"].map(
        (id) => JSON.stringify(document.getElementById(id).data))]"""
    before, count = page.evaluate(shown), actions_shown(page)
    for _ in range(PATIENCE * 2):
        page.wait_for_timeout(500)
        if all(one != other for one, other in zip(before, page.evaluate(shown), strict=True)):
            assert actions_shown(page) > count
            return
    pytest.fail("the page did not follow the run")


def test_from_a_dropped_file_to_a_community_and_a_what_if(app, page, run_name):
    frame = sample_forum(1500, days=42, seed=2, contagion=0.2).frame(valence=True)
    page.goto(app.url())
    page.evaluate(DROP, [f"{run_name}.csv", frame.to_csv(index=False)])
    expect(page.locator(".facts")).to_contain_text(f"{len(frame):,}", **WAIT)
    button(page, "Import").click()
    page.wait_for_url("**/jobs/*")
    page.reload()  # the import goes on
    page.get_by_role("table", name="Communities", exact=True).wait_for()
    expect(page.locator("#status")).to_be_empty(**WAIT)

    page.get_by_role("table", name="Communities", exact=True).get_by_role("link").first.click()
    threads = page.get_by_role("table", name="Threads", exact=True).get_by_role("link")
    threads.first.wait_for()
    found = emograph.open_analysis(run_name, "louvain-bipartite").members
    own = found.query("community == 0 and kind == 'post'")["id"]
    titles = emograph.open_run(run_name).posts["title"][own]
    assert set() < set(threads.all_inner_texts()) <= set(titles)

    page.get_by_role("link", name="Ask").click()
    form = page.locator("form[action='/ask/what_if']")
    form.get_by_label("The change").select_option("hide")
    form.get_by_label("Look ahead").select_option("3d")
    form.get_by_label("A quick look").press("Space")
    form.get_by_role("textbox", name="Share").fill("0.9")
    page.keyboard.press("Enter")
    expect(page.locator("#what_if .lead, #what_if .error")).to_be_visible(**WAIT)
    job = app.workspace.jobs.listed()[-1]
    assert (job.error, job.arguments["measures"][0]["share"]) == ("", "0.9")
    page.reload()
    expect(page.locator("#what_if .lead")).to_have_text(job.result["sentences"][0])
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Open the full page").click()
    opened.value.wait_for_selector("body[data-drawn]")
    assert job.result["sentences"][0] in opened.value.inner_text("body")


def test_a_run_is_watched_paused_and_branched_by_keyboard(app, page, run_name):
    page.goto(app.url("/simulate"))
    page.keyboard.press("Tab")  # the link home
    for typed in (run_name, "52w", "4"):
        page.keyboard.press("Tab")
        page.keyboard.type(typed)
    page.keyboard.press("Enter")
    watch_it_grow(page)
    page.reload()
    expect(page.locator("#status .job")).to_contain_text(re.compile(r"Simulating step \d"), **WAIT)
    page.locator("#status").get_by_role("button", name="Pause").press("Enter")
    expect(page.locator("#status")).to_contain_text("Paused", **WAIT)
    paused = emograph.open_run(run_name)
    assert actions_shown(page) == len(paused.actions)

    button(page, "Change and branch…").press("Enter")
    page.get_by_label("Go on for").fill("3h")
    page.get_by_label("Add an intervention").select_option("shock")
    page.get_by_role("textbox", name="Valence", exact=False).last.fill("-1")
    page.get_by_role("spinbutton", name="Decay").fill("0.2")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text(f"{run_name}-branch", **WAIT)
    expect(page.locator("#status")).to_contain_text("Finished", **WAIT)
    branch = emograph.open_run(f"{run_name}-branch")
    assert (branch.step, branch.recipe.seed) == (paused.step + 36, 4)
    assert branch.actions.head(len(paused.actions)).equals(paused.actions)
    (shock,) = branch.recipe.config.interventions
    assert (branch.recipe.config.decay, shock.valence, shock.start) == (0.2, -1, paused.step + 1)
    assert emograph.describe(run_name).step == paused.step


def test_a_run_that_was_started_elsewhere_is_followed(app, page, run_name):
    begun, enough = threading.Event(), threading.Event()

    def slowly(_):
        begun.set()
        return enough.wait(0.1)

    options = {"steps": "52w", "name": run_name, "watch": slowly}
    elsewhere = threading.Thread(target=emograph.run, kwargs=options)
    elsewhere.start()
    try:
        assert begun.wait(PATIENCE)
        page.goto(app.url(address(run_name)))
        watch_it_grow(page)
        expect(page.locator("#status")).to_contain_text("Another command")
    finally:
        enough.set()
        elsewhere.join()
    expect(page.locator("#status")).to_contain_text("Paused", **WAIT)


def test_the_slider_clicks_search_and_bookmarks(app, page, forum):
    page.goto(app.url(address(forum)))
    page.wait_for_selector("body[data-ready]")
    assert "token" not in page.url
    button(page, "Play").click()
    page.wait_for_selector("#drawing[data-slice='3']")
    page.get_by_role("slider", name="Time").press("ArrowLeft")
    page.wait_for_selector("#drawing[data-slice='2']")
    expect(page.locator("#period")).to_have_text("15 Jan to 22 Jan 2024")
    expect(page.locator(".marked")).to_have_count(2)

    button(page, "Mood").click()
    expect(page.locator("#legend")).to_contain_text("Negative", **WAIT)
    node = page.locator("#drawing .point").last.bounding_box()
    page.mouse.click(node["x"] + node["width"] / 2, node["y"] + node["height"] / 2, delay=100)
    page.get_by_role("table", name="History").wait_for()
    clicked, bookmark = page.inner_text("#details h2"), page.url

    page.get_by_role("searchbox").fill("user <img")
    page.get_by_role("table", name="Matches").get_by_role("link").click()
    expect(page.locator("#details h2")).to_have_text(f"user {MARKUP}", **WAIT)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.click("#cypher summary")
    page.locator(".query", has_text="One user").get_by_role("button").click()
    button(page, "Copied").wait_for()
    assert page.evaluate("navigator.clipboard.readText()").startswith("// One user")
    assert page.evaluate("window.ran") is None

    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(bookmark)
    page.wait_for_selector("body[data-ready] #drawing[data-slice='2']")
    assert page.inner_text("#details h2") == clicked
    expect(button(page, "Mood")).to_have_attribute("aria-pressed", "true")
    assert page.evaluate("document.documentElement.scrollWidth") == 390
