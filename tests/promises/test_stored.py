"""What each released format stored still opens. Add a folder for a new format, and edit none.

`actions.csv` is the export of the stored run after it was resumed to step 30.
"""

import json
import shutil
from pathlib import Path

import pytest

import emograph
from tests.support.histories import assert_same

FORMATS = sorted(Path(__file__).parent.glob("format-*"))
pytestmark = pytest.mark.parametrize("sample", FORMATS, ids=lambda sample: sample.name)


def assert_goes_on(run, sample, tmp_path):
    emograph.resume(run, steps=30)
    emograph.export(run, tmp_path / "actions.csv")
    assert (tmp_path / "actions.csv").read_bytes() == (sample / "actions.csv").read_bytes()


def test_the_config_still_gives_the_stored_run(sample):
    stored = emograph.open_run(sample / "run")
    assert_same(emograph.simulate(sample / "config.toml", steps=20, seed=1), stored)


def test_the_run_folder_opens_and_resumes(sample, tmp_path):
    assert_goes_on(shutil.copytree(sample / "run", tmp_path / "run"), sample, tmp_path)


def test_the_database_content_opens_and_resumes(sample, database, tmp_path):
    database.write("MATCH (n {emograph: $key}) DETACH DELETE n", key=sample.name)
    database.write((sample / "graph.cypher").read_text(encoding="utf-8"))
    assert_same(emograph.open_run(sample.name), emograph.open_run(sample / "run"))
    expected = json.loads((sample / "communities.json").read_text(encoding="utf-8"))
    for name, members in expected.items():
        assert emograph.open_analysis(sample.name, name).members.to_numpy().tolist() == members
    assert len(emograph.query(sample.name, "lineages"))
    assert_goes_on(sample.name, sample, tmp_path)
