"""Tables as people really have them."""

import csv
import random
from datetime import timedelta, timezone
from zoneinfo import ZoneInfo

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emograph.errors import ConfigError, FileError
from emograph.logs import read_log
from emograph.logs.containers import delimited, sources
from tests.logs.forum import HEADER, ROWS, SIGNS, as_csv, events, expected, grid, read, signs

BODY = grid()[1:]
UNTIDY = {
    "semicolons": as_csv(delimiter=";"),
    "tabs": as_csv(delimiter="\t"),
    "bars": as_csv(delimiter="|"),
    "stated separator": "sep=;\n" + as_csv(delimiter=";"),
    "all quoted": as_csv(quoting=csv.QUOTE_ALL),
    "backslashes": as_csv(quoting=csv.QUOTE_ALL, doublequote=False, escapechar="\\"),
    "title": "Comments by author and date,,,\nExported on 2021-04-01\n\n" + as_csv(),
    "empty rows": as_csv([HEADER, [], *BODY[:5], [""] * 4, [], *BODY[5:]]),
    "repeated header": as_csv([HEADER, *BODY[:5], HEADER, *BODY[5:]]),
    "stray spaces": as_csv([f" {cell} " for cell in row] for row in grid()),
    "capitals": as_csv([[name.upper().replace("_", " ") for name in HEADER], *BODY]),
    "another language": as_csv([["Autor", "Thema", "Datum", "Kommentar"], *BODY]),
    "any order": as_csv([HEADER, *random.Random(1).sample(BODY, len(BODY))]),
    "row numbers": as_csv([["", *HEADER], *([at, *row] for at, row in enumerate(BODY))]),
    "empty last column": as_csv([*row, ""] for row in grid()),
    "some ids as floats": as_csv().replace(",101,", ",101.0,", 3),
    "accents apart": as_csv().replace("ë", "e\u0308", 1),
    "total below": as_csv() + "Total,24,,\n",
    "no header": as_csv(BODY),
}


@pytest.mark.parametrize("form", UNTIDY)
def test_untidy_file_gives_the_clean_history(tmp_path, form):
    log = read(tmp_path, UNTIDY[form])
    assert (events(log), signs(log)) == (expected(), SIGNS)
    assert log.rows == len(ROWS) + sum(log.skipped.values())


SPELLINGS = {
    "seconds": lambda at: int(at.timestamp()),
    "seconds as floats": lambda at: at.timestamp(),
    "milliseconds": lambda at: int(at.timestamp()) * 1000,
    "nanoseconds": lambda at: int(at.timestamp()) * 10**9,
    "thousands": lambda at: f"{at.timestamp():,.0f}".replace(",", "."),
    "offsets": lambda at: at.astimezone(timezone(timedelta(hours=at.hour - 11.5))).isoformat(),
    "serial": lambda at: at.timestamp() / 86400 + 25569,
    "serial with a comma": lambda at: f"{at.timestamp() / 86400 + 25569:.6f}".replace(".", ","),
    "digits only": "{:%Y%m%d%H%M%S}".format,
    "day first": "{:%d/%m/%Y %H:%M:%S}".format,
    "month first": "{:%m/%d/%y %I:%M:%S %p}".format,
    "german": "{:%d.%m.%Y %H:%M:%S} Uhr".format,
    "french": "{0.day} mars 2021 à {0:%H:%M:%S}".format,
    "russian": "{0.day} марта 2021 г., {0:%H:%M:%S}".format,
    "turkish": "{0.day} Mart 2021 {0:%H:%M:%S}".format,
    "japanese": "{0.year}年{0.month}月{0.day}日 {0:%H:%M:%S}".format,
    "written out": "{:%A, %B %d, %Y at %I:%M:%S %p}".format,
    "mail": "{:%a, %d %b %Y %H:%M:%S} GMT".format,
    "twitter": "{:%a %b %d %H:%M:%S +0000 %Y}".format,
    "named zone": lambda at: f"{at.astimezone(ZoneInfo('America/New_York')):%Y-%m-%d %H:%M:%S %Z}",
    "mixed": lambda at: at.isoformat() if at.hour % 2 else int(at.timestamp()),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_times_however_spelled(tmp_path, spelling):
    assert events(read(tmp_path, as_csv(grid(SPELLINGS[spelling])))) == expected()


def test_local_times_across_a_change_of_clocks(tmp_path):
    text = as_csv(grid(lambda at: f"{at.astimezone(ZoneInfo('America/Denver')):%Y-%m-%d %X}"))
    assert events(read(tmp_path, text, timezone="america/denver")) == expected()


def test_day_and_clock_in_two_columns(tmp_path):
    rows = ([row.user, row.thread, f"{row.at:%d/%m/%Y}", f"{row.at:%X}"] for row in ROWS)
    assert events(read(tmp_path, as_csv([["user", "topic", "Date", "Time"], *rows]))) == expected()


def test_unclear_order_of_day_and_month_needs_the_option(tmp_path):
    text = as_csv(grid(SPELLINGS["day first"], ROWS[:8]))
    with pytest.raises(ConfigError, match=r"09/03/2021.*--date-order"):
        read(tmp_path, text)
    assert events(read(tmp_path, text, date_order="dmy")) == expected(ROWS[:8])


def test_times_counted_from_the_beginning_need_their_unit(tmp_path):
    text = "1 7 0\n2 7 600\n1 8 900\n"
    with pytest.raises(ConfigError, match="--time-unit"):
        read(tmp_path, text)
    assert read(tmp_path, text, time_unit="s").history.actions["step"].tolist() == [0, 2, 3]


def test_two_likely_user_columns_need_the_option(tmp_path):
    rows = [[*HEADER, "user"], *([*row, at % 2] for at, row in enumerate(BODY))]
    with pytest.raises(ConfigError, match=r"'author' or 'user'. Choose with --user"):
        read(tmp_path, as_csv(rows))
    assert events(read(tmp_path, as_csv(rows), user="Author")) == expected()
    assert len(read(tmp_path, as_csv(rows), user=5).history.users) == 2


def test_an_id_and_a_name_of_one_author_are_no_doubt(tmp_path):
    rows = [["author_id", *HEADER], *([f"id-{row[0]}", *row] for row in BODY)]
    assert read(tmp_path, as_csv(rows)).files[0].columns["user"] == "author_id"


def test_ids_keep_their_digits(tmp_path):
    ids = ["7", "007", "9007199254740992", "9007199254740993", "NA", "null", "1e5"]
    log = read(tmp_path, as_csv([HEADER[:3], *([name, 1, ROWS[0].at] for name in ids)]))
    assert sorted(log.history.users["name"]) == sorted(ids)


def test_round_ids_as_r_writes_them(tmp_path):
    log = read(tmp_path, "user,topic,time\n1e+05,1.2e+07,2021-03-09\n100000,7,2021-03-10\n")
    assert [event[1:] for event in events(log)] == [("100000", "12000000"), ("100000", "7")]


@pytest.mark.parametrize(
    ("row", "cause"),
    [("1.23457E+18,1,2021-03-09", "lost digits"), ("al,1,1.61528E+09", "rounded the times")],
)
def test_what_a_spreadsheet_rounded_is_refused(tmp_path, row, cause):
    with pytest.raises(FileError, match=cause):
        read(tmp_path, f"user,topic,time\n{row}\n")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Михаил Петров", "cp1251"), ("Michał Jiří", "cp1250"), ("やまだ太郎さん", "cp932")],
)
def test_other_code_pages_are_guessed_aloud(tmp_path, caplog, name, encoding):
    log = read(tmp_path, f"user,topic,time\n{name},1,2021-03-09\n".encode(encoding))
    assert log.history.users["name"].tolist() == [name]
    assert "--encoding" in caplog.text


def test_a_stray_quotation_mark_swallows_no_rows(tmp_path):
    texts = ['"never closed', "fine", 'a 5" disk', "fine"]
    lines = (f"u{at},1,2021-03-1{at},{text}\n" for at, text in enumerate(texts))
    assert len(read(tmp_path, "user,topic,time,text\n" + "".join(lines)).history.users) == 4


words = st.text(st.sampled_from('ab ,;"\n\té'), max_size=12).map("x{}x".format)


@given(
    st.lists(st.tuples(words, words), min_size=1, max_size=8),
    st.sampled_from(",;\t|"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.integers(20, 200),
)
def test_any_valid_csv_in_blocks_of_any_size(tmp_path_factory, pairs, separator, quoting, block):
    times = pd.date_range("2021-03-09", periods=len(pairs), tz="UTC")
    rows = [(at, user, post) for at, (user, post) in zip(times, pairs, strict=True)]
    path = tmp_path_factory.getbasetemp() / "any.csv"
    text = as_csv([("time", "user", "topic"), *rows], delimiter=separator, quoting=quoting)
    path.write_bytes(text.encode())
    pieces = sources._pieces
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "BLOCK_BYTES", block)
        patch.setattr(sources, "_pieces", lambda file: pieces(file, block))
        assert events(read_log(path)) == rows
