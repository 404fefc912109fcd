"""What cannot be read is refused with its cause."""

import bz2
import gzip
import io
import json
import lzma
import zipfile

import pytest
import zstandard

from emograph.errors import ConfigError, FileError
from emograph.logs import limits, read_log
from tests.logs import forum
from tests.logs.forum import as_csv, read

CSV = as_csv().encode()
ONE_ROW = b"user,topic,time,text\nal,1,2021-03-09,"
REFUSED = {
    "empty": (b"", "holds no rows"),
    "header only": (b"user,topic,time\n", "holds no rows"),
    "picture": (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "is not text"),
    "7z": (b"7z\xbc\xaf\x27\x1c", "7z archive"),
    "old Excel": (b"\xd0\xcf\x11\xe0", "Save it as .xlsx"),
    "web page": (b"<!DOCTYPE html><html><body>Not found</body></html>", "web page"),
    "no times": (b"user,topic,likes\nal,1,2\n", "--time"),
    "no threads": (b"user,time,likes,views\nal,2021-03-09,1,2\n", "--post.*--thread-per"),
    "labels for authors": (b"topic,time,sentiment\n1,2021-03-09,negative\n", "--user"),
    "scores for authors": (b"topic,time,mood\n1,2021-03-09,-0.4\n", "--user"),
    "prose for authors": (b"topic,time,said\n1,2021-03-09,what a fine day\n", "--user"),
    "prose": (b"Dear all,\nthe meeting is on Friday.\nYours, Al\n", "no format that emograph"),
    "IRC": (b"[12:00] <al> hello there\n[12:01] <bo> good day\n", "no format that emograph"),
    "SQL": (b"-- MySQL dump\nCREATE TABLE posts (id int);\n", "SQL dump"),
    "bad YAML": (b"---\nname: al\ndate: [2021\n", "not valid YAML"),
    "YAML aliases": (b"---\na: &a [1, 2]\nb: [*a, *a]\n", "never expanded"),
    "deep YAML": (b"---\nb: 1\na: " + b"[" * 300 + b"]" * 300, "nested deeper"),
    "scores for threads": (b"user,time,mood\nal,2021-03-09,0.25\n", "--post"),
    "scores and no header": (b"7,0.25,1615248000\n8,-0.5,1615248300\n", "--post"),
    "cut gzip": (gzip.compress(CSV)[:-30], "cut off"),
    "cut bz2": (bz2.compress(CSV)[:-30], "cut off"),
    "cut xz": (lzma.compress(CSV)[:-30], "cut off"),
    "cut zstd": (zstandard.compress(CSV)[:-30], "cut off"),
    "cut zip": (b"PK\x03\x04" + bytes(40), "cut off"),
    "cut JSON": (json.dumps(forum.records())[:-30], "cut off"),
    "JSON with a last comma": (json.dumps(forum.records())[:-2] + ",}]", "not valid JSON"),
    "cut XML": (forum.stack_xml()["Posts.xml"][:-30], "cut off"),
    "cut Parquet": (forum.frame().to_parquet()[:-30], "damaged Parquet"),
    "fenced JSON": (f"```json\n{json.dumps(forum.records())}\n```", "text before its JSON"),
    "entities": ('<!DOCTYPE a [<!ENTITY e "text">]><a><row b="&e;"/></a>', "never expanded"),
    "deep JSON": ('{"a":' * 5000 + "1" + "}" * 5000, "nested deeper"),
    "deep XML": ("<a>" * 300 + "</a>" * 300, "nested deeper"),
    "long name": (b"user,topic,time\n" + b"a" * 5000 + b",1,2021-03-09\n", "4,000 bytes"),
    "layers": (gzip.compress(gzip.compress(gzip.compress(gzip.compress(CSV)))), "3 layers"),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_refusal_names_the_cause(tmp_path, fault):
    content, cause = REFUSED[fault]
    with pytest.raises(FileError, match=cause):
        read(tmp_path, content)


@pytest.mark.parametrize(
    "start", [ONE_ROW, ONE_ROW + b'"', b'{"a": 1}\n{"text": "', b'<?xml version="1.0"?><a b="']
)
def test_a_cell_past_the_limit(tmp_path, start):
    with pytest.raises(FileError, match="limit of 16 MB"):
        read(tmp_path, start + b"a" * (limits.CELL_BYTES + 2 * limits.MIB))


@pytest.mark.parametrize("header", ["käyttäjä,topic,time", "user,ketju,time"])
def test_a_column_found_by_elimination_is_named(tmp_path, caplog, header):
    history = read(tmp_path, f"{header}\nal,1110.5057,2021-03-09\n").history
    assert (*history.users["name"], *history.posts["name"]) == ("al", "1110.5057")
    assert "as the only column left" in caplog.text


def test_a_long_text_within_the_limit_is_read(tmp_path):
    log = read(tmp_path, ONE_ROW + b'"' + b"so good\n" * 300_000 + b'"\n')
    assert log.history.polarity.tolist() == [1]


def test_expansion_past_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FREE_EXPANSION_BYTES", limits.MIB)
    content, packed = CSV + b"\n" * 3 * limits.MIB, io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("log.csv", content)
    for each in (packed.getvalue(), zstandard.compress(content)):
        with pytest.raises(FileError, match="250 times its size"):
            read(tmp_path, each)


def test_a_damaged_file_in_a_folder_is_not_passed_over(tmp_path):
    (tmp_path / "a.csv").write_bytes(CSV)
    (tmp_path / "b.csv.gz").write_bytes(REFUSED["cut gzip"][0])
    with pytest.raises(FileError, match=r"b\.csv\.gz is damaged"):
        read_log(tmp_path)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"user": "autor"}, "Did you mean 'author'"),
        ({"usr": "author"}, "Did you mean 'user'"),
        ({"timezone": "Mars/Base"}, "America/New_York"),
        ({"since": "yesterday"}, "is no time"),
        ({"since": "2022", "until": "2021"}, "before --until"),
        ({"encoding": "klingon"}, "not known"),
        ({"arousal": "vader"}, "no arousal"),
        ({"time": "text"}, "cannot be read, such as"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(ConfigError, match=cause):
        read_log(forum.frame(), **options)


def test_missing_and_empty_places(tmp_path):
    with pytest.raises(FileError, match="no file or folder"):
        read_log(tmp_path / "nothing.csv")
    with pytest.raises(FileError, match="no files"):
        read_log(tmp_path)
