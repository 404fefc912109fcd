"""`python -m tests.promises.record format-N` stores the samples of a new format."""

import json
import sys
from pathlib import Path

import emograph
from emograph.config import config_to_toml
from emograph.graph.connection import connect
from tests.promises.answers import graph_in_cypher, record_answers
from tests.support.histories import BUSY, full_log
from tests.support.interventions import EVERY_KIND, at_work


def record_stored(name, folder, graph, answers):
    with connect() as database:
        (folder / graph).write_text(graph_in_cypher(database, name), encoding="utf-8")
    record_answers(name, folder / answers)


def record_log(name, folder):
    emograph.export(full_log(), f"{folder / 'log'}/")
    (folder / "log" / ".emograph.lock").unlink(missing_ok=True)
    emograph.save(full_log(), name)
    for window in (None, 11):
        emograph.find_communities(name, window=window)
    record_stored(name, folder, "log.cypher", "log-answers.json")
    emograph.delete(name)


def record(name):
    folder = Path(__file__).with_name(name)
    folder.mkdir()
    interventions = [at_work(kind) | {"start": 17} for kind in EVERY_KIND]
    config = BUSY.changed({"interventions": interventions, "arrivals.rate": 0.2})
    (folder / "config.toml").write_text(config_to_toml(config), encoding="utf-8")
    emograph.run(config, steps=20, seed=1, out=folder / "run")
    (folder / "run" / ".emograph.lock").unlink(missing_ok=True)
    emograph.run(config, steps=20, seed=1, name=name)
    analyses = [emograph.find_communities(name, window=window) for window in (None, 11)]
    members = {each.name: each.members.to_numpy().tolist() for each in analyses}
    (folder / "communities.json").write_text(json.dumps(members) + "\n", encoding="utf-8")
    record_stored(name, folder, "graph.cypher", "answers.json")
    emograph.export(emograph.resume(name, steps=30), folder / "actions.csv")
    emograph.delete(name)
    record_log(f"{name}-log", folder)


if __name__ == "__main__":
    record(sys.argv[1])
