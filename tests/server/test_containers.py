"""What can be checked of the container set-ups without a Docker engine."""

import json
import os
import shutil
import subprocess
import sys
from unittest.mock import patch

import pytest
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


def compose_config(**variables):
    """What Compose itself makes of the file. That needs no engine."""
    program = shutil.which("docker-compose")
    if not program:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs docker-compose")
    arguments = [program, "--file", COMPOSE_FILE, "config", "--format", "json"]
    return subprocess.run(
        arguments, env={**os.environ, **variables}, capture_output=True, text=True
    )


def test_compose_accepts_the_file_and_insists_on_a_password():
    assert "Set NEO4J_PASSWORD" in compose_config().stderr
    done = compose_config(NEO4J_PASSWORD="long enough")
    assert (done.returncode, done.stderr) == (0, "")
    service = json.loads(done.stdout)["services"]["neo4j"]
    assert service["environment"]["NEO4J_AUTH"] == "neo4j/long enough"
    assert {volume["target"] for volume in service["volumes"]} == {"/data", "/plugins"}


@pytest.mark.skipif(sys.platform == "win32", reason="runs a POSIX shell")
def test_the_health_check_logs_in_with_the_password_and_asks_for_gds(database, tmp_path):
    shell = tmp_path / "cypher-shell"
    shell.write_text('#!/bin/sh\nprintf "%s\\n" "$NEO4J_USERNAME" "$NEO4J_PASSWORD" "$1"\n')
    shell.chmod(0o755)
    check = SERVICE["healthcheck"]["test"][1].replace("$$", "$")
    env = {"PATH": str(tmp_path), "NEO4J_AUTH": "neo4j/it's $a word"}
    done = subprocess.run(["/bin/sh", "-c", check], env=env, capture_output=True, text=True)
    user, password, cypher = done.stdout.splitlines()
    assert (user, password) == ("neo4j", "it's $a word")
    assert database.read(cypher) == [{"gds.version()": database.gds_version}]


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
