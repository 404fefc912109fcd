"""The Cypher network: the same model as in memory, from what the database really holds."""

import re
from contextlib import contextmanager

import numpy as np
import pytest

import emograph
from emograph.config import Config, Recipe
from emograph.graph.connection import Channel, ConnectionLost
from emograph.graph.loading import load_history
from emograph.graph.network import CypherNetwork
from emograph.graph.statements import FOLDER, statement
from emograph.graph.writer import RunWriter
from emograph.history import History
from emograph.model import Stepper
from tests.support import worked_example
from tests.support.database import unique_name
from tests.support.histories import BUSY, assert_same
from tests.support.interventions import EVERY_KIND, at_work

CONFIGS = {
    "preset": Config(),
    "busy": BUSY,
    "a draw in every step": BUSY.changed({"redraw": "every_step", "field_scale": "printed"}),
    "empty steps": BUSY.changed({"arrivals": {"kind": "series", "counts": [0] * 50 + [3, 0] * 25}}),
    "interventions": BUSY.changed({"interventions": [at_work(kind) for kind in EVERY_KIND]}),
}
STEP = statement("step/step")


def graph_of(database, name):
    """Every property of a run's nodes and relationships, except those that name the run."""
    rows = database.read(
        """MATCH (r:Run {name: $name}) MATCH (u:User {emograph: r.emograph})-[x]->(p:Post)
        RETURN [each IN [u, x, p] | each {.*, run: null, emograph: null}] AS path
        ORDER BY u.id, p.id, type(x), x.id""",
        name=name,
    )
    return [row["path"] for row in rows]


@contextmanager
def staged(database, history):
    with RunWriter.claim(database, unique_name(), replace=False) as writer:
        load_history(writer, history)
        yield writer


@pytest.mark.parametrize("seed", [0, 2**63 - 1])
@pytest.mark.parametrize("config", CONFIGS.values(), ids=CONFIGS)
def test_both_networks_give_the_same_actions_and_the_same_graph(database, config, seed):
    stepped, loaded = unique_name(), unique_name()
    emograph.run(config, steps=100, seed=seed, name=stepped)
    expected = emograph.run(config, steps=100, seed=seed, name=loaded, engine="memory")
    assert_same(emograph.open_run(stepped), expected)
    assert graph_of(database, stepped) == graph_of(database, loaded)


@pytest.fixture
def example(database):
    """A writer whose run holds the worked example's links."""
    users, posts = np.array(sorted(worked_example.LINKS, key=lambda link: link[0])).T
    log = History.from_events(["2020-01-01"] * len(users), users, posts)
    # Ids follow first appearance, and the example's must stay as they are.
    log.actions["post"] = posts.astype(np.int32)
    with staged(database, log) as writer:
        yield writer


def test_worked_example_in_neo4j(example):
    with CypherNetwork(example) as network:
        worked_example.check_fields(network)


def test_a_weight_changed_in_the_database_changes_the_sums(database, example):
    window = worked_example.window()
    database.write(
        """MATCH (:User {emograph: $key, id: 0})-[link:COMMENTED]->(:Post {id: 0})
        SET link.weight = 7""",
        key=example.key,
    )
    with CypherNetwork(example) as network:
        network.exposed(window)
        changed, unchanged = network.sums(window, np.arange(2))
    assert changed.tolist() == (7 * window.terms[0] + window.terms[1]).tolist()
    assert unchanged.tolist() == (2 * window.terms[0] + window.terms[1]).tolist()


def test_weights_changed_in_mid_run_change_the_run(database):
    # Weights matter only to someone who is linked to two active posts, so many must be.
    crowded = BUSY.changed({"arrivals.rate": 4, "activation": 1})
    stepper = Stepper(Recipe(crowded, 1))
    stepper.advance(80)
    with staged(database, stepper.history()) as writer, CypherNetwork(writer) as network:
        database.write(
            "MATCH (:User {emograph: $key})-[link:COMMENTED]->(p) SET link.weight = 1 + p.id * 9",
            key=writer.key,
        )
        stepper.switch_to(network)
        stepper.advance(110)
    edited, undisturbed = stepper.history(), emograph.simulate(crowded, steps=110, seed=1)
    assert edited.actions["valence"].tolist() != undisturbed.actions["valence"].tolist()


def test_links_that_were_forgotten_are_read_again(database, monkeypatch):
    stepped, loaded = unique_name(), unique_name()
    monkeypatch.setattr("emograph.graph.network._REMEMBERED_STEPS", 2)
    emograph.run(BUSY, steps=60, name=stepped)
    emograph.run(BUSY, steps=60, name=loaded, engine="memory")
    assert graph_of(database, stepped) == graph_of(database, loaded)


def test_a_step_takes_one_statement(database, monkeypatch):
    stepper, send, sent = Stepper(Recipe(BUSY, 1)), Channel.run, []
    stepper.advance(0)
    with staged(database, stepper.history()) as writer, CypherNetwork(writer) as network:
        stepper.switch_to(network)
        stepper.advance(1)
        monkeypatch.setattr(
            Channel, "run", lambda it, text, /, **rest: sent.append(text) or send(it, text, **rest)
        )
        stepper.advance(31)
        assert [text for text in sent if "COMMENTED" in text] == [STEP] * 30


def test_a_run_whose_nodes_were_deleted_stops_without_writing(database):
    stepper = Stepper(Recipe(BUSY, 1))
    stepper.advance(30)
    with staged(database, stepper.history()) as writer:
        stepper.switch_to(CypherNetwork(writer))
        stepper.advance(40)
        database.write("MATCH (p:Post {emograph: $key}) DETACH DELETE p", key=writer.key)
        with pytest.raises(emograph.RunError, match="deleted"), stepper.network:
            stepper.advance(50)
        stored = database.read("MATCH (r:Run {emograph: $key}) RETURN r.step", key=writer.key)
        assert stored == [{"r.step": 39}]


@pytest.mark.parametrize("fault", ["reply lost", "request lost", "sent twice"])
def test_no_action_is_doubled_or_dropped(server, run_name, monkeypatch, fault):
    send, struck = Channel.run, []

    def unreliable(channel, cypher, /, **parameters):
        step = parameters.get("step")
        if cypher != STEP or not step or step % 10 or step in struck:
            return send(channel, cypher, **parameters)
        struck.append(step)
        if fault != "request lost":
            send(channel, cypher, **parameters)
        if fault == "sent twice":
            return send(channel, cypher, **parameters)
        raise ConnectionLost("cut")

    monkeypatch.setattr(Channel, "run", unreliable)
    emograph.run(BUSY, steps=40, seed=3, name=run_name)
    assert struck == [10, 20, 30, 40]
    assert_same(emograph.open_run(run_name), emograph.simulate(BUSY, steps=40, seed=3))


def test_every_statement_of_a_step_only_seeks_and_expands(database, run_name, monkeypatch):
    def operators(plan):
        yield plan["operatorType"]
        for child in plan.get("children", []):
            yield from operators(child)

    names = {statement(f"step/{file.stem}"): file.stem for file in (FOLDER / "step").iterdir()}
    send, seen = Channel.run, {}

    def profiled(channel, cypher, /, **parameters):
        if cypher not in names:
            return send(channel, cypher, **parameters)
        result = channel._runner.run(f"PROFILE {cypher}", parameters)
        rows = result.data()
        seen[names[cypher]] = " ".join(operators(result.consume().profile))
        return rows

    monkeypatch.setattr(Channel, "run", profiled)
    emograph.run(BUSY, steps=20, name=run_name)
    assert set(seen) == set(names.values())
    for plan in seen.values():
        assert "Seek" in plan
        assert not re.search(r"\w*Scan", plan)
