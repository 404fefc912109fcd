import http.client
import socket

import psutil
import pytest

from emograph.app.server import create_app, running_app
from emograph.app.uploads import LARGEST_UPLOAD
from emograph.errors import ConfigError

OWN = "http://localhost"


@pytest.fixture
def stranger(app):
    """A client without the token. Its requests never leave the process."""
    return create_app(app.workspace, "right").test_client()


@pytest.fixture
def owner(stranger):
    stranger.get("/?token=right")
    return stranger


def test_every_page_and_form_needs_the_token(stranger):
    rules = stranger.application.url_map.iter_rules()
    guarded = [rule for rule in rules if rule.endpoint not in ("static", "home.shared_file")]
    assert len(guarded) > 15
    for rule in guarded:
        path = rule.build(dict.fromkeys(rule.arguments, "x"))[1]
        method = "POST" if "POST" in rule.methods else "GET"
        for query in ("", "?token=", "?token=wrong", "?token=é"):
            answer = stranger.open(path + query, method=method, headers={"Origin": OWN})
            assert answer.status_code == 403


def test_the_token_moves_from_the_address_into_a_cookie(stranger):
    answer = stranger.get("/network?run=a%26b&token=right&slice=2")
    assert answer.location == f"{OWN}/network?run=a%26b&slice=2"
    assert {"HttpOnly", "SameSite=Lax"} <= set(answer.headers["Set-Cookie"].split("; "))
    assert stranger.get("/simulate").status_code == 200


@pytest.mark.parametrize("host", ["example.org", "localhost.example.org", "127.0.0.1.example.org"])
def test_another_host_is_refused_even_with_the_token(stranger, host):
    assert stranger.get("/?token=right", headers={"Host": host}).status_code == 403


@pytest.mark.parametrize("origin", [None, "null", "http://example.org", "http://localhost:1"])
def test_a_form_from_elsewhere_is_refused(app, owner, origin):
    before = app.workspace.jobs.listed()
    assert owner.post("/sample", headers={"Origin": origin} if origin else {}).status_code == 403
    assert app.workspace.jobs.listed() == before


def test_pages_may_load_nothing_from_elsewhere(owner):
    policy = owner.get("/").headers["Content-Security-Policy"].split("; ")
    assert {"default-src 'none'", "script-src 'self'", "connect-src 'self'"} <= set(policy)


def test_it_listens_on_loopback_only(app):
    port = int(app.origin.rpartition(":")[2])
    listening = [it for it in psutil.Process().net_connections() if it.status == "LISTEN"]
    assert [it.laddr.ip for it in listening if it.laddr.port == port] == ["127.0.0.1"]


def test_a_port_that_is_taken_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(ConfigError, match=f"port {port}"), running_app(port=port):
            pass


def test_a_large_upload_is_refused_before_it_is_sent(app):
    connection = http.client.HTTPConnection(app.origin.removeprefix("http://"), timeout=30)
    connection.request("POST", "/uploads", headers={"Content-Length": str(2 * LARGEST_UPLOAD)})
    assert connection.getresponse().status == 413
    connection.close()


@pytest.mark.parametrize(
    "path", ["/shared/..%2Fpage.py", "/shared/page.html", "/static/../jobs.py"]
)
def test_no_other_file_is_served(owner, path):
    assert owner.get(path).status_code == 404


def test_a_path_is_no_run(client, tmp_path):
    export = tmp_path / "log.csv"
    export.write_text("user,post,time\nal,p,2020-01-01\n")
    before = client.app.workspace.jobs.listed()
    for path in (str(export), str(tmp_path)):
        assert "neither a run" in client.get("/network/drawing", run=path)["error"]
        for form in ("/ask/report", "/resume", "/branch", "/network/communities"):
            assert "neither a run" in client.post(form, {"run": path, "until": "1d"})["error"]
        assert "like a path" in client.post("/simulate", {"name": path, "length": "1h"})["error"]
    assert client.app.workspace.jobs.listed() == before
