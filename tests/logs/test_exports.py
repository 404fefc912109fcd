"""Our own tables are safe in a spreadsheet, and read back as they were."""

import csv

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from emograph.config import Config
from emograph.errors import FileError
from emograph.files.tables import PARQUET_FORMAT_KEY, named_actions, write_actions, write_csv
from emograph.history import History
from emograph.logs import read_log
from emograph.model import simulate

pytestmark = pytest.mark.slow

FORMULAS = ["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", " =1", "＝1"]
AWKWARD = [
    "'",
    "'a",
    "",
    " a",
    "93.0",
    "1E+18",
    "1e+05",
    "[deleted]",
    "guest",
    "#N/A",
    "\\N",
    "e\u0308",
]
AWKWARD += ["a\ufeffb", "a\r\nb", 'a"b', "a;b", "user", "-1", "\x00\x01a", "\x02" * 9]


def history_of(names, microseconds=0, valence=np.nan):
    at = pd.Timestamp("2021-03-09") + pd.to_timedelta(np.arange(len(names)) * microseconds, "us")
    return History.from_events(at, names, names[::-1], valence=valence)


def assert_reads_back(history, path):
    write_actions(history, path)
    pd.testing.assert_frame_equal(
        named_actions(read_log(path).history), named_actions(history), check_exact=True
    )


@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
@given(
    names=st.lists(st.text(max_size=6) | st.sampled_from(FORMULAS + AWKWARD), min_size=1),
    microseconds=st.sampled_from([0, 1, 10**9]),
    valence=st.floats(-1, 1) | st.just(np.nan),
)
@example(names=FORMULAS + AWKWARD, microseconds=1, valence=0.1)
def test_any_history_reads_back(tmp_path_factory, suffix, names, microseconds, valence):
    path = tmp_path_factory.getbasetemp() / f"export{suffix}"
    assert_reads_back(history_of(names, microseconds, valence), path)


@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
def test_a_simulation_reads_back_with_its_bots_and_hidden_actions(tmp_path, suffix):
    history = simulate(Config(), steps=30, seed=1)
    history.users.loc[3, "bot"] = True
    history.actions.loc[20, "hidden"] = True
    assert_reads_back(history, tmp_path / f"run{suffix}")


def cells_of(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def test_formulas_are_guarded_and_numbers_are_not(tmp_path):
    write_actions(history_of([*FORMULAS, "-1"], valence=-0.5), tmp_path / "a.csv")
    rows = cells_of(tmp_path / "a.csv")[1:]
    assert [row[2] for row in rows] == [*(f"'{name}" for name in FORMULAS), "-1"]
    assert {row[6] for row in rows} == {"-0.5"}

    write_csv(pd.DataFrame({"=name": FORMULAS, "value": -0.5}), tmp_path / "b.csv")
    guarded = [[f"'{name}", "-0.5"] for name in FORMULAS]
    assert cells_of(tmp_path / "b.csv") == [["'=name", "value"], *guarded]


def test_a_newer_export_is_refused(tmp_path):
    path = tmp_path / "run.parquet"
    write_actions(history_of(["al"]), path)
    pq.write_table(pq.read_table(path).replace_schema_metadata({PARQUET_FORMAT_KEY: "2"}), path)
    with pytest.raises(FileError, match="newer emograph"):
        read_log(path)
