import shlex

import pandas as pd
import pytest

from emograph import open_run
from emograph.config import config_to_toml
from emograph.experiments.outcomes import Outcomes
from emograph.interventions import Bots, Hide
from tests.experiments.small import SMALL, with_interventions
from tests.support.cli import emograph, emograph_json

pytestmark = pytest.mark.slow

QUICK = ["--steps", 30, "--workers", 1]
AWKWARD = "=it's é & $x"


@pytest.fixture
def folder(tmp_path):
    moderated = with_interventions(Hide(share=1, below=-0.2), Bots(valence=1, count=2, rate=0.5))
    (tmp_path / "base.toml").write_text(config_to_toml(SMALL), encoding="utf-8")
    (tmp_path / f"{AWKWARD}.toml").write_text(config_to_toml(moderated), encoding="utf-8")
    return tmp_path


def test_compare_prints_differences_and_writes_a_page_and_a_table(folder):
    command = ["compare", "base.toml", f"{AWKWARD}.toml", "--seeds", 3, "--table", "runs.csv"]
    result = emograph_json(*command, *QUICK, cwd=folder)
    (actions,) = (row for row in result["differences"] if row["outcome"] == "actions")
    counts = [run["actions"] for run in result["runs"]]
    assert actions["variant"] == AWKWARD
    assert actions["difference"] == pytest.approx((sum(counts[1::2]) - sum(counts[::2])) / 3)
    assert actions["low"] <= actions["difference"] <= actions["high"]
    table = pd.read_csv(folder / "runs.csv")
    assert table["actions"].tolist() == counts
    assert table["variant"][1] == f"'{AWKWARD}"
    assert "about the model" in (folder / "compare.html").read_text(encoding="utf-8")


def test_a_rows_command_loads_that_run_into_neo4j_with_its_marks(folder, database, run_name):
    command = ["sweep", f"{AWKWARD}.toml", "--vary", "interventions.0.share=0.3,0.7", "--seeds", 2]
    printed = emograph(*command, *QUICK, "--table", "runs.parquet", cwd=folder).stdout
    assert "interventions.0.share" in printed
    row = pd.read_parquet(folder / "runs.parquet").iloc[3]
    (folder / f"{AWKWARD}.toml").unlink()
    emograph(*shlex.split(row["command"])[1:-1], run_name)
    again = Outcomes()(open_run(run_name))
    assert again == row[list(again)].to_dict()
    (marked,) = database.read(
        "MATCH (user:User {run: $run})-[action:WROTE]->() RETURN "
        "sum(toInteger(user.bot)) AS bots, sum(toInteger(action.hidden)) AS hidden",
        run=run_name,
    )
    assert marked["bots"] == row["bot_actions"] > 0
    assert marked["hidden"] == row["actions"] - row["visible_actions"] > 0


def test_sensitivity_prints_indices(folder):
    command = ["sensitivity", "base.toml", "--vary", "arrivals.rate=1:9", "--samples", 4]
    printed = emograph(*command, *QUICK, cwd=folder).stdout.splitlines()
    assert printed[0].startswith("How much people write depends most on arrivals.rate")
    assert ["Actions", "arrivals.rate"] in [line.split()[:2] for line in printed]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["compare", "base.toml", "missing.toml"], "missing.toml"),
        (["replicate", "--out", "base.toml"], "End its name in .html"),
    ],
)
def test_a_mistake_costs_no_runs_and_no_files(folder, arguments, message):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert message in emograph(*arguments, code=2, cwd=folder).stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
