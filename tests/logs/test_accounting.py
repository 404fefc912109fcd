"""Every row is read or skipped under a named reason, and lands in the right thread."""

from unittest.mock import patch

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emograph.errors import FileError
from emograph.history import History
from emograph.logs import arrivals_from, read_log
from tests.logs import forum
from tests.logs.forum import KINDS, ROWS, as_csv, events, expected, grid, kinds, read


def test_each_row_counts_under_one_reason(tmp_path):
    text = """id,user,topic,time
1,al,7,2021-03-09
2,[deleted],7,2021-03-10
3,,7,2021-03-10
4,Anonymous,7,2021-03-10
5,bo,,2021-03-10
6,bo,7,soon
,,,
id,user,topic,time
7,bo,7,2021-03-10,one,too many
1,al,7,2021-03-09
8,bo,7,2021-04-01
9,cy,7,2021-03-11
"""
    log = read(tmp_path, text, until="2021-04")
    assert log.history.users["name"].tolist() == ["al", "cy"]
    assert log.rows == 12
    assert log.skipped == {
        "broken row": 1,
        "empty row": 1,
        "repeated header": 1,
        "no readable time": 1,
        "outside the period": 1,
        "no thread": 1,
        "deleted or missing author": 3,
        "duplicate": 1,
    }


def test_a_broken_json_line_is_counted(tmp_path):
    log = read(tmp_path, forum.as_lines(forum.records()) + '{"author": "cut of')
    assert (events(log), log.skipped) == (expected(), {"broken row": 1})


def test_names_for_no_one_can_be_chosen(caplog):
    frame = pd.DataFrame({"user": ["guest", *["0"] * 10], "topic": 1, "time": "2021-03-09"})
    assert read_log(frame).history.users["name"].tolist() == ["0"]
    assert "--anonymous=0" in caplog.text
    assert read_log(frame, anonymous="0").history.users["name"].tolist() == ["guest"]


def test_overlapping_files_count_a_comment_once(tmp_path):
    files = {
        "a.csv": as_csv(grid(rows=ROWS[:15])),
        "b.json": forum.as_lines(forum.records()[10:]),
    }
    log = read_log(forum.write(tmp_path, files))
    assert (events(log), log.skipped) == (expected(), {"duplicate": 5})


def test_equal_rows_without_ids_in_one_file_are_separate_actions(tmp_path):
    twice = as_csv(grid(rows=[ROWS[0], ROWS[0]]))
    log = read_log(forum.write(tmp_path, {"a.csv": twice, "b.csv": twice}))
    assert (len(log.history.actions), log.skipped) == (2, {"duplicate": 2})


def test_rows_of_one_moment_do_not_depend_on_their_order():
    frame = forum.frame().assign(created_at="2021-03-09")
    assert events(read_log(frame)) == events(read_log(frame[::-1]))


def test_replies_find_their_thread_through_deleted_and_earlier_comments(tmp_path):
    text = forum.reply_tree()["tree.csv"].replace(",bo,", ",[deleted],")
    log = read(tmp_path, text, since=ROWS[6].at)
    assert events(log) == expected([row for row in ROWS[6:] if row.user != "bo"])


def test_replies_in_a_circle_or_to_nothing_have_no_thread(tmp_path):
    rows = "1,,al,2021-03-09\n2,3,al,2021-03-10\n3,2,al,2021-03-11\n4,99,al,2021-03-12\n"
    assert read(tmp_path, f"id,parent,user,time\n{rows}").skipped == {"no thread": 3}


def test_a_file_of_posts_beside_one_of_comments(tmp_path):
    posts = [["id", "author", "date"], *([row.id, row.user, row.at] for row in forum.POSTS)]
    comments = [["id", "post_id", "author", "date"]]
    comments += [[row.id - 3, f"{row.thread}.0", row.user, row.at] for row in forum.COMMENTS]
    votes = [["user", "post_id", "date"], ["al", 101, ROWS[0].at]]
    tables = {"posts.csv": posts, "comments.csv": comments, "votes.csv": votes}
    log = read_log(forum.write(tmp_path, {name: as_csv(rows) for name, rows in tables.items()}))
    assert (events(log), kinds(log)) == (expected(), KINDS)
    assert list(log.ignored) == [str(tmp_path / "votes.csv")]


def test_a_period_without_rows_is_refused():
    with pytest.raises(FileError, match=r"24 outside the period. Widen --since"):
        read_log(forum.frame(), since="2030")


def test_pseudonyms_follow_the_key(monkeypatch):
    def names(key):
        monkeypatch.setenv("EMOGRAPH_PSEUDONYM_KEY", key)
        return read_log(forum.frame(), pseudonymise=True).history.users["name"].tolist()

    assert names("one") == names("one")
    assert len({*names("one"), *names("two"), *names(""), *names(""), *forum.NAMES}) == 5 * 8


def test_arrivals_are_first_actions():
    history = read_log(forum.frame()).history
    counts = arrivals_from(history)["arrivals"]["counts"]
    steps = [(row.at - history.start) // pd.Timedelta(minutes=5) for row in ROWS[:8]]
    assert [step for step, count in enumerate(counts) if count] == steps


@given(
    st.lists(
        st.tuples(
            st.integers(0, 5) | st.integers(0, 10**9),
            st.sampled_from(["0", "1", "2", "3"])
            | st.sampled_from(["01", "-1", "0xFFFFF", "9" * 12]),
            st.sampled_from(["1", "2", "3"]),
        ),
        min_size=1,
        max_size=12,
        unique_by=lambda row: row[0],
    ),
    st.sampled_from([1, 1000, 10**6]),
    st.sampled_from([1, 3, 100]),
)
def test_the_quick_ways_to_sort_and_number_give_the_plain_history(rows, unit, piece_rows):
    ticks, users, posts = zip(*rows, strict=True)
    at = pd.Timestamp("2001-01-01") + pd.to_timedelta([tick * unit for tick in ticks], "us")
    with patch("emograph.logs.parallel._PIECE_ROWS", piece_rows):
        found = read_log(pd.DataFrame({"user": users, "topic": posts, "time": at})).history
    plain = History.from_events(at, users, posts)
    for table in ("actions", "users", "posts"):
        pd.testing.assert_frame_equal(getattr(found, table), getattr(plain, table))
    assert (found.start, found.step) == (plain.start, plain.step)


@given(
    st.lists(st.tuples(*[st.none() | st.integers(1, 4)] * 3), max_size=20),
    st.sampled_from([1, 2, 5]),
)
def test_ties_and_skipped_rows_do_not_depend_on_where_pieces_end(rows, piece_rows):
    frame = pd.DataFrame([(1, 1, 2), *rows], columns=["user", "topic", "time"], dtype="Int64")
    frame["time"] = pd.to_datetime(frame["time"] + 10**9, unit="s")
    whole = read_log(frame, user="user", post="topic", time="time")
    with patch("emograph.logs.parallel._PIECE_ROWS", piece_rows):
        cut_up = read_log(frame, user="user", post="topic", time="time")
    assert cut_up.skipped == whole.skipped
    assert len(cut_up.history.actions) == len(frame.dropna())
    for table in ("actions", "users", "posts"):
        pd.testing.assert_frame_equal(getattr(cut_up.history, table), getattr(whole.history, table))
