"""Resuming and branching, in Neo4j and in folders."""

import pytest

import emograph
from emograph.config import Recipe
from emograph.model import Stepper
from tests.support.cli import emograph as command
from tests.support.cli import emograph_json
from tests.support.database import unique_name
from tests.support.histories import BUSY, assert_same, odd_log
from tests.support.interventions import EVERY_KIND, at_work

pytestmark = pytest.mark.slow

MODERATED = BUSY.changed({"interventions": [at_work(kind) for kind in EVERY_KIND]})
FLOOD = BUSY.changed({"delay": {"kind": "constant", "value": 0}, "max_actions_per_step": 15})


@pytest.fixture(params=["neo4j", "folder"])
def place(request, tmp_path):
    """Makes a new name in Neo4j, or a new folder's path."""
    if request.param == "folder":
        return lambda: tmp_path / unique_name()
    request.getfixturevalue("server")
    return unique_name


def started(place, config, steps):
    run = place()
    emograph.run(config, steps=steps, seed=2, **{"name" if isinstance(run, str) else "out": run})
    return run


def test_a_resumed_run_is_the_undisturbed_one(place):
    run = started(place, MODERATED, 0)
    for steps in (33, 33, 34, 100):
        emograph.resume(run, steps=steps)
    assert_same(emograph.open_run(run), emograph.simulate(MODERATED, steps=100, seed=2))


def test_a_branch_shares_the_past_and_leaves_the_original(place):
    run, new = started(place, MODERATED, 60), place()
    emograph.branch(run, new, at=40, steps=50, changes={"activation": 0.9})
    emograph.resume(new, steps=70)
    expected = Stepper(Recipe(MODERATED, 2).forked(40, MODERATED.changed({"activation": 0.9})))
    expected.advance(70)
    original, branch = emograph.open_run(run), emograph.open_run(new)
    assert_same(branch, expected.history())
    assert_same(original, emograph.simulate(MODERATED, steps=60, seed=2))
    for last, same in [(40, True), (60, False)]:
        ours, theirs = (each.actions.query(f"step <= {last}") for each in (original, branch))
        assert ours.equals(theirs) == same
    assert emograph.describe(new).changed_after == (40,)


def test_a_runaway_keeps_its_steps_and_goes_on_with_a_higher_limit(place):
    run = started(place, FLOOD, 60)
    kept = emograph.open_run(run)
    assert (kept.status, 0 < kept.step < 60) == ("runaway", True)
    higher = {"max_actions_per_step": 999}
    emograph.resume(run, steps=60, changes=higher)
    assert_same(emograph.open_run(run), emograph.simulate(FLOOD.changed(higher), steps=60, seed=2))


def test_what_cannot_be_done_is_refused_and_changes_nothing(place):
    run = started(place, BUSY.changed({"arrivals": {"kind": "series", "counts": [1] * 30}}), 20)
    before = emograph.describe(run)
    for cause, work in {
        "already holds steps 0 to 20": lambda: emograph.resume(run, steps=10),
        r"30.*31|31.*30": lambda: emograph.resume(run, steps=31),
        "no step 25": lambda: emograph.branch(run, place(), at=25, steps=30),
        "before it forks": lambda: emograph.branch(run, place(), at=10, steps=5),
        "of its own": lambda: emograph.branch(run, run, at=5, steps=9, replace=True),
        "Did you mean 'decay'": lambda: emograph.resume(run, steps=25, changes={"decy": 0}),
    }.items():
        with pytest.raises(emograph.EmographError, match=cause):
            work()
    assert emograph.describe(run) == before


def test_a_log_is_not_continued(server, run_name):
    emograph.save(odd_log(), run_name)
    with pytest.raises(emograph.RunError, match="real log"):
        emograph.resume(run_name, steps=999)


def test_the_commands(tmp_path):
    flood = ["--set", "delay.zero=0.9", "--set", "max_actions_per_step=40"]
    assert "attention" in command("run", "--out", "a", *flood, cwd=tmp_path, code=2).stderr
    calm = ["--set", "delay.zero=0", "--steps", "1d"]
    branch = emograph_json("branch", "a", "b", "--at", 1, *calm, cwd=tmp_path)
    assert (branch["step"], branch["status"], branch["changed_after"]) == (288, "complete", [1])
    assert emograph_json("resume", "b", "--steps", 300, cwd=tmp_path)["step"] == 300
