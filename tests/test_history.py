import pandas as pd
import pytest

import emograph
from emograph.inputs import as_history
from tests.support.cli import emograph as command
from tests.support.histories import assert_same, full_log, odd_log


def test_a_folder_keeps_all_that_a_history_holds(tmp_path):
    emograph.export(full_log(), f"{tmp_path}/run/")
    assert_same(emograph.open_run(tmp_path / "run"), full_log())
    assert emograph.open_run(tmp_path / "run").scorers == {"valence": "VADER"}
    emograph.export(odd_log(), f"{tmp_path}/run/", replace=True)
    assert not (tmp_path / "run" / "unattributed.parquet").exists()


def test_a_cut_history_knows_nothing_of_what_came_later():
    whole = full_log()
    cut = whole.until(whole.actions["at"].iloc[3])
    assert len(cut.actions) == 4
    assert len(cut.users) == cut.actions["user"].nunique()
    assert len(cut.posts) == cut.actions["post"].nunique()
    assert cut.unattributed["post"].tolist() == [0]


def test_the_observed_part_of_a_forecast_is_a_plain_log():
    past = full_log().observed()
    assert (len(past.actions), past.origin) == (60, None)
    assert "simulated" not in past.actions
    assert "chance" not in past.users


def test_every_kind_of_source_gives_the_same_history(tmp_path):
    frame = pd.DataFrame({"author": ["al", "bo"], "thread": 7, "date": "2020-03-01"})
    (tmp_path / "export").mkdir()
    frame.to_csv(file := tmp_path / "export" / "log.csv", index=False)
    log = emograph.read_log(frame)
    emograph.export(log.history, f"{tmp_path}/run/")
    for source in (log, log.history, frame, file, str(file), [file], file.parent, tmp_path / "run"):
        assert_same(as_history(source), log.history)


@pytest.mark.parametrize(
    ("source", "message"), [("typo.csv", "no file or folder 'typo.csv'"), (7, "the type int")]
)
def test_what_holds_no_history_is_refused_without_a_database(source, message):
    with pytest.raises(emograph.EmographError, match=message):
        as_history(source)


def test_a_bare_word_is_a_run_if_there_is_one_and_else_a_folder(
    server, run_name, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / run_name).mkdir()
    (tmp_path / run_name / "log.csv").write_text("user,thread,date\nal,1,2020-03-01\n")
    assert len(as_history(run_name).actions) == 1
    emograph.save(odd_log(), run_name)
    assert_same(as_history(run_name), odd_log())
    assert len(as_history(f"./{run_name}").actions) == 1
    assert len(as_history(run_name, valence="none").actions) == 1


@pytest.mark.slow
def test_neo4j_is_not_fetched_to_look_for_a_folders_name(tmp_path):
    (tmp_path / "forum").mkdir()
    (tmp_path / "forum" / "log.csv").write_text("user,thread,date\nal,1,2020-03-01\n")
    command("report", "forum", cwd=tmp_path, env={"EMOGRAPH_HOME": "home", "NEO4J_URI": ""})
    assert not (tmp_path / "home").exists()
