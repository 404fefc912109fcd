"""What a report says, and that it copes with any history."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import emograph
from emograph.emotion_effects import find_effects
from emograph.errors import FileError
from emograph.history import History
from emograph.report.figure import Band, HeatMap, Line, Points, Rule, mark_table
from emograph.report.page import Code, Note, Table, write_page
from emograph.report.run_report import report_page
from emograph.report.sections import communities, individuals
from emograph.report.study import Study, Subject
from emograph.sample import sample_forum
from tests.communities.planted import log, of_sizes, planted
from tests.report.conftest import random_log
from tests.support.histories import full_log

pytestmark = pytest.mark.slow

OF_ANY_LOG = {
    *("activity", "activity-patterns", "growth", "popular-posts", "degrees", "mixing"),
    *("eigenvectors-users", "eigenvectors-posts", "community-series", "lineages"),
    *("spectra", "hurst", "avalanches", "inputs"),
}
OF_EMOTION = {"charge", "emotions", "community-circumplex"}


@pytest.fixture(scope="module")
def page(simulation):
    return report_page(simulation, "blog")


def blocks(page, kind):
    every = [*page.summary, *(block for section in page.sections for block in section.blocks)]
    return [block for block in every if isinstance(block, kind)]


def notes(page):
    return " ".join(note.text for note in blocks(page, Note))


def figures(page):
    return {figure.name: figure for figure in page.figures()}


def test_a_simulation_gets_every_figure_with_labels_and_a_caption(page):
    assert set(figures(page)) == OF_ANY_LOG | OF_EMOTION | {"maps", "user-paths"}
    for figure in page.figures():
        assert len(figure.caption) > 60
        for panel in figure.panels:
            assert all(axis.label or axis.hidden for axis in (panel.x, panel.y))
            assert any(len(mark_table(mark).dropna()) for mark in panel.marks), figure.name


@pytest.mark.parametrize(
    ("days", "form"),
    [(5, "2020-01-0. ..:.. to 2020-01-0. ..:.."), (60, "2020-..-.. to 2020-..-..")],
)
def test_each_period_of_the_slider_has_its_own_words(days, form):
    history = random_log(300, 20, 10, minutes=days * 24 * 60)
    frames = figures(report_page(history, "log"))["growth"].panels[0].frames
    assert re.fullmatch(form, frames[0])
    assert len(set(frames)) == len(frames)
    assert all(len(set(frame.split(" to "))) == 2 for frame in frames)


def test_the_opening_and_the_record_are_the_runs(page, simulation):
    actions = simulation.actions
    assert page.summary[0].startswith(
        f"Over 5 days, {actions['user'].nunique():,} simulated users acted {len(actions):,} times "
        f"on {actions['post'].nunique():,} posts."
    )
    headlines = {it.label: it.value for it in page.headlines}
    assert headlines["Negative"] == f"{(actions['valence'] <= -0.01).mean():.0%}"
    config, record = blocks(page, Code)[0], blocks(page, Table)[-1]
    assert 'kind = "constant"' in config.text
    assert record.rows["Seed"].tolist() == ["1"]
    assert emograph.__version__ in page.sections[-1].blocks[0]


def test_the_drawn_series_add_up_to_the_actions(page, simulation):
    before_the_last_step = simulation.actions["step"] < simulation.step
    for name, panel, total in (
        ("activity", 0, before_the_last_step.sum()),
        ("charge", 1, simulation.polarity[before_the_last_step].sum()),
    ):
        (line,) = (it for it in figures(page)[name].panels[panel].marks if isinstance(it, Line))
        assert np.sum(line.y) == total
    for panel in figures(page)["activity-patterns"].panels:
        assert np.sum(panel.marks[0].values) == len(simulation.actions)


def test_a_users_actions_lie_on_their_path(page):
    for panel in figures(page)["user-paths"].panels:
        _, valence, actions = panel.marks
        assert len(actions.x)
        assert np.interp(actions.x, valence.x, valence.y) == pytest.approx(actions.y, abs=1e-4)


def test_paths_of_another_run_are_not_passed_off_as_this_ones():
    history = emograph.simulate(steps=60, seed=1)
    altered = replace(history, actions=history.actions.assign(valence=-history.actions["valence"]))
    assert "a replay differs" in notes(report_page(altered, "altered"))


def test_planted_groups_are_reported_with_their_own_moods(forum):
    page = report_page(forum, "forum")
    assert "The users fall into 2 distinct communities." in " ".join(blocks(page, str))
    groups = next(it for it in blocks(page, Table) if it.title == "Groups of users").rows
    assert groups[["Users", "Mean valence"]].values.tolist() == [[40, -0.5], [24, 0.25]]
    for panel, tense in zip(figures(page)["community-circumplex"].panels, (1, -1), strict=True):
        cells = mark_table(next(it for it in panel.marks if isinstance(it, HeatMap)))
        x, y, share = cells.loc[cells["value"].idxmax()]
        assert (np.sign(x), np.sign(y), share) == (-tense, tense, 100)
    flows = figures(page)["lineages"].panels[0].marks
    heights = {round(np.max(it.high - it.low)) for it in flows if isinstance(it, Band)}
    assert max(heights) == 40
    assert min(heights) >= 20  # a few miss the filter in some windows


def test_a_large_history_is_sampled_and_replayed_in_part_and_says_so(monkeypatch, simulation):
    monkeypatch.setattr(communities, "_MOST_LINKS", 1200)
    monkeypatch.setattr(individuals, "_REPLAYED_STEPS", 864)
    study = Study(Subject(planted(of_sizes(150, 90)), "large"))
    text = communities.communities_section(study, communities.user_communities(study)).blocks[0]
    assert re.search(r"into 2 distinct communities.*a random 1\d\d of the 240 users", text)
    paths = individuals.individuals_section(Study(Subject(simulation, "long"))).blocks[-1]
    assert paths.title.endswith("within the first 3 days")
    assert max(panel.marks[0].x.max() for panel in paths.panels) <= 3


def test_one_crowd_is_not_called_communities():
    found = communities.user_communities(Study(Subject(planted(of_sizes(200)), "crowd")))
    assert communities.verdict(found).startswith("No distinct communities")


@pytest.mark.parametrize(
    ("emotions", "shown", "advice"),
    [
        ({}, set(), "no valence or arousal"),
        ({"valence": (-1, 1)}, {"charge", "emotions"}, "--arousal COLUMN"),
        ({"arousal": (0, 1)}, {"emotions"}, "--text COLUMN"),
    ],
)
def test_missing_emotions_give_way_to_advice(emotions, shown, advice):
    page = report_page(random_log(400, 40, 30, 3000, **emotions), "forum")
    assert set(figures(page)) & OF_EMOTION == shown
    assert advice in notes(page)


def test_against_overlays_the_other_history(simulation, forum):
    page = report_page(forum, "forum", ("model", simulation))
    for name in ("activity", "charge", "emotions", "degrees", "mixing", "spectra", "inputs"):
        marks = [mark for panel in figures(page)[name].panels for mark in panel.marks]
        assert "model" in {mark.name for mark in marks if isinstance(mark, Line | Points)}, name
    assert page.headlines[1].note == f"against {len(simulation.actions):,}"


def test_a_far_smaller_history_does_not_lie_flat(forum):
    small = random_log(60, 10, 10, 8000, valence=(0.5, 1))
    found = figures(report_page(small, "small", ("forum", forum)))
    actions, charge = found["activity"].panels[0], found["charge"].panels[1]
    assert actions.y.log
    assert all(np.nanmin(line.y) > 0 for line in actions.marks)
    own = next(mark for mark in charge.marks if mark.name == "small")
    assert (charge.y.label, set(own.y.dropna())) == ("Charge per action", {1})


def test_interventions_are_marked_and_bots_owned_up_to():
    bots = {"kind": "bots", "start": 100, "end": 200, "count": 3, "valence": 0.9}
    page = report_page(emograph.simulate(emograph.Config(interventions=[bots]), steps="1d"), "bots")
    rules = [it for it in figures(page)["activity"].panels[0].marks if isinstance(it, Rule)]
    assert [round(rule.x * 12) for rule in rules] == [100, 200]
    assert "by bots" in page.summary[2]


ODD_HISTORIES = {
    "one action": lambda: log("ap"),
    "step 0": lambda: emograph.simulate(steps=0),
    "one user": lambda: random_log(300, 1, 40, 9000, valence=(-1, 1), arousal=(0, 1)),
    "one post": lambda: random_log(300, 80, 1, 9000, valence=(0, 0)),
    "one moment": lambda: random_log(300, 60, 30, 1, valence=(-1, 1), arousal=(1, 1)),
    "nobody meets": lambda: random_log(200, 10**6, 10**6, 9000),
    "decades": lambda: random_log(300, 30, 30, 14_000_000),
    "one score": lambda: History.from_events(
        ["2020-01-01"] * 60, [*"ab"] * 30, [*"pqr"] * 20, valence=[1] + [np.nan] * 59
    ),
    "runaway": lambda: emograph.simulate(emograph.Config(max_actions_per_step=15), steps="2d"),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", ODD_HISTORIES)
def test_odd_histories_get_a_page_without_false_numbers(name, tmp_path):
    page = report_page(ODD_HISTORIES[name](), name)
    write_page(page, tmp_path / "page.html")
    texts = [*blocks(page, str), notes(page), *(it.caption for it in page.figures())]
    texts += [f"{it.value} {it.note}" for it in page.headlines]
    texts += [table.rows.to_csv() for table in blocks(page, Table)]
    assert not pd.Series(texts).str.contains(r"\b(?:nan|inf|None)\b").any()
    assert "activity" in figures(page)


def test_a_forums_report_opens_with_the_effects_and_uses_titles():
    history = sample_forum(3000, days=40, contagion=0.3).history
    page = report_page(history, "sample")
    assert page.summary[:3] == find_effects(history).sentences
    assert page.summary[0].startswith("Mood spreads")
    assert page.sections[0].label == "Effects"
    assert set(figures(page)) >= OF_EMOTION
    assert "Source of valence and arousal: made up." in page.sections[2].blocks[0]
    leaders = next(it for it in blocks(page, Table) if it.title == "The most popular posts")
    busiest = history.actions["post"].value_counts().idxmax()
    assert leaders.rows["Post"].iloc[0] == history.posts["title"][busiest]
    for figure in page.figures():
        assert all(it.label or it.hidden for panel in figure.panels for it in (panel.x, panel.y))


def test_a_forecast_shows_where_the_past_ends_and_counts_rows_without_an_author():
    history = full_log()
    page = report_page(history, "future")
    assert page.kind == "Report on a forecast"
    assert "one simulated future of 20 actions" in notes(page)
    for name in ("activity", "activity-patterns", "charge"):
        for panel in figures(page)[name].panels:
            assert [it.x for it in panel.marks if it.name == "The real past ends"] == [
                history.origin
            ]
    actions = page.headlines[1]
    assert (actions.value, actions.note) == ("83", "3 without an author")
    drawn = {it.name: it for it in figures(page)["activity"].panels[0].marks}
    assert np.sum(drawn["Of these, without an author"].y) == 3


def test_too_little_data_is_said_and_no_exponent_given():
    page = report_page(log("ap bp aq", "cq"), "tiny")
    assert "too little data for spectra" in notes(page)
    assert "too little data to look for communities" in page.summary[1]
    assert not {"spectra", "hurst", "degrees"} & set(figures(page))


def test_a_bad_place_is_refused_and_nothing_is_lost(tmp_path):
    kept = tmp_path / "data.csv"
    kept.write_text("mine")
    with pytest.raises(FileError, match=r"End its name in \.html"):
        emograph.write_report(log("ap"), kept)
    with pytest.raises(FileError, match="Cannot write"):
        emograph.write_report(log("ap"), tmp_path / "report.html", figures=kept)
    assert [*tmp_path.iterdir()] == [kept]
    assert kept.read_text() == "mine"


def test_the_manual_lists_every_figure_and_function(page):
    manual = (Path(__file__).parents[2] / "docs" / "report.md").read_text(encoding="utf-8")
    functions = [name for name in emograph.analysis.__all__ if name.islower()]
    assert [name for name in [*figures(page), *functions] if f"`{name}`" not in manual] == []
