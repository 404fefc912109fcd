"""A random forum, written in each layout, reads back as the same history."""

import csv
import io
import json
import random

import numpy as np
import pandas as pd
import pytest

from emograph.errors import EmographError
from emograph.history import History
from emograph.logs import read_log
from tests.logs import forum, platforms

pytestmark = pytest.mark.slow

# Each writer's format, and what it carries: Openings, Parents, Titles and Deleted authors.
LAYOUTS = {
    forum.pushshift: ("Pushshift comments", "OP"),
    forum.stack_xml: ("Stack Exchange comments", "O"),
    forum.stack_csv: ("Stack Exchange comments", "O"),
    forum.discourse: ("Discourse topic", "OP"),
    forum.convokit: ("ConvoKit corpus", "OPD"),
    forum.wordpress: ("WordPress export", "O"),
    forum.disqus: ("Disqus export", ""),
    forum.edge_list: ("text with spaces", ""),
    forum.reply_tree: ("CSV", "OPD"),
    forum.nested: ("JSON", "OPD"),
    platforms.discord: ("Discord export", "OPTD"),
    platforms.discord_csv: ("Discord export", "TD"),
    platforms.slack: ("Slack export", "OD"),
    platforms.telegram: ("Telegram export", "PTD"),
    platforms.whatsapp_android: ("WhatsApp chat", ""),
    platforms.whatsapp_iphone: ("WhatsApp chat", ""),
    platforms.mbox: ("mailbox", "OPT"),
    platforms.youtube_api: ("YouTube API comments", "D"),
    platforms.yt_dlp: ("yt-dlp comments", "PTD"),
    platforms.youtube_downloader: ("youtube-comment-downloader", ""),
    platforms.bluesky: ("Bluesky posts", "OP"),
    platforms.bluesky_table: ("CSV", "OP"),
    platforms.mastodon: ("Mastodon statuses", "OP"),
    platforms.mastodon_archive: ("Mastodon archive", "OP"),
    platforms.twitter: ("Twitter posts", "OP"),
    platforms.github_api: ("GitHub issues", "OTD"),
    platforms.github_cli: ("GitHub issues", "OTD"),
    platforms.hacker_news: ("Hacker News items", "OPTD"),
    platforms.hacker_news_search: ("Hacker News items", "OPTD"),
    platforms.stack_api: ("Stack Exchange API", "OTD"),
    platforms.phpbb: ("phpBB posts", "OTD"),
    platforms.staticman: ("YAML", "PD"),
    platforms.praw: ("CSV", "OPTD"),
    platforms.keyed_by_address: ("CSV", "OTD"),
    platforms.two_lists: ("JSON", "OTD"),
}
NEW = [writer for writer in LAYOUTS if writer.__module__ == platforms.__name__]


def rows_for(writer, seed):
    return forum.random_rows(seed, gone=0.15 * ("D" in LAYOUTS[writer][1]))


def assert_is_forum(log, rows, writer):
    name, carried = LAYOUTS[writer]
    known = [row for row in rows if row.user]
    at, users, threads = ([getattr(row, key) for row in known] for key in ("at", "user", "thread"))
    opens = [row.opens and "O" in carried for row in known]
    wanted, found = History.from_events(at, users, threads, opens=opens), log.history
    columns = ["step", "at", "user", "post", "kind"]
    assert any(file.format.startswith(name) for file in log.files)
    pd.testing.assert_frame_equal(found.actions[columns], wanted.actions[columns])
    assert log.rows == len(known) + sum(log.skipped.values())
    gone = [(row.at, row.thread - 101) for row in rows if not row.user]
    assert list(zip(found.unattributed["at"], found.unattributed["post"], strict=True)) == gone
    if writer is not forum.edge_list:
        assert found.polarity.tolist() == [(1, -1, 0)[forum.TEXTS.index(row.text)] for row in known]
    if "P" in carried:
        places = {row.id: place for place, row in enumerate(known)}
        assert found.actions["parent"].tolist() == [places.get(row.parent, -1) for row in known]
    if "T" in carried:
        assert found.posts["title"].tolist() == list(map(platforms.title, forum.openings(rows)))


@pytest.mark.parametrize("writer", LAYOUTS)
def test_a_random_forum_reads_back(tmp_path, caplog, writer):
    for seed in range(4):
        rows = rows_for(writer, seed)
        assert_is_forum(read_log(forum.write(tmp_path / str(seed), writer(rows))), rows, writer)
    expected_warnings = ("one thread", "Passed over a file")
    assert [text for text in caplog.messages if not any(map(text.count, expected_warnings))] == []


def by_spreadsheet(text):
    rows = list(csv.reader(io.StringIO(text)))
    return forum.as_csv([*rows, [""] * len(rows[0])], delimiter=";", lineterminator="\r\n")


SAVINGS = {
    "Notepad": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "PowerShell": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "a code page": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
}


@pytest.mark.parametrize("writer", NEW)
def test_a_file_that_was_saved_again_reads_the_same(tmp_path, writer):
    rows = rows_for(writer, seed=5)
    files = writer(rows)
    for name, save in SAVINGS.items():
        if not (
            name == "a code page" and writer is platforms.whatsapp_iphone
        ):  # it lacks its signs
            assert_is_forum(read_log(forum.write(tmp_path / name, files, save)), rows, writer)
    if all(name.endswith(".csv") for name in files):
        folder = forum.write(
            tmp_path / "Excel", files, lambda t: by_spreadsheet(t).encode("cp1252")
        )
        assert_is_forum(read_log(folder), rows, writer)


JUNK = [None, True, 0, "", "x", [], {}, [[]], [None], [{}], {"text": []}, "\ud83d", 1e300, [1, "a"]]


def with_other_values(value, rng):
    if rng.random() < 0.04:
        return rng.choice(JUNK)
    if isinstance(value, dict):
        return {
            key: with_other_values(part, rng) for key, part in value.items() if rng.random() > 0.02
        }
    return [with_other_values(part, rng) for part in value] if isinstance(value, list) else value


def damaged(content, rng):
    if rng.random() < 0.5 and content.startswith((b"{\n", b"[\n")):
        return json.dumps(with_other_values(json.loads(content), rng)).encode()
    for _ in range(rng.randint(1, 6)):
        at, other = rng.randrange(len(content) + 1), rng.randrange(len(content) + 1)
        put = rng.choice(
            [
                b"",
                rng.randbytes(2),
                content[other : other + 60],
                *b'" : , < [ { =? & *'.split(),
                b"\n",
            ]
        )
        content = content[:at] + put + content[at + rng.choice([0, 1, 9, 80, 80, 10**6]) :]
    return content


def fuzz(folder, writer, seeds):
    """Returns how many damaged exports were read, and not refused. Any other error goes through."""
    read = 0
    for seed in seeds:
        rng = random.Random(seed)
        files = list(writer(rows_for(writer, seed)).items())
        files = dict(rng.sample(files, rng.randint(1, min(3, len(files)))))
        place = forum.write(folder / str(seed), files, lambda text: damaged(text.encode(), rng))  # noqa: B023
        try:
            log = read_log(place)
        except EmographError as refusal:
            assert str(refusal).endswith(".")  # noqa: PT017
            continue
        actions, read = log.history.actions, read + 1
        assert log.rows == len(actions) + sum(log.skipped.values())
        assert actions["at"].is_monotonic_increasing
        assert "parent" not in actions or (actions["parent"] < np.arange(len(actions))).all()
    return read


def test_a_damaged_export_ends_in_a_result_or_a_refusal(tmp_path):
    read = sum(fuzz(tmp_path / writer.__name__, writer, range(5)) for writer in LAYOUTS)
    assert 0.2 < read / (5 * len(LAYOUTS)) < 1


def test_the_shared_cases_read_to_their_values(shared):
    for name, case in json.loads((shared / "cases" / "expected.json").read_text()).items():
        history = read_log(shared / "cases" / name).history
        counts = (len(history.actions), len(history.users), len(history.posts))
        assert counts == (case["actions"], case["users"], case["posts"]), name
        assert f"{history.actions['at'].iloc[0]:%Y-%m-%dT%H:%M:%SZ}" == case["start"], name
        assert history.actions["valence"].count() == case["actions"], name
