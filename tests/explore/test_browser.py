from urllib.parse import urlsplit

from tests.support.cli import emograph_json

PATIENCE = 120_000  # milliseconds


def test_the_link_draws_the_communities(blog, server, chromium):
    link = emograph_json("browse", blog.name, "--no-open")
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
    assert page.locator("svg g.node").count() > 20
    assert answered - {None} == {"127.0.0.1"}
