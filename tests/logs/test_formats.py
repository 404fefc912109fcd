"""Every format gives the same forum, however it was saved and packed."""

import bz2
import gzip
import io
import json
import lzma
import tarfile
import zipfile

import pandas as pd
import pytest
import zstandard
from openpyxl import Workbook

from emograph.logs import read_log
from tests.logs import forum
from tests.logs.forum import KINDS, ROWS, SIGNS, as_csv, events, expected, kinds, read, signs

BY_NUMBER = expected(user=forum.number_of)
UNMARKED = ["comment"] * len(ROWS)
PLATFORMS = {
    forum.pushshift: ("Pushshift comments", expected(post="t3_{}"), KINDS),
    forum.stack_xml: ("Stack Exchange comments", BY_NUMBER, KINDS),
    forum.stack_csv: ("Stack Exchange comments", BY_NUMBER, KINDS),
    forum.discourse: ("Discourse topic", expected(), KINDS),
    forum.convokit: ("ConvoKit corpus", expected(), KINDS),
    forum.wordpress: ("WordPress export", expected(), KINDS),
    forum.disqus: ("Disqus export", expected(), UNMARKED),
    forum.edge_list: ("text with spaces", BY_NUMBER, UNMARKED),
    forum.reply_tree: ("CSV", expected(), KINDS),
    forum.nested: ("JSON", expected(), KINDS),
}
SAVINGS = {
    "utf-8": str.encode,
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac lines": lambda text: text.replace("\n", "\r").encode(),
    "blank lines around": lambda text: f"\n\n{text}\n\n".encode(),
    "no last line break": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("export", PLATFORMS)
def test_each_platform_in_each_saving(tmp_path, export, saving):
    name, actions, marks = PLATFORMS[export]
    log = read_log(forum.write(tmp_path, export(), SAVINGS[saving]))
    assert (log.files[0].format, events(log), kinds(log)) == (name, actions, marks)
    assert log.skipped == {}
    assert signs(log) == SIGNS or export is forum.edge_list


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(content):
    packed, member = io.BytesIO(), tarfile.TarInfo("dump/log.csv")
    member.size = len(content)
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        bz2.compress,
        lzma.compress,
        zstandard.compress,
        tarred,
        lambda raw: zstandard.compress(raw[:500]) + zstandard.compress(raw[500:]),
        lambda raw: zipped({"a/log.csv": raw, "__MACOSX/a/._log.csv": "x", "README.txt": "Hi"}),
        lambda raw: zipped({"log.csv.gz": gzip.compress(raw)}),
    ],
)
def test_packing_is_recognised_from_content(tmp_path, pack):
    assert events(read(tmp_path, pack(as_csv().encode()), "log.csv")) == expected()


@pytest.mark.parametrize("orient", ["records", "split", "index", "columns", "table"])
def test_json_as_pandas_writes_it(tmp_path, orient):
    text = forum.frame().to_json(orient=orient, date_format="iso")
    assert events(read(tmp_path, text)) == expected()


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(forum.records(), indent=2),
        json.dumps({"count": 24, "comments": forum.records()}),
        forum.as_lines(forum.records()),
        forum.as_lines({"data": record} for record in forum.records()),
        "".join(json.dumps(record, indent=1) for record in forum.records()),
    ],
    ids=["list", "wrapped", "lines", "wrapped lines", "one after another"],
)
def test_json_shapes(tmp_path, text):
    assert events(read(tmp_path, text)) == expected()


def test_frame_and_parquet(tmp_path):
    frame = forum.frame()
    local = frame.assign(created_at=frame["created_at"].dt.tz_convert("Asia/Tokyo"))
    local.astype({"thread_id": float, "author": "category"}).to_parquet(tmp_path / "log")
    for source in (frame, local, frame.set_index("created_at"), tmp_path / "log"):
        log = read_log(source)
        assert (events(log), signs(log)) == (expected(), SIGNS)
    pd.testing.assert_frame_equal(frame, forum.frame())


def test_workbook_with_a_title_and_a_sheet_of_notes(tmp_path):
    book = Workbook()
    book.active.append(["Exported for the study"])
    sheet = book.create_sheet("Comments")
    for row in [["Our forum"], [], *forum.grid(lambda at: at.replace(tzinfo=None))]:
        sheet.append(row)
    book.save(tmp_path / "log.xlsx")
    log = read_log(tmp_path / "log.xlsx")
    assert (events(log), signs(log)) == (expected(), SIGNS)


def test_wordpress_leaves_out_spam_and_pingbacks(tmp_path):
    text = forum.wordpress()["blog.xml"].replace("approved>1<", "approved>spam<", 2)
    head, _, tail = text.rpartition("type>comment<")
    log = read(tmp_path, f"{head}type>pingback<{tail}")
    assert log.skipped == {"not a post or comment": 1, "spam or unpublished": 2}


def test_stack_exchange_comments_alone_are_grouped_by_their_post_with_a_warning(tmp_path, caplog):
    log = read(tmp_path, forum.stack_xml()["Comments.xml"])
    assert sorted(log.history.posts["name"]) == ["104", "105", "106"]
    assert "not the posts they are on" in caplog.text
