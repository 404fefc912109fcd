"""The newest Neo4j that emograph supports, without GDS and with Cypher 25 as its default."""

import time
from contextlib import contextmanager
from pathlib import Path

from emograph.graph.connection import Address, ConnectionLost, connect
from emograph.server import jars, java, local
from emograph.server.home import Home

# So that it opens one socket, on loopback, and sends nothing anywhere.
SWITCHED_OFF = [
    "dbms.usage_report.enabled",
    "client.allow_telemetry",
    "server.bolt.telemetry.enabled",
    "dbms.fleet_manager.enabled",
    "server.fleet_discovery.enabled",
    "server.http.enabled",
    "server.https.enabled",
    "dbms.security.auth_enabled",
    "db.tx_log.preallocate",
]


@contextmanager
def newest_server(folder):
    """Yield the `Address` of such a server, whose home is this folder."""
    lib = jars.fetch(jars.locked_jars(Path(__file__).with_name("jars.lock"))) / "lib"
    home, bolt = Home(folder), f"127.0.0.1:{local.free_ports(None).bolt}"
    settings = dict.fromkeys(SWITCHED_OFF, "false") | {
        "server.default_listen_address": "127.0.0.1",
        "server.bolt.listen_address": bolt,
        "server.bolt.advertised_address": bolt,
        "server.memory.pagecache.size": "64m",
        "db.query.default_language": "CYPHER_25",
    }
    (conf := home.server / "conf").mkdir(parents=True)
    lines = "".join(f"{key}={value}\n" for key, value in settings.items())
    (conf / "neo4j.conf").write_text(lines, encoding="ascii")
    program = [
        "org.neo4j.server.Neo4jCommunity",
        f"--home-dir={home.server}",
        f"--config-dir={conf}",
    ]
    process = java._java(home, [lib], ["-Xmx1g", "-XX:TieredStopAtLevel=1", *program])
    try:
        yield _when_up(Address(f"bolt://{bolt}"), process, home)
    finally:
        process.kill()
        process.wait()


def _when_up(address, process, home):
    deadline = time.monotonic() + local.START_PATIENCE
    while True:
        try:
            with connect(address):
                return address
        except ConnectionLost:
            assert process.poll() is None, java.explain_exit(home)
            assert time.monotonic() < deadline, "the server does not answer"
            time.sleep(0.5)
