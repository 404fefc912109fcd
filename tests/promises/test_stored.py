"""What each released format stored still opens. Add a folder for a new format, and edit none.

`actions.csv` is the export of the stored run after it was resumed to step 30. The answers to the
named queries were recorded with the code that stored the sample.
"""

import json
import shutil
from pathlib import Path

import pytest

import emograph
from tests.promises.answers import answer, restore
from tests.support.histories import assert_same

FORMATS = sorted(Path(__file__).parent.glob("format-*"))
pytestmark = pytest.mark.parametrize("sample", FORMATS, ids=lambda sample: sample.name)


def assert_goes_on(run, sample, tmp_path):
    emograph.resume(run, steps=30)
    emograph.export(run, tmp_path / "actions.csv")
    assert (tmp_path / "actions.csv").read_bytes() == (sample / "actions.csv").read_bytes()


def assert_answers_as_before(run, file):
    recorded = json.loads(file.read_text(encoding="utf-8"))
    assert len(recorded) >= 21
    for query, rows in recorded.items():
        assert answer(run, query) == [pytest.approx(row, abs=1e-11) for row in rows], query


def test_the_config_still_gives_the_stored_run(sample):
    stored = emograph.open_run(sample / "run")
    assert_same(emograph.simulate(sample / "config.toml", steps=20, seed=1), stored)


def test_the_run_folder_opens_and_resumes(sample, tmp_path):
    assert_goes_on(shutil.copytree(sample / "run", tmp_path / "run"), sample, tmp_path)


def test_the_database_content_opens_and_resumes(sample, database, tmp_path):
    restore(database, sample.name, sample / "graph.cypher")
    assert_same(emograph.open_run(sample.name), emograph.open_run(sample / "run"))
    expected = json.loads((sample / "communities.json").read_text(encoding="utf-8"))
    for name, members in expected.items():
        assert emograph.open_analysis(sample.name, name).members.to_numpy().tolist() == members
    assert_answers_as_before(sample.name, sample / "answers.json")
    assert_goes_on(sample.name, sample, tmp_path)


def test_a_stored_log_opens_and_answers_as_before(sample, database, server, run_name):
    restore(database, name := f"{sample.name}-log", sample / "log.cypher")
    if sample.name == "format-1":  # its databases lack these until something is written
        for index in ("user_name", "post_name", "community_id", "day", "unattributed"):
            database.write(f"DROP INDEX emograph_{index} IF EXISTS")
    assert_same(emograph.open_run(name), emograph.open_run(sample / "log"))
    assert_answers_as_before(name, sample / "log-answers.json")
    emograph.copy(name, server, name=run_name)  # which stores it in today's format
    assert_answers_as_before(run_name, sample / "log-answers.json")
