"""Names, and what explains a partition: on forums with a known answer, and with none."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import emograph
from emograph.cli.communities import print_analysis
from emograph.communities import find_communities
from emograph.history import History, with_optional
from emograph.report.figure import Rule
from emograph.report.page import Table
from emograph.report.sections import communities as section
from emograph.report.study import Study, Subject
from emograph.sample import sample_forum
from tests.communities.planted import START, log, of_sizes, planted

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def forum():
    return sample_forum(8000)


def titled(history, titles, **more):
    return replace(history, posts=with_optional(history.posts, "posts", {"title": titles, **more}))


def shuffled_words(texts, seed):
    words = texts.str.split().explode().dropna()
    words[:] = np.random.default_rng(seed).permutation(words.to_numpy())
    return words.groupby(level=0).agg(" ".join).reindex(texts.index, fill_value="")


def topics_of_names(groups, forum):
    """For each named group, the one topic in whose titles all the words of its name occur most."""
    topics, titles = pd.Series(forum.topics), forum.history.posts["title"].str.lower()
    found = []
    for name in groups["name"][groups["words"].map(len) > 0]:
        words = name.lower().split(", ")
        (topic,) = {topics[titles.str.contains(word).to_numpy()].mode()[0] for word in words}
        found.append(topic)
    return sorted(found)


def test_six_topics_get_six_fitting_names_and_typical_threads(forum):
    found = find_communities(forum.history, method="louvain", shuffles=2)
    assert topics_of_names(found.communities, forum) == sorted(set(forum.topics))
    for group in found.communities.head(6).itertuples():
        assert len({np.asarray(forum.topics)[post] for post in group.typical_ids}) == 1
        assert group.typical_posts == forum.history.posts["title"][group.typical_ids].tolist()
    assert found.slices["topic"][0] > 0.6 > 0.05 > found.slices["topic_shuffled"][0]
    assert found.explanation.startswith("The division is largely by topic.")


@pytest.mark.parametrize("seed", range(5))
def test_shuffled_words_name_nothing(forum, seed):
    history = titled(forum.history, shuffled_words(forum.history.posts["title"], seed))
    found = find_communities(history, method="louvain", shuffles=0, seed=seed)
    assert found.communities["name"].str.startswith("Around ").all()
    assert found.slices["topic"][0] < 0.05


def test_an_export_without_titles_is_named_by_keywords(forum):
    frame = forum.frame().drop(columns="title")
    found = emograph.find_communities(frame, shuffles=0, arousal="none")
    assert topics_of_names(found.communities, forum) == sorted(set(forum.topics))
    mixed = frame.assign(text=shuffled_words(frame["text"], 0))
    assert not emograph.find_communities(mixed, shuffles=0).communities["words"].map(len).any()


def test_a_lineage_is_named_by_all_its_threads(forum):
    found = find_communities(
        forum.history, method="louvain", window="40d", stride="20d", shuffles=0
    )
    longest = found.lineages.nlargest(6, "peak_size")
    assert topics_of_names(longest, forum) == sorted(set(forum.topics))
    assert longest["typical_posts"].map(len).tolist() == [3] * 6


@pytest.mark.parametrize("on", ["users", "posts", "bipartite"])
def test_names_keep_the_usual_spelling_and_one_form_of_a_word(on):
    history = planted(of_sizes(120, 100))
    subjects = {"0": "A UK visa, and visas", "1": "Trains in Japan"}
    titles = [f"How about: {subjects[name[0]]}?" for name in history.posts["name"]]
    links = [f"https://example.org/{name}" for name in history.posts["name"]]
    found = find_communities(titled(history, titles, link=links), method="spectral", on=on)
    assert found.communities["name"].tolist() == ["UK, visa", "Trains, Japan"]
    assert found.communities["typical_links"][1][0].startswith("https://example.org/1/")


def test_a_group_of_which_few_threads_share_a_word_is_called_mixed():
    history = planted(of_sizes(600, 600))
    titles = [
        "Japan question" if group == "0" and int(number) < 15 else "A question"
        for group, _, number in history.posts["name"].str.split("/")
    ]
    found = find_communities(titled(history, titles), method="spectral", shuffles=0)
    assert found.communities["name"].max() == "Mixed, some on Japan"


def test_without_words_the_busiest_users_and_the_period_make_the_name(capsys):
    history = log("ap bp bp bp cp cp", "bp cp dq dq eq", "dq")
    found = find_communities(history, method="louvain", shuffles=0)
    assert found.communities["name"].tolist() == [
        "Around b and c, 1 Jan 2020 to 2 Jan 2020",
        "Around d and e, 2 Jan 2020 to 3 Jan 2020",
    ]
    print_analysis(found)
    assert "No words set these groups apart" in capsys.readouterr().out


def test_hubs_explain_a_forum_of_helpers_and_not_one_of_equals():
    threads = np.arange(400)
    users = [*(f"asker{n}" for n in threads), *(f"helper{n % 4}" for n in threads)]
    helped = History.from_events([START] * 800, users, [*threads, *threads])
    stars, equals = (
        find_communities(history, method="louvain").slices.iloc[0]
        for history in (helped, planted(of_sizes(200, 200)))
    )
    assert stars["hubs"] == 1
    assert equals["hubs"] == pytest.approx(20 / 400, abs=0.02)
    assert np.isnan(equals["topic"])


def test_cohorts_are_explained_by_time_and_their_shuffles_are_not():
    groups = of_sizes(80, 80)
    in_turn = planted(np.where(groups == 0, 0, -1), np.where(groups == 1, 1, -1))
    found = find_communities(in_turn, method="spectral", groups=2)
    assert found.slices["timing_shuffled"][0] < 0.1
    assert found.explanation.startswith("The division is largely by when people were active.")


def described(history):
    study = Study(Subject(history, "forum"))
    return section.communities_section(study, section.user_communities(study)).blocks


def test_a_forecast_shows_where_the_past_ends(capsys):
    real = planted(*[of_sizes(40, 24)] * 4)
    origin = real.start + pd.Timedelta("3D")
    future = {"simulated": real.actions["at"] > origin}
    history = replace(real, actions=with_optional(real.actions, "actions", future), origin=origin)
    found = find_communities(history, method="louvain", window="1d", shuffles=0)
    assert found.slices["simulated"].round(1).tolist() == [0, 0, 0, 1]
    assert found.communities["simulated"].sum() == future["simulated"].sum()
    print_analysis(found)
    assert "The real past ends at 2020-01-04 00:00 UTC" in capsys.readouterr().out
    blocks = described(history)
    assert "The real past ends on 2020-01-04" in blocks[0]
    for figure in (
        it for it in blocks if getattr(it, "name", "") in ("community-series", "lineages")
    ):
        assert origin in [mark.x for mark in figure.panels[0].marks if isinstance(mark, Rule)]


def test_the_report_names_the_groups_and_draws_a_circumplex_for_each(forum):
    blocks = described(forum.history)
    names = next(it for it in blocks if isinstance(it, Table)).rows["Name"].tolist()
    assert f"6 distinct communities. Their subjects include “{names[0]}”" in blocks[0]
    panels = next(it for it in blocks if getattr(it, "name", "") == "community-circumplex").panels
    assert [panel.title[:8] for panel in panels] == [
        f"G{number}: {name}"[:8] for number, name in enumerate(names, 1)
    ]


@pytest.mark.parametrize("spectral", [True, False])
@pytest.mark.parametrize("leiden", [True, False])
def test_the_reports_verdict_is_about_the_groups_that_it_shows(spectral, leiden):
    study = Study(Subject(planted(of_sizes(60, 40)), "forum"))
    found = section.user_communities(study)
    found.spectral.slices["significant"], found.bipartite.slices["significant"] = spectral, leiden
    assert found.shown.slices["significant"][0] == (spectral or leiden)
    assert section.verdict(found).startswith("No distinct") == (not (spectral or leiden))
