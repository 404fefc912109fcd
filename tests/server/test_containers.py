"""What can be checked of the container set-ups without a Docker engine."""

from unittest.mock import patch

import yaml

from emograph.server.jars import GDS_GROUP, locked_jars
from tests.support.database import COMPOSE_FILE, neo4j_container

COMPOSE = yaml.safe_load(COMPOSE_FILE.read_text(encoding="utf-8"))
SERVICE = COMPOSE["services"]["neo4j"]


def test_compose_has_the_versions_of_the_local_server():
    versions = {(jar.group, jar.artifact): jar.version for jar in locked_jars()}
    assert SERVICE["image"] == f"neo4j:{versions['org.neo4j', 'neo4j']}-community"
    assert versions[GDS_GROUP, "proc"].startswith("2.13.")  # what the image fetches for 5.26


def test_compose_keeps_its_data_and_stays_on_loopback():
    assert all(port.startswith("127.0.0.1:") for port in SERVICE["ports"])
    assert [volume.split(":")[0] for volume in SERVICE["volumes"]] == list(COMPOSE["volumes"])
    assert SERVICE["healthcheck"]["test"][0] == "CMD"


def test_the_real_server_knows_every_setting_in_compose(database):
    variables = [name.removeprefix("NEO4J_") for name in SERVICE["environment"]]
    settings = {name.replace("_", ".").replace("..", "_") for name in variables if name.islower()}
    known = {row["name"] for row in database.read("SHOW SETTINGS YIELD name")}
    assert len(settings) == 5
    assert settings <= known


def test_the_test_container_is_set_up_like_compose():
    with patch("testcontainers.core.container.DockerClient"):
        container = neo4j_container()
    assert container.image == SERVICE["image"]
    assert container.env["NEO4J_PLUGINS"] == '["graph-data-science"]'
