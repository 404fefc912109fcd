"""Downloads, from a small Maven repository on this machine."""

import hashlib
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from emograph.errors import DatabaseError, FileError
from emograph.server import jars

CONTENT = b"a small jar " * 500
JAR = jars.Jar("org.example", "tiny", "1.0", "", len(CONTENT), hashlib.sha256(CONTENT).hexdigest())


class Repository(BaseHTTPRequestHandler):
    """Answers each request for the jar with the next of the server's `faults`, then properly."""

    def do_GET(self):
        if not self.path.endswith("/org/example/tiny/1.0/tiny-1.0.jar"):
            self.send_error(404)
            return
        self.server.requests += 1
        fault = self.server.faults.pop(0) if self.server.faults else None
        if fault == "missing":
            self.send_error(404)
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write({"cut": CONTENT[:100], "corrupt": CONTENT[::-1], None: CONTENT}[fault])

    def log_message(self, *_):
        pass


@pytest.fixture
def repository(tmp_path, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Repository) as server:
        server.faults, server.requests = [], 0
        monkeypatch.setenv("EMOGRAPH_MAVEN_URL", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("EMOGRAPH_CACHE", str(tmp_path))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_a_jar_is_fetched_once_and_again_when_it_is_damaged(repository):
    path = jars.fetch([JAR]) / JAR.place
    jars.fetch([JAR])
    assert (path.read_bytes(), repository.requests) == (CONTENT, 1)
    path.write_bytes(CONTENT[:10])
    jars.fetch([JAR])
    assert (path.read_bytes(), repository.requests) == (CONTENT, 2)


def test_a_passing_fault_is_overcome(repository):
    repository.faults = ["cut", "corrupt"]
    assert (jars.fetch([JAR]) / JAR.place).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("fault", "cause"),
    [("cut", "cut off"), ("corrupt", "wrong checksum"), ("missing", "did not deliver")],
)
def test_a_lasting_fault_is_named_and_leaves_no_jar(repository, tmp_path, fault, cause):
    repository.faults = [fault] * 50
    with pytest.raises(DatabaseError, match=cause):
        jars.fetch([JAR])
    assert not list(tmp_path.rglob("*.jar"))


def test_no_network(repository, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("EMOGRAPH_MAVEN_URL", f"http://127.0.0.1:{closed.getsockname()[1]}")
        with pytest.raises(DatabaseError, match=r"no connection.*NEO4J_URI"):
            jars.fetch([JAR])


def test_a_cache_that_cannot_be_written(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("EMOGRAPH_CACHE", str(tmp_path / "file"))
    with pytest.raises(FileError, match="EMOGRAPH_CACHE"):
        jars.fetch([JAR])


def test_no_two_locked_jars_share_a_file():
    locked = jars.locked_jars()
    assert len({str(jar.place).lower() for jar in locked}) == len(locked) > 300
