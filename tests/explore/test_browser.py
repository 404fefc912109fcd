from dataclasses import replace
from urllib.parse import urlsplit

import emograph
from emograph.history import History, with_optional
from tests.support.cli import emograph_json

PATIENCE = 120_000  # milliseconds


def drawing_of(run, server, chromium):
    link = emograph_json("browse", run, "--no-open")
    assert server.password not in str(link)
    page, answered = chromium.new_page(), set()
    page.set_default_timeout(PATIENCE)
    page.on("response", lambda response: answered.add(urlsplit(response.url).hostname))
    page.goto(link["url"])
    page.get_by_test_id("password").fill(server.password)
    page.get_by_test_id("connect").click()
    page.get_by_text("You are connected").wait_for()
    page.get_by_test_id("editor-Run").click()
    page.locator("svg g.relationship").first.wait_for(state="attached")
    assert answered - {None} == {"127.0.0.1"}
    return page.locator("svg g.node")


def test_the_link_draws_the_communities(blog, server, chromium):
    assert drawing_of(blog.name, server, chromium).count() > 20


def test_a_forecast_is_drawn_with_titles_and_its_newcomers_marked(server, run_name, chromium):
    times = ["2020-01-01 10:00", "2020-01-01 11:00", "2020-01-01 12:00"]
    log = History.from_events(times, ["al", "al", "bo"], ["7", "7", "7"])
    forecast = replace(
        log,
        actions=with_optional(log.actions, "actions", {"simulated": [False, True, True]}),
        posts=with_optional(log.posts, "posts", {"title": ["Roof"]}),
        origin=log.start,
    )
    emograph.save(forecast, run_name)
    colours = {
        "".join(node.text_content().split()): node.locator("circle.b-outline").get_attribute("fill")
        for node in drawing_of(run_name, server, chromium).all()
    }
    assert colours == {"al": "#8DCCF0", "Roof7": "#ECD9BC", "bo": "#A9E5B2"}
