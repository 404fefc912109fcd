"""What experiments say first, and how they draw it."""

import math
import re

import pytest

from emograph import compare, sensitivity, sweep
from emograph.experiments.outcomes import CHANCES, NAMES
from emograph.interventions import Hide, Shock
from emograph.report.changes import Change, Wording, change_sentence
from emograph.report.experiment_pages.outcomes import OUTCOMES
from emograph.report.figure import mark_table
from tests.experiments.small import SERIAL, SMALL, with_interventions

QUICK = {"steps": 20, **SERIAL}
# Each newcomer writes once and nobody else does, so actions are 10 + 20 × rate.
ONLY_NEWCOMERS = SMALL.changed({"activation": 0, "old_post_rate": 0})
COMMENTS = Wording("People would write {} comments", "how much they write")


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (
            Change(0.312, 0.28, 0.34, "percent"),
            "People would write 31% more comments (28% to 34%).",
        ),
        (Change(-0.04, -0.043, -0.038, "percent"), "4% fewer comments (3.8% to 4.3%)."),
        (Change(0.004, 0.0012, 0.007, "percent"), "0.4% more comments (0.1% to 0.7%)."),
        (Change(12.5, 11, 14, "percent"), "1,250% more comments (1,100% to 1,400%)."),
        (Change.relative(-9, -12, -6, base=10), "90% fewer comments (60% to 100%)."),
        (Change.relative(5, 4, 6, base=0), "5 more comments (4 to 6)."),
        (Change(0.05, 0.02, 0.08, "points"), "5 percentage points more comments (2 to 8)."),
        (Change(0.5, -0.1, 1.1), "No clear change in how much they write."),
        (Change(0, 0, 0), "No change at all in how much they write."),
        (Change(3, math.nan, math.nan), "Too little data to judge how much they write."),
    ],
)
def test_a_change_in_words(change, expected):
    assert change_sentence(COMMENTS, change).endswith(expected)


def test_every_outcome_has_its_words():
    assert tuple(OUTCOMES) == NAMES
    assert {name for name in NAMES if OUTCOMES[name].kind == "chance"} == set(CHANCES)


def test_a_comparison_opens_with_the_true_change():
    busier = ONLY_NEWCOMERS.changed({"arrivals.rate": 10})
    result = compare(ONLY_NEWCOMERS, {"busier": busier}, seeds=3, **QUICK)
    assert result.summary().startswith(
        "With busier in place of base: People would write 200% more comments."
    )
    (table,) = result.brief_tables()
    assert ["Actions", "70", "+200%", "+200% to +200%"] in table.rows.values.tolist()
    assert max(map(len, table.rows.to_string(index=False).splitlines())) < 72


def test_same_is_told_and_drawn_apart_from_cannot_tell():
    result = compare(SMALL, {"idle": with_interventions(Hide(share=0))}, seeds=3, **QUICK)
    assert "No change at all in how much people write or people's mood" in result.summary()
    assert "cannot tell" not in result.brief_tables()[0].rows.to_string()
    for panel in result._telling().page(result).figures()[0].panels:
        drawn = [mark.name for mark in panel.marks if mark.name and len(mark_table(mark))]
        assert drawn == ["Same in all runs"]


def test_an_intervention_outside_the_runs_is_named(caplog):
    result = compare(SMALL, {"late": with_interventions(Shock(start=500))}, seeds=2, **QUICK)
    assert result.notes[2].startswith("In late: The intervention 'shock' does nothing")
    assert caplog.text.count("does nothing") == 1


def test_a_sweep_opens_with_the_change_from_end_to_end():
    result = sweep(ONLY_NEWCOMERS, {"arrivals.rate": [3, 10, 0.5], "c2": [1]}, seeds=2, **QUICK)
    assert result.summary().startswith(
        "With arrivals.rate at 10 in place of 0.5: People would write 950% more comments."
    )
    assert "c2" not in result.summary()


def test_in_a_sample_a_key_gets_no_credit_for_the_others_and_bins_have_round_names():
    vary = {"arrivals.rate": (1, 9), "decay": (0.013, 0.97)}
    result = sweep(ONLY_NEWCOMERS, vary, samples=30, seeds=2, **QUICK)
    by_rate, by_decay = result.summary().split("\n\n")
    assert re.search(r"write \d+% more comments", by_rate)
    assert "No clear change in how much people write" in by_decay
    (panel,) = result._telling().main_figure(result, ["actions"]).panels
    assert list(panel.y.names) == ["0", "0.5", "1"]


def test_sensitivity_names_a_key_only_if_it_beats_chance():
    vary = {"arrivals.rate": (1, 10), "decay": (0, 1)}
    told = sensitivity(ONLY_NEWCOMERS, vary, samples=4, **QUICK).summary()
    assert "How much people write depends most on arrivals.rate, which moves it by 180" in told
    idle = sensitivity(SMALL, {"max_actions_per_step": (10**4, 10**5)}, samples=4, **QUICK)
    assert "No key clearly matters more than chance for how much people write." in idle.summary()


def test_every_axis_has_a_title():
    results = [
        compare(SMALL, SMALL.changed({"decay": 0.5}), seeds=2, **QUICK),
        sweep(SMALL, {"decay": [0, 1], "c2": [1, 2]}, seeds=1, **QUICK),
        sensitivity(SMALL, {"decay": (0, 1)}, samples=4, **QUICK),
    ]
    figures = [figure for each in results for figure in each._telling().page(each).figures()]
    assert all(panel.x.label and panel.y.label for figure in figures for panel in figure.panels)
