"""`inspect`, `import` and `run --arrivals`, as a user types them."""

import pytest
from typer.testing import CliRunner

from emograph.cli import logs
from emograph.runs import open_run
from tests.logs import forum, platforms
from tests.support.cli import emograph, emograph_json

pytestmark = pytest.mark.slow


@pytest.fixture
def log(tmp_path):
    return forum.write(tmp_path, {"log.csv": forum.as_csv() + ",101,2021-03-09,\n"}) / "log.csv"


def test_inspect_shows_its_guesses_and_what_it_left_out(log):
    lines = [" ".join(line.split()) for line in emograph("inspect", log).stdout.splitlines()]
    assert {"user author", "users 8", "left out: deleted or missing author 1"} <= set(lines)


@pytest.mark.parametrize("no_titles", [False, True])
def test_import_says_which_titles_it_keeps(tmp_path, monkeypatch, no_titles):
    stored, said = [], []
    monkeypatch.setattr("emograph.runs.save", lambda history, *_, **__: stored.append(history))
    monkeypatch.setattr(logs, "notice", said.append)
    forum.write(tmp_path, platforms.github_cli(forum.ROWS))
    arguments = ["import", str(tmp_path), "--name", "a", *["--no-titles"] * no_titles]
    assert CliRunner().invoke(logs.commands, arguments).exit_code == 0
    assert ("title" in stored[0].posts) == ("titles of 3 threads" in said[0]) == (not no_titles)


def test_inspect_takes_a_function_from_a_file(log):
    (log.parent / "my model.py").write_text("def score(text):\n    return -0.25\n")
    function = f"{log.parent / 'my model.py'}:score"
    facts = emograph_json("inspect", log, "--valence", function, "--anonymous", "bo, NA")
    assert facts["valence"] == {"known": 24, "mean": -0.25}  # rows without an author too
    assert (facts["actions"], facts["users"], facts["posts"]) == (18, 6, 3)
    assert facts["start"] == "2021-03-09T08:05:07+00:00"
    refusal = emograph("inspect", log, "--valence", f"{function}s", code=2)
    assert "no function 'scores'" in refusal.stderr


def test_arrivals_drive_a_run_as_far_as_the_log_reaches(log):
    run = ("run", "--arrivals", log, "--out", log.parent / "run", "--steps")
    refusal = emograph(*run, "2w", code=2).stderr
    assert "1966" in refusal.replace(",", "")
    assert "4032" in refusal.replace(",", "")
    assert emograph_json(*run, "3d")["users"] == 10 + 8


def test_import_stores_the_history_and_no_names(log, server, run_name):
    facts = emograph_json("import", log, "--name", run_name, "--pseudonymise")
    stored = open_run(run_name)
    assert (facts["actions"], len(stored.users), len(stored.posts)) == (24, 8, 3)
    assert stored.polarity.tolist() == forum.SIGNS
    assert set(stored.users["name"]).isdisjoint(forum.NAMES)
