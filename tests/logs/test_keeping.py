"""Beside the actions, a log keeps its authorless rows, its replies and its threads' titles."""

import pandas as pd
import pytest

from emograph.logs import read_log
from tests.logs import forum
from tests.logs.forum import ROWS, read

LOG = """id,parent,user,topic,time,title,topic_url,text
1,,[deleted],7,2021-03-09 08:00,Tom &amp; <Jerry>,https://example.org/7,What a lovely idea
2,1,al,7,2021-03-09 09:00,Re: Renamed,https://example.org/7,No
4,3,al,7,2021-03-09 10:00,,,Yes
3,2,bo,7,2021-03-09 10:00,,,I hate it
5,,,8,2021-03-10 08:00,Alone,javascript:alert(1),Awful
6,,bo,9,2021-03-09 11:00,,javascript:alert(1),Hello
"""


def test_rows_without_an_author_keep_their_time_thread_and_mood(tmp_path):
    history = read(tmp_path, LOG).history
    rows = history.unattributed
    assert rows[["step", "post", "thread"]].to_numpy().tolist() == [[-12, 0, "7"], [276, -1, "8"]]
    assert rows["valence"].iloc[0] > 0 > rows["valence"].iloc[1]
    assert (history.start, history.step) == (pd.Timestamp("2021-03-09 09:00Z"), 24)
    assert history.scorers == {"valence": "VADER"}


def test_a_reply_follows_its_parent_even_at_the_same_time(tmp_path):
    assert read(tmp_path, LOG).history.actions["parent"].tolist() == [-1, 0, 1, -1]
    assert "parent" not in read_log(forum.frame()).history.actions


def test_a_stack_exchange_comment_replies_to_its_answer(tmp_path):
    actions = read_log(forum.write(tmp_path, forum.stack_xml())).history.actions
    assert actions["parent"].tolist() == [-1] * 3 + [0, 1, 2] + [3, 4, 5] * 6


def test_a_thread_has_its_first_title_and_only_a_web_link(tmp_path):
    posts = read(tmp_path, LOG).history.posts
    assert posts["title"].tolist() == ["Tom & <Jerry>", ""]
    assert posts["link"].tolist() == ["https://example.org/7", ""]
    named = read(tmp_path, LOG.replace("title", "otsikko"), title="otsikko").history.posts
    assert named["title"].equals(posts["title"])


def test_a_list_without_authors_gives_only_titles(tmp_path):
    files = {"log.csv": forum.as_csv(), "topics.csv": "id,title\n102,Seeds\n"}
    log = read_log(forum.write(tmp_path, files))
    assert (log.history.posts["title"].tolist(), log.rows) == (["", "Seeds", ""], 24)


def test_threads_without_a_title_get_keywords_that_five_authors_use():
    words = {101: "compost", 102: "greenhouse", 103: "beekeeping"}
    texts = [f"{words[row.thread]} {'secret' * (row.user == 'bo')}" for row in ROWS]
    posts = read_log(forum.frame().assign(text=texts)).history.posts
    assert posts["keywords"].tolist() == list(words.values())


@pytest.mark.parametrize("option", ["no_titles", "pseudonymise"])
def test_privacy_options_keep_no_words_of_a_thread(tmp_path, option):
    posts = read(tmp_path, LOG, **{option: True}).history.posts
    assert posts.to_dict("list") == {"name": ["7", "9"], "expires": [-1, -1]}
    by_title = "user,subject,time\nal,My illness,2021-03-09\n,My illness,2021-03-10\n"
    history = read(tmp_path, by_title, **{option: True}).history
    assert (
        history.unattributed["thread"].tolist() == history.posts["name"].tolist() != ["My illness"]
    )
