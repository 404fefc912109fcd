"""Logging in to somebody else's server, and its refusals."""

from dataclasses import replace

import pytest
from neo4j.exceptions import Neo4jError

import emograph
from emograph.graph.address import Address
from emograph.graph.failures import USUAL, explain
from tests.support.cli import emograph as command
from tests.support.histories import assert_same, odd_log

FROM_AURA = """# Wait a minute before you connect
NEO4J_URI=neo4j+s://1a2b3c4d.databases.example.org
NEO4J_USERNAME=1a2b3c4d
NEO4J_PASSWORD=a-B_c$HOME${x}=#1
NEO4J_DATABASE=1a2b3c4d
AURA_INSTANCEID=1a2b3c4d
AURA_INSTANCENAME=Zoë's forum
"""
AURA = Address(
    "neo4j+s://1a2b3c4d.databases.example.org",
    username="1a2b3c4d",
    password="a-B_c$HOME${x}=#1",
    database="1a2b3c4d",
)


def credentials_of(server, folder, **changes):
    login = replace(server, **changes)
    lines = [
        f"NEO4J_{key.upper()}={getattr(login, key)}" for key in ("uri", "username", "password")
    ]
    (folder / "credentials.txt").write_text("\n".join(lines), encoding="utf-8")
    return folder / "credentials.txt"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_credentials_file_is_read_however_it_was_saved(tmp_path, encoding, newline):
    (tmp_path / "a.txt").write_text(FROM_AURA, encoding=encoding, newline=newline)
    assert Address.from_file(tmp_path / "a.txt") == AURA


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "Cannot read"),
        (b"", "no line NEO4J_URI"),
        (bytes(range(256)), "no line NEO4J_URI"),
        (b"NEO4J_URI=bolt://example.org\nNEO4J_PASSWORD=", "no line NEO4J_PASSWORD"),
        (b"NEO4J_URI=bolt://example.org\nNEO4J_PASSWORD=caf\xe9", "not in UTF-8"),
    ],
)
def test_another_file_is_refused_with_the_reason(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "a.txt").write_bytes(content)
    with pytest.raises(emograph.FileError, match=cause):
        Address.from_file(tmp_path / "a.txt")


def test_a_file_is_not_mixed_with_the_login_of_another_server(tmp_path, monkeypatch):
    (tmp_path / "a.txt").write_text(FROM_AURA, encoding="utf-8")
    monkeypatch.setenv("EMOGRAPH_CREDENTIALS", str(tmp_path / "a.txt"))
    monkeypatch.setenv("NEO4J_PASSWORD", "of another server")
    assert Address.from_environment() == AURA
    assert Address.from_environment(database="other") == replace(AURA, database="other")
    assert Address.from_environment(uri="bolt://example.org").password == "of another server"


def test_commands_take_a_credentials_file_and_use_the_home_database(server, run_name, tmp_path):
    file = credentials_of(server, tmp_path)
    assert Address.from_file(file).database is None
    emograph.save(odd_log(), run_name)
    command("copy", run_name, "--credentials", file, "--to", file, "--name", f"{run_name}-2")
    assert_same(emograph.open_run(f"{run_name}-2"), odd_log())


@pytest.mark.parametrize(
    ("fault", "setting"),
    [({"username": "nobody"}, "EMOGRAPH_TO_PASSWORD"), ({"database": "none"}, "--to-database")],
)
def test_a_refusal_by_the_target_of_a_copy_names_the_targets_settings(server, fault, setting):
    with pytest.raises(emograph.DatabaseError, match=setting) as refusal:
        emograph.copy("any", replace(server, **fault))
    assert "NEO4J_" not in str(refusal.value)


def test_a_full_aura_database_is_explained():
    said = "You have exceeded the logical size limit of 400000 relationships in your database"
    code = "Neo.ClientError.Transaction.TransactionHookFailed"
    error = Neo4jError._hydrate_neo4j(code=code, message=said)
    message = str(explain(error, AURA, None, USUAL, reached=True))
    assert "Aura Free holds 200,000 nodes and 400,000 relationships" in message
