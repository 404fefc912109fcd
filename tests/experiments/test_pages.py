import pytest

from emograph import ConfigError, compare, sensitivity, sweep
from emograph.interventions import Hide, Ranking
from emograph.report.experiment_pages.sweep import main_figure
from tests.experiments.small import SERIAL, SMALL, with_interventions

MARKUP = "<img src=x onerror=alert(1)> $a_$"
QUICK = {"steps": 20, **SERIAL}
PATIENCE = 180_000  # milliseconds, for a busy machine
DOOMED = SMALL.changed({"max_actions_per_step": 1})
RESULTS = {
    "comparison": lambda: compare(
        SMALL, {MARKUP: with_interventions(Hide(share=1)), "doomed": DOOMED}, seeds=3, **QUICK
    ),
    "phases": lambda: sweep(
        with_interventions(Ranking(by="equal")),
        {"max_actions_per_step": [1, 100], "interventions.0.by": ["equal", "newest"]},
        seeds=2,
        **QUICK,
    ),
    "sample": lambda: sweep(SMALL, {"decay": (0, 1)}, samples=12, seeds=1, **QUICK),
    "only runaways": lambda: sweep(DOOMED, {"decay": [0, 1], "c2": [1]}, seeds=2, **QUICK),
    "indices": lambda: sensitivity(SMALL, {"decay": (0, 1)}, method="sobol", samples=4, **QUICK),
    "no indices": lambda: sensitivity(DOOMED, {"decay": (0, 1)}, samples=4, **QUICK),
}


@pytest.mark.parametrize("kind", RESULTS)
def test_a_page_opens_offline_and_says_what_it_rests_on(kind, chromium, tmp_path):
    result = RESULTS[kind]()
    result.write_page(tmp_path / "page.html")
    page, trouble = chromium.new_page(offline=True), []
    for event in ("pageerror", "dialog", "requestfailed"):
        page.on(event, lambda what: trouble.append(what))
    page.set_default_timeout(PATIENCE)
    page.goto((tmp_path / "page.html").as_uri())
    page.locator("figure").first.scroll_into_view_if_needed()
    page.wait_for_selector(".main-svg")
    text = page.locator("body").text_content()
    page.close()
    assert not trouble
    assert "These results are about the model" in text
    assert ("runs ran away" in text) == result.runs["runaway"].any()
    assert (MARKUP in text) == (kind == "comparison")


def test_each_run_takes_one_line_and_no_table_overflows_a_phone(chromium, tmp_path):
    compare(SMALL, {"doomed": DOOMED}, seeds=3, **QUICK).write_page(tmp_path / "page.html")
    page = chromium.new_page(viewport={"width": 1440, "height": 740})
    page.set_default_timeout(PATIENCE)
    page.goto((tmp_path / "page.html").as_uri())
    rows = page.locator("tr", has_text="emograph run")
    heights = rows.evaluate_all("all => all.map(row => row.offsetHeight)")
    page.set_viewport_size({"width": 360, "height": 740})
    page.reload()
    overflows = page.locator(".scroll").evaluate_all(
        "a => a.map(t => t.scrollWidth > t.clientWidth)"
    )
    width = page.evaluate("document.documentElement.scrollWidth")
    text = page.inner_text("header")
    page.close()
    assert len(heights) == 6
    assert max(heights) < 45
    assert (width, any(overflows)) == (360, False)
    assert "“cannot tell” does not mean" in text


def test_a_phase_diagram_puts_each_mean_in_its_cell():
    vary = {"arrivals.rate": [5, 1, 2], "activation": [0]}
    result = sweep(SMALL.changed({"old_post_rate": 0}), vary, seeds=1, **QUICK)
    (cells,) = main_figure(result, ["actions"]).panels[0].marks
    assert cells.values.tolist() == [[30, 50, 110]]
    assert result.plot("actions").axes[0].get_xlabel() == "arrivals.rate"
    with pytest.raises(ConfigError, match="Did you mean 'actions'"):
        result.plot("action")
