"""Reading one large file and many small ones. Each large read has a process of its own."""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from benchmarks.measure import Ratio, Result, ratio, released_source
from emograph.logs import read_log

ROWS = 10_000_000
_PIECE = 500_000
_TEXTS = ["Thanks!", 'I doubt it, and "they" do too.', "Two lines,\nas people write them. " * 3]
_PROGRAM = """
import json, resource, sys, time
import pandas
from emograph.logs import read_log
began = time.perf_counter()
rows = len({})
seconds = time.perf_counter() - began
if sys.platform == "linux":  # where getrusage would count the parent's memory too
    peak = 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
else:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps([rows, seconds, peak]))
"""
_PANDAS = "pandas.read_csv(sys.argv[1])"
_OURS = "read_log(sys.argv[1], valence='none').history.actions"


def forum_export(first, count, rows):
    """Comment ids, user names, thread ids, ISO times somewhat out of order, and quoted texts."""
    edges = edge_list(first, count, rows)
    return {
        "comment_id": np.arange(first, first + count),
        "author": pc.binary_join_element_wise(
            "user_", pa.array(edges["user"]).cast(pa.string()), ""
        ),
        "thread_id": edges["topic"],
        "created_at": pa.array(edges["time"].astype("M8[s]")),
        "text": pa.array(_TEXTS).take(edges["time"] % len(_TEXTS)),
    }


def edge_list(first, count, rows):
    """Three columns of integers, which pandas parses fastest. A user or thread per 20 rows."""
    rng, row = np.random.default_rng(first), np.arange(first, first + count)
    return {
        "user": 1 + (rng.random(count) ** 3 * rows / 20).astype(np.int64),
        "topic": row // 20 + rng.geometric(0.02, count),
        "time": 1_400_000_000 + 10 * row + rng.integers(0, 3600, count),
    }


def write(path, columns, rows):
    with path.open("wb") as file:
        for first in range(0, rows, _PIECE):
            table = pa.table(columns(first, min(_PIECE, rows - first), rows))
            options = csv.WriteOptions(include_header=first == 0, quoting_style="needed")
            csv.write_csv(table, file, options)


def run(call, path, rows, source=None):
    """The seconds that one read takes, and its peak of memory in GB."""
    command = [sys.executable, "-c", _PROGRAM.format(call), str(path)]
    where = source or Path(__file__).parents[1]  # the folder whose emograph is imported
    count, seconds, peak = json.loads(subprocess.check_output(command, cwd=where))
    assert count == rows
    return seconds, peak / 1e9


def large_file(folder, name, columns, rows, rounds):
    path, tenth = folder / "log.csv", folder / "tenth.csv"
    write(path, columns, rows)
    write(tenth, columns, rows // 10)
    reads = [
        (_OURS, path, rows),
        (_OURS, path, rows, released_source()),
        (_PANDAS, path, rows),
        (_OURS, tenth, rows // 10),
    ]
    runs = [[run(*read) for read in reads] for _ in range(rounds)]
    ours, released, bare, small = ([each[at][0] for each in runs] for at in range(len(reads)))
    work = f"Read {rows:,} rows, {name}"
    size = f"{path.stat().st_size / 1e6:.0f} MB"
    yield Result(f"{work}, against pandas", Ratio(ours, bare), "×", at_most=3, detail=size)
    yield Result(f"{work}, against the last release", Ratio(ours, released), "×", at_most=1)
    yield Result(f"{work}, peak memory", max(each[0][1] for each in runs), "GB", at_most=2)
    yield Result(f"{work}, against a tenth", Ratio(ours, small), "×", at_most=13)


def write_threads(folder, files):
    """One file for each thread, with its post and nine comments on average, as scrapers save."""
    rng, count = np.random.default_rng(0), 0
    for thread in range(files):
        post, *comments = [
            {
                "id": f"c{count + number}",
                "author": {"id": int(user), "name": f"user_{user}"},
                "created_at": f"{np.datetime64(1_400_000_000 + 60 * (count + number), 's')}Z",
                "likes": number,
                "body": _TEXTS[user % len(_TEXTS)],
            }
            for number, user in enumerate(rng.integers(2000, size=rng.integers(2, 19)))
        ]
        count += 1 + len(comments)
        document = post | {"title": f"Thread {thread}", "comments": comments}
        (folder / f"{thread}.json").write_text(json.dumps(document, indent=1))
    return count


def small_files(folder, files, rounds):
    """Texts are not scored, which costs the same however they are stored."""
    rows = write_threads(folder, files)

    def bare():
        loaded = []
        for path in folder.iterdir():
            with path.open("rb") as file:
                loaded.append(json.load(file))

    def ours():
        assert len(read_log(folder, valence="none").history.actions) == rows

    against = ratio(ours, bare, rounds)
    return Result(f"Read {files:,} JSON files, against json.load", against, "×", at_most=5)


def measure(rows=ROWS, files=5000, rounds=3):
    with TemporaryDirectory() as folder:
        yield small_files(Path(folder), files, rounds + 2)
        for name, columns in (("forum export", forum_export), ("edge list", edge_list)):
            yield from large_file(Path(folder), name, columns, rows, rounds)
