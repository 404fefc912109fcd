"""The made-up forum holds what it is said to hold."""

import numpy as np
import pandas as pd
import pytest

import emograph
from emograph.errors import ConfigError
from emograph.sample import Future, Hiding, sample_forum
from emograph.sample.topics import TOPICS
from tests.support.cli import emograph as command
from tests.support.cli import emograph_json
from tests.support.histories import assert_same


@pytest.fixture(scope="module")
def forum():
    return sample_forum()


def test_it_has_its_size_its_rhythms_and_people_who_come_and_go(forum):
    actions = forum.history.actions
    assert len(actions) == pytest.approx(18_000, rel=0.1)
    hours, days = (
        part.value_counts() for part in (actions["at"].dt.hour, actions["at"].dt.day_of_week)
    )
    assert hours[17] > 3 * hours[5]
    assert days[2] > 1.2 * days[6]
    spans = actions.groupby("user")["at"].agg(["min", "max"])
    assert (spans["min"] > forum.moment(60)).mean() > 0.2
    assert (spans["max"] < forum.moment(60)).mean() > 0.2


def test_replies_answer_an_earlier_action_of_someone_else_in_the_thread(forum):
    actions = forum.history.actions
    replies = actions[actions["kind"] == "comment"]
    parents = actions.loc[replies["parent"]].set_axis(replies.index)
    assert (replies["parent"] < replies.index).all()
    assert (parents["post"] == replies["post"]).all()
    assert (parents["user"] != replies["user"]).all()


def test_grim_topics_are_busier_and_words_fit(forum):
    frame = forum.frame(valence=True)
    frame["topic"] = np.array(forum.topics)[forum.history.actions["post"]]
    topics = frame.groupby("topic").agg(
        valence=("valence", "mean"), size=("thread", lambda it: len(it) / it.nunique())
    )
    assert len(topics) == 6
    assert topics["valence"].corr(topics["size"]) < -0.8
    for topic in TOPICS:
        texts = frame["text"][frame["topic"] == topic.name]
        assert texts.str.contains("|".join(topic.words)).all()
    first = frame.head(1000)
    scored = emograph.read_log(first.drop(columns=["valence", "topic"]), valence="vader")
    assert scored.history.actions["valence"].corr(first["valence"]) > 0.8


def test_a_site_can_fade():
    at = sample_forum(4000, half_life=40).history.actions["at"].dt.month.value_counts()
    assert at[4] < at[1] / 3


def test_futures_share_the_past_and_hidden_comments_draw_no_replies():
    def made(future):
        return sample_forum(4000, negative_replies=1.8, future=future)

    plain, other = made(Future(80, 1)), made(Future(80, 2))
    moderated, moment = made(Future(80, 1, Hiding(below=0))), plain.moment(80)
    for each in (plain, other, moderated):
        assert_same(each.history.until(moment), made(None).history.until(moment))
    assert len(other.history.actions) != len(plain.history.actions)
    assert_same(made(Future(80, 1, Hiding(share=0))).history, plain.history)
    actions = moderated.history.actions
    due = (actions["at"] > moment) & (actions["valence"] < 0) & (actions["kind"] == "comment")
    assert actions["hidden"].equals(due)
    assert not actions["parent"].isin(actions.index[due]).any()
    assert len(actions) < len(plain.history.actions) - 100


@pytest.mark.parametrize("bad", [{"actions": 10**9}, {"contagion": np.nan}, {"days": 0}])
def test_impossible_settings_are_refused(bad):
    with pytest.raises(ConfigError, match=next(iter(bad))):
        sample_forum(**bad)


@pytest.mark.slow
def test_the_command_writes_a_file_that_is_read_whole_and_spares_other_files(tmp_path):
    path = tmp_path / "sample.csv"
    assert "made-up" in command("sample", path, "--actions", 200).stdout
    written = emograph_json("sample", path, "--actions", 500, "--with-valence")
    history = emograph.read_log(path).history
    assert len(history.actions) == written["actions"]
    assert (history.actions["parent"] >= 0).sum() == written["actions"] - written["posts"]
    assert history.posts["title"].ne("").all()
    assert pd.read_csv(path)["author"].str.startswith("made-up-").all()
    path.write_text("mine")
    assert "is not a sample" in command("sample", path, code=2).stderr
    assert path.read_text() == "mine"
