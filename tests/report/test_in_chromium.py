"""The page in a real browser."""

from types import SimpleNamespace

import pytest

import emograph
from tests.report.conftest import ODD_NAMES, SCRIPT


@pytest.fixture(scope="module")
def opened(chromium, forum, simulation, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "report.html"
    emograph.write_report(forum, path, name=SCRIPT, against=("<b>model</b>", simulation))
    page, faults, requests = chromium.new_page(viewport={"width": 1280, "height": 800}), [], []
    page.set_default_timeout(120_000)
    page.on("console", lambda it: faults.append(it.text) if it.type == "error" else None)
    page.on("pageerror", faults.append)
    page.on("dialog", lambda it: (faults.append(it.message), it.dismiss()))
    page.on("request", lambda it: requests.append(it.url))
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-drawn]")
    yield SimpleNamespace(page=page, path=path, requests=requests)
    assert faults == []


def on_plots(page, figure, expression):
    return page.locator(f"#{figure} .plot").evaluate_all(f"all => all.map(plot => {expression})")


def test_every_panel_is_drawn_with_no_request(opened):
    drawn = opened.page.locator(".plot").evaluate_all(
        "all => all.map(plot => plot.querySelectorAll('.trace, .hm image').length)"
    )
    assert len(drawn) > 35
    assert all(drawn)
    assert [url for url in opened.requests if not url.startswith(("data:", "blob:"))] == [
        opened.path.as_uri()
    ]
    assert opened.path.stat().st_size < 10e6


def test_names_show_as_text(opened):
    page = opened.page
    assert page.inner_text("h1") == SCRIPT
    assert set(ODD_NAMES[:5]) <= set(page.locator("td").all_inner_texts())
    assert "<b>model</b>" in page.inner_text("#activity .legend")
    page.locator("#popular-posts .plot").evaluate(
        """plot => {
            const isIt = (text) => text.startsWith("Post &lt;script");
            const curveNumber = plot.data.findIndex((trace) => trace.text?.some(isIt));
            const pointNumber = plot.data[curveNumber].text.findIndex(isIt);
            Plotly.Fx.hover(plot, [{ curveNumber, pointNumber }]);
        }"""
    )
    assert page.text_content("#popular-posts .hovertext").startswith(f"Post {SCRIPT}: ")


def test_series_zoom_together_and_can_be_hovered(opened):
    page = opened.page
    area = page.locator("#activity .nsewdrag").first
    area.scroll_into_view_if_needed()
    box, before = area.bounding_box(), on_plots(page, "activity", "plot.layout.xaxis.range")
    middle = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + 200, middle)
    page.mouse.down()
    page.mouse.move(box["x"] + 400, middle, steps=3)
    page.mouse.up()
    page.wait_for_function(
        """() => [...document.querySelectorAll("#activity .plot")]
            .every((plot) => !plot.layout.xaxis.autorange)"""
    )
    after = on_plots(page, "activity", "plot.layout.xaxis.range")
    assert after == [after[0]] * 4
    assert before[0][0] < after[0][0] < after[0][1] < before[0][1]
    page.locator("#activity .plot").first.evaluate(
        """plot => Plotly.Fx.hover(plot, [{
            curveNumber: plot.data.findIndex((trace) => trace.name.includes("script")),
            pointNumber: 40,
        }])"""
    )
    assert "2020" in page.text_content("#activity .hovertext")


def test_the_slider_goes_back_in_time_and_a_legend_hides(opened):
    page = opened.page
    nodes = page.locator("#growth .point")
    at_the_end = nodes.count()
    page.fill("#growth input", "0")
    assert page.inner_text("#growth output").startswith("2020-01-01")
    at_first = nodes.count()
    page.click("#growth .legend button[data-name=Negative]")
    assert 0 < nodes.count() < at_first < at_the_end


def test_nothing_overflows_a_phone(opened):
    page = opened.page
    page.set_viewport_size({"width": 360, "height": 740})
    page.wait_for_function(
        "() => [...document.querySelectorAll('.main-svg')].every(it => it.clientWidth <= 360)"
    )
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    spare = "all => all.map(table => table.parentNode.clientWidth - table.scrollWidth)"
    assert min(page.locator("table").evaluate_all(spare)) >= 0
    assert page.locator("[data-layout=stacked]").count() > 0


def test_every_visible_axis_has_a_title(opened):
    untitled = opened.page.locator(".plot").evaluate_all(
        """all => all.flatMap(plot => ["x", "y"]
            .filter(it => plot.layout[it + "axis"].visible)
            .filter(it => !plot.querySelector(`.${it}title`)?.textContent)
            .map(it => `${plot.closest("figure").id} ${it}`))"""
    )
    assert untitled == []
