"""Real Neo4j servers for tests. None of them is the user's own.

EMOGRAPH_TEST_HOME=FOLDER keeps the main server running there between test sessions.
EMOGRAPH_TEST_SERVER=container runs the main server with testcontainers, which needs Docker.
"""

import os
import secrets
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest
import yaml

from emograph.graph.connection import Address, connect, connect_locally
from emograph.server import local
from emograph.server.home import Home

_OTHER_SERVERS = ("NEO4J_", "EMOGRAPH_CREDENTIALS", "EMOGRAPH_TO_PASSWORD")
COMPOSE_FILE = Path(__file__).parents[2] / "docker" / "compose.yaml"
# A short-lived server spends most of its time on loading, checking and optimising its own code.
QUICK_START = (
    "-XX:+IgnoreUnrecognizedVMOptions -XX:+UnlockDiagnosticVMOptions -XX:TieredStopAtLevel=1 "
    "-XX:-BytecodeVerificationRemote -XX:+UseTransparentHugePages"
)


def environment_of(address):
    """The variables that send a command to this server."""
    return {
        "NEO4J_URI": address.uri,
        "NEO4J_USERNAME": address.username,
        "NEO4J_PASSWORD": address.password,
    }


class OwnServer:
    """A local server in a home of its own, which a test may kill."""

    def __init__(self, folder):
        self.home = Home(folder.resolve())
        # With this as `env`, a command uses the server, and starts it if it is down.
        self.env = {"EMOGRAPH_HOME": str(self.home.path), "NEO4J_URI": ""}

    def start(self, gds=True):
        """Start it unless it is running, and return its address."""
        with connect_locally(local.start(self.home, gds=gds)) as database:
            return database.address

    def kill(self):
        """End it without warning, as a crash would."""
        if running := local.find(self.home):
            process = psutil.Process(running.pid)
            process.kill()
            psutil.wait_procs([process], timeout=10)


def neo4j_container():
    """The image and plugins of docker/compose.yaml, not yet started."""
    from testcontainers.community.neo4j import Neo4jContainer

    service = yaml.safe_load(COMPOSE_FILE.read_text(encoding="utf-8"))["services"]["neo4j"]
    container = Neo4jContainer(service["image"], password=secrets.token_hex(16))
    for key, value in service["environment"].items():
        if key != "NEO4J_AUTH":
            container.with_env(key, value)
    return container


@contextmanager
def _own_server(folder):
    server = OwnServer(folder)
    try:
        yield server
    finally:
        server.kill()


@pytest.fixture(scope="session", autouse=True)
def _home_for_tests(tmp_path_factory):
    """Send every test, and every command that it runs, away from the user's servers."""
    kept = os.environ.get("EMOGRAPH_TEST_HOME")
    with pytest.MonkeyPatch.context() as patch, _own_server(tmp_path_factory.mktemp("home")) as own:
        for name in [name for name in os.environ if name.startswith(_OTHER_SERVERS)]:
            patch.delenv(name)
        if not kept:
            patch.setenv("JDK_JAVA_OPTIONS", QUICK_START)
        patch.setenv("EMOGRAPH_HOME", kept or str(own.home.path))
        yield


@pytest.fixture(scope="session")
def server(_home_for_tests):
    """The `Address` of the main server, with GDS. Commands and `connect()` use it by default."""
    if os.environ.get("EMOGRAPH_TEST_SERVER") != "container":
        with connect() as database:
            address = database.address
        yield address
        return
    with neo4j_container() as container, pytest.MonkeyPatch.context() as patch:
        address = Address(container.get_connection_url(), password=container.password)
        for name, value in environment_of(address).items():
            patch.setenv(name, value)
        yield address


@pytest.fixture(scope="session")
def database(server):
    """An open `Database` on the main server, which all tests share."""
    with connect(server) as opened:
        yield opened


@pytest.fixture(scope="session")
def killable_server(tmp_path_factory):
    """A second server, as an `OwnServer`. It may be down: begin with `start()`."""
    with _own_server(tmp_path_factory.mktemp("killable")) as own:
        yield own


def unique_name():
    return f"test-{secrets.token_hex(5)}"


@pytest.fixture
def run_name():
    """A name that no run has."""
    return unique_name()
