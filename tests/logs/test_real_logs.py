"""Seven public logs give the counts that a separate script found."""

import pytest

from emograph.logs import read_log

AUTHOR, KIND, THREAD = "deleted or missing author", "not a post or comment", "no thread"
# Rows of posts and comments, users, posts, and the rows left out.
COUNTS = {
    "fb-forum": (33_720, 899, 522, {}),
    "reddit-2006": (27_695, 3_204, 7_108, {AUTHOR: 7_464}),
    "se-travel": (226_182, 21_030, 25_346, {KIND: 3_988, THREAD: 114, AUTHOR: 2_515}),
    "se-quantum": (5_085, 402, 612, {KIND: 314, AUTHOR: 3}),
    "dartpost": (2_672, 103, 1_057, {THREAD: 12}),
    "convokit-cornell": (1_519, 536, 50, {AUTHOR: 157}),
    "discourse-sample": (277, 54, 60, {}),
}


@pytest.mark.parametrize("name", COUNTS)
def test_counts_with_no_options(shared, name):
    log = read_log(shared / "data" / name)
    rows = log.rows - log.skipped.get(KIND, 0)
    assert (rows, len(log.history.users), log.threads, log.skipped) == COUNTS[name]
    assert log.rows == len(log.history.actions) + sum(log.skipped.values())
    assert log.history.has_valence == (name not in ("fb-forum", "se-travel"))


def test_naming_vader_overrides_dartposts_labels(shared):
    labels = read_log(shared / "data" / "dartpost").history.polarity
    scored = read_log(shared / "data" / "dartpost", valence="vader").history.polarity
    table = [[sum((labels == a) & (scored == b)) for b in (-1, 0, 1)] for a in (-1, 1)]
    assert table == [[698, 196, 693], [199, 120, 743]]
