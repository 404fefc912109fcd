"""The ways in which guessing could go wrong on tables of no known platform, and its safeguards."""

import io
import json
import zipfile
from datetime import timedelta

import pandas as pd
import py7zr
import pytest
import xlwt

from emograph.errors import ConfigError, FileError
from emograph.logs import Refusal, arrivals_from, read_log
from emograph.logs.reading import list_columns
from tests.logs import forum
from tests.logs.forum import COMMENTS, KINDS, POSTS, ROWS, SIGNS, as_csv, kinds, read, signs
from tests.logs.platforms import JOINED, epoch, handle, iso, number, title, within

THREADS = [row.thread - 101 for row in ROWS]
USERS = pd.factorize(pd.Series([row.user for row in ROWS]))[0].tolist()


def table(rows=ROWS, **columns):
    return as_csv([list(columns), *([cell(row) for cell in columns.values()] for row in rows)])


def said(row):
    return row.text


def thread(row):
    return row.thread


def own(row):
    return row.id


def record(row, **more):
    return {"author": row.user, "created": iso(row), "text": row.text, **more}


def assert_is_forum(log):
    actions = log.history.actions
    assert (actions["user"].tolist(), actions["post"].tolist()) == (USERS, THREADS)
    assert (actions["at"].tolist(), signs(log)) == ([row.at for row in ROWS], SIGNS)


BASE = {"author": handle, "time": iso, "text": said}
JOINS = {
    "a prefix on the posts": ({"id": lambda r: f"t3_{r.id}"}, {"post_id": thread}),
    "a prefix on the comments": ({"id": own}, {"thread": lambda r: f"topic-{r.thread}"}),
    "an address": ({"id": own}, {"post_url": lambda r: f"https://example.org/t/{r.thread}/x"}),
    "a slug": ({"id": own, "slug": lambda r: f"s{r.id}x"}, {"page": lambda r: f"s{r.thread}x"}),
    "an odd name": ({"id": own}, {"id": lambda r: r.id + 50, "blogref": thread}),
    "a second id": (
        {"id": lambda r: r.id + 900, "number": own, "title": title},
        {"issue": thread, "likes": lambda r: 1001},
    ),
    "a title": ({"id": own, "title": title}, {"post_title": title}),
}


@pytest.mark.parametrize("way", JOINS)
def test_tables_join_where_their_values_meet(tmp_path, caplog, way):
    posts, comments = JOINS[way]
    files = {
        "a.csv": table(POSTS, **BASE, **posts),
        "comments.csv": table(COMMENTS, **BASE, **comments),
    }
    log = read_log(forum.write(tmp_path, files))
    assert_is_forum(log)
    assert (kinds(log), caplog.text) == (KINDS, "")


def test_tables_that_do_not_join_draw_a_warning(tmp_path, caplog):
    comments = table(COMMENTS, **BASE, post_id=lambda row: row.thread + 500)
    files = {"posts.csv": table(POSTS, **BASE, id=own), "comments.csv": comments}
    assert len(read_log(forum.write(tmp_path, files)).history.actions) == 24
    assert "Only 0 of 21 comments are on a post" in caplog.text


def if_post(cell):
    return lambda row: cell(row) if row.opens else ""


def if_reply(cell):
    return lambda row: "" if row.opens else cell(row)


def shifted(hours, spelling="%Y-%m-%d %H:%M:%S"):
    return lambda row: (row.at + timedelta(hours=hours)).strftime(spelling)


TABLES = {
    "authors by kind": {"author": if_post(handle), "commenter": if_reply(handle)},
    "authors by rank": {"author": if_post(handle), "comment_author": if_reply(handle)},
    "times by kind": {"time": if_post(iso), "comment_date": if_reply(iso)},
    "texts by kind": {"text": if_reply(said), "selftext": if_post(said)},
    "ids only for posts": {"author_id": if_post(number)},
    "a thread for some": {"thread": if_reply(thread), "thread_url": lambda r: f"x/{r.thread}"},
    "a narrower thread": {"post_id": if_reply(lambda row: row.id % 6)},
    "posts by their id": {"thread": if_reply(thread), "id": own},
    "local and epoch": {"time": shifted(5.5), "timestamp": epoch},
    "local and zoned": {"date": shifted(-8, "%d/%m/%Y %H:%M")},
    "seconds and milliseconds": {"time": epoch, "timestamp_ms": lambda row: epoch(row) * 1000},
    "an account's time": {"created_at": lambda row: f"2015-06-{number(row)} 10:00"},
    "an id and a name": {"user_id": number},
    "a text and its HTML": {"body": lambda row: f"<p>{row.text}</p>"},
    "a channel": {"thread": lambda row: "", "channel": thread},
}


@pytest.mark.parametrize("form", TABLES)
def test_columns_that_complete_or_repeat_each_other_are_no_doubt(tmp_path, caplog, form):
    assert_is_forum(read(tmp_path, table(**{**BASE, "thread": thread, **TABLES[form]})))
    assert caplog.text == ""


def test_two_times_that_differ_are_a_doubt_and_the_choices_are_given(tmp_path):
    with pytest.raises(ConfigError, match="'sent' or 'time'") as refusal:
        read(tmp_path, table(**BASE, thread=thread, sent=shifted(24 * 9)))
    assert isinstance(refusal.value, Refusal)
    assert refusal.value.choices == {"time": ("sent", "time")}
    assert (
        list(refusal.value.available) == list_columns(tmp_path / "log") == [*BASE, "thread", "sent"]
    )


def flat(row):
    return record(row, thread_id=row.thread)


def head(post):
    return {"messages": [record(row) for row in within(ROWS, post)]}


PEOPLE = [{"id": 1, "name": "Al", "created_at": JOINED}]
DOCUMENTS = {
    "nested authors": [
        {"thread": row.thread, "user": {"id": number(row), "name": "x", "created": JOINED}}
        | {"record": {"created": iso(row), "text": row.text}}
        for row in ROWS
    ],
    "other lists": {"rooms": PEOPLE, "users": PEOPLE, "log": list(map(flat, ROWS))},
    "included objects": {
        "data": list(map(flat, ROWS)),
        "included": [flat(ROWS[0]) | {"author": "x"}],
    },
    "who exported it": {"user": "me", "date": JOINED, "data": list(map(flat, ROWS))},
    "stubs of replies": [flat(row) | {"replies": [{"user": "x", "ts": JOINED}]} for row in ROWS],
    "pages": [{"results": list(map(flat, part)), "next": "x"} for part in (ROWS[:9], ROWS[9:])],
    "pages of lists": [list(map(flat, part)) for part in (ROWS[:9], ROWS[9:])],
    "heads with an id": [{"channel": {"id": post.id}, **head(post)} for post in POSTS],
    "heads with a name": [{"name": title(post), "created": JOINED, **head(post)} for post in POSTS],
    "a list for each": {f"v{post.id}": head(post)["messages"] for post in POSTS},
    "unknown names": {
        "exported": JOINED,
        "messages": [
            {
                "sender": row.user,
                "server_ts": epoch(row),
                "room_id": row.thread,
                "content": {"body": row.text},
            }
            for row in ROWS
        ],
    },
    "texts in runs": [flat(row) | {"text": {"runs": [{"text": row.text}]}} for row in ROWS],
    "texts in blocks": [
        flat(row) | {"text": [{"type": "paragraph", "children": [{"text": row.text}]}]}
        for row in ROWS
    ],
}


@pytest.mark.parametrize("shape", DOCUMENTS)
def test_the_right_objects_are_the_rows(tmp_path, shape):
    log = read(tmp_path, json.dumps(DOCUMENTS[shape]))
    assert_is_forum(log)
    assert log.rows == 24


def test_a_post_without_replies_is_a_thread_among_nested_ones(tmp_path):
    posts = [record(ROWS[0], id=1, comments=[record(ROWS[3])]), record(ROWS[4], id=2)]
    log = read(tmp_path, json.dumps(posts))
    assert (kinds(log), len(log.history.posts)) == (["post", "comment", "post"], 2)


def test_lists_of_channels_and_users_beside_the_messages_are_passed_over(tmp_path):
    channels = table(POSTS, id=own, creator=handle, created=lambda row: JOINED)
    files = {
        "log.csv": table(**BASE, channel=thread),
        "channels.csv": channels,
        "users.csv": channels,
    }
    assert_is_forum(read_log(forum.write(tmp_path, files)))


@pytest.mark.parametrize("copies", [1, 12])
def test_without_a_column_of_threads_each_file_is_one(tmp_path, caplog, copies):
    files = {
        f"{copy}/{post.id}/comments.csv": table(within(ROWS, post), **BASE, id=lambda r: r.id // 3)
        for post in POSTS
        for copy in range(copies)
    }
    log = read_log(forum.write(tmp_path, files))
    assert (len(log.history.posts), len(log.history.actions)) == (3 * copies, 24 * copies)
    assert [file.rows for file in log.files] == [8] * 3 * copies
    assert caplog.text.count("each file is read as one thread") == 1
    assert log.files[-1].columns["post"] == "each file is one thread"


def test_the_option_makes_each_file_or_folder_a_thread(tmp_path, caplog):
    forum.write(tmp_path, {"a/x.csv": as_csv(), "a/y.csv": as_csv(), "b/x.csv": as_csv()})
    for place, names in (("file", ["a/x", "a/y", "b/x"]), ("folder", ["a", "b"])):
        assert read_log(tmp_path, thread_per=place).history.posts["name"].tolist() == names
    assert caplog.text == ""


def test_an_unknown_id_is_tried_for_the_threads_before_the_file(tmp_path, caplog):
    assert_is_forum(read(tmp_path, table(**BASE, episode_id=thread, likes=lambda row: row.id % 2)))
    assert "Took 'episode_id' for the threads" in caplog.text
    with pytest.raises(ConfigError, match=r"'episode_id' or 'show_id'.*--thread-per"):
        read(tmp_path, table(**BASE, episode_id=thread, show_id=lambda row: row.id // 12))


def is_gone(row):
    return row.id in (105, 110)


def unless_gone(cell, otherwise):
    return lambda row: otherwise.format(row.id) if is_gone(row) else cell(row)


NOBODIES = {
    "a deleted name": {
        "author_id": unless_gone(number, "{}"),
        "author": unless_gone(handle, "[deleted]"),
    },
    "guests with names": {
        "author_id": unless_gone(number, "0"),
        "author": unless_gone(handle, "g{}"),
    },
    "only guests named": {
        "author_id": unless_gone(number, "1"),
        "author": unless_gone(lambda r: "", "g"),
    },
    "None": {"author": unless_gone(handle, "None"), "text": unless_gone(said, "[removed]")},
    "nan": {"author": unless_gone(handle, "nan"), "text": unless_gone(said, "[deleted]")},
}


@pytest.mark.parametrize("sign", NOBODIES)
@pytest.mark.parametrize("valence", [None, "none"])
def test_no_one_is_no_user(tmp_path, sign, valence):
    log = read(tmp_path, table(**{**BASE, "thread": thread, **NOBODIES[sign]}), valence=valence)
    assert (len(log.history.users), log.skipped) == (8, {"deleted or missing author": 2})
    assert log.history.unattributed["at"].tolist() == [row.at for row in ROWS if is_gone(row)]


def test_where_most_are_guests_they_go_by_their_names(tmp_path):
    accounts = {"user_id": lambda row: 5 if row.user == "bo" else 0, "user_name": handle}
    assert_is_forum(read(tmp_path, table(time=iso, text=said, thread=thread, **accounts)))


@pytest.mark.parametrize("in_one_file", [True, False])
def test_an_id_counts_once_at_its_earliest_time(tmp_path, in_one_file):
    later = table(
        **{**BASE, "time": shifted(30), "author": unless_gone(handle, "")}, thread=thread, id=own
    )
    earlier = table(**BASE, thread=thread, id=own)
    files = {"a.csv": later + earlier} if in_one_file else {"a.csv": later, "b.csv": earlier}
    log = read_log(forum.write(tmp_path, files))
    assert_is_forum(log)
    assert (log.skipped["duplicate"], len(log.history.unattributed)) == (22, 0)


def test_ids_that_number_each_files_rows_are_no_duplicates(tmp_path):
    parts = {"a.csv": ROWS[:9], "b.csv": ROWS[9:]}
    files = {
        name: table(rows, **BASE, thread=thread, id=rows.index) for name, rows in parts.items()
    }
    assert_is_forum(read_log(forum.write(tmp_path, files)))


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ({"thread": if_post(thread)}, "21 of 24 rows have no thread"),
        ({"author": if_post(handle)}, "21 of 24 rows have no author"),
        ({"thread": own}, "every thread has a single action"),
        ({"time": lambda row: f"2015-06-{number(row)}"}, "Each author's rows all have one time"),
        ({"time": lambda row: JOINED}, "All rows have the same time"),
    ],
)
def test_a_reading_that_makes_no_sense_draws_a_warning(tmp_path, caplog, columns, warning):
    read(tmp_path, table(**{**BASE, "thread": thread, **columns}))
    assert warning in caplog.text


def test_a_refusal_offers_only_columns_that_the_file_has(tmp_path):
    nested = [{"id": 1, "title": "Hi", "comments": [{"said": "x", "name": "al", "date": JOINED}]}]
    with pytest.raises(ConfigError, match="no column 'who'") as refusal:
        read(tmp_path, json.dumps(nested), user="who")
    assert refusal.value.available == ("said", "name", "date")
    assert "(" not in str(refusal.value)


def test_a_chat_whose_days_could_be_months_is_refused_unless_they_lie_close(tmp_path, caplog):
    def chat(*days):
        return "".join(f"{day}/2021, 09:00 - Al: Hello\n" for day in days)

    assert read(tmp_path, chat("01/03", "02/03")).history.start == pd.Timestamp("2021-03-01 09:00Z")
    assert read(tmp_path, chat("03/01", "03/02")).history.start == pd.Timestamp("2021-03-01 09:00Z")
    assert "read as mdy" in caplog.text
    with pytest.raises(ConfigError, match="--date-order"):
        read(tmp_path, chat("01/02", "05/06"))


def test_replies_to_a_mail_that_is_not_there_share_a_thread(tmp_path):
    def mail(own_id, answered):
        return (
            f"From al Tue Mar  9 08:0{own_id}:00 2021\nFrom: al at example.org (Al)\n"
            f"Message-ID: <{own_id}>\nReferences: <0> <{answered}>\nSubject: Re: Hi\n\nText\n\n"
        )

    posts = read(tmp_path, mail(3, 1) + mail(4, 2) + mail(5, 4)).history.posts
    assert posts[["name", "title"]].to_numpy().tolist() == [["0", "Hi"]]


def test_a_7z_archive_as_stack_exchange_ships_it(tmp_path):
    with py7zr.SevenZipFile(tmp_path / "site.7z", "w") as archive:
        for name, text in forum.stack_xml().items():
            archive.writestr(text, name)
    assert_is_forum(read_log(tmp_path / "site.7z"))
    with pytest.raises(FileError, match="damaged"):
        read(tmp_path, (tmp_path / "site.7z").read_bytes()[:-40])


def test_old_and_open_spreadsheets(tmp_path):
    frame = forum.frame().assign(created_at=lambda it: it["created_at"].dt.tz_localize(None))
    frame.to_excel(tmp_path / "log.ods", index=False)
    book = xlwt.Workbook()
    sheet, as_date = book.add_sheet("Log"), xlwt.easyxf(num_format_str="D.M.YY h:mm")
    for at, row in enumerate([frame.columns, *frame.to_numpy()]):
        for place, cell in enumerate(row):
            sheet.write(at, place, cell, *[as_date] * (place == 2))
    book.save(tmp_path / "log.xls")
    for name in ("log.ods", "log.xls"):
        assert forum.events(read_log(tmp_path / name)) == forum.expected()


def test_many_small_files_in_an_archive_are_each_accounted_for(tmp_path):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for row in ROWS:
            archive.writestr(
                f"{row.id}.json",
                forum.as_lines([flat(row)] * 2 if row.opens else [flat(row)])
                + '{"cut\n' * row.opens,
            )
        archive.writestr("empty.json", "[]")
    log = read(tmp_path, packed.getvalue())
    assert [file.rows for file in log.files] == [3] * 3 + [1] * 21
    assert (log.skipped, len(log.ignored)) == ({"broken row": 3}, 1)


def test_arrivals_come_from_any_source():
    assert arrivals_from(forum.frame()) == arrivals_from(read_log(forum.frame()).history)
