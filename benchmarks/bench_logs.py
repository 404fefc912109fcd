"""Reading a large CSV file, beside pandas' bare parse of it. Each read has a process of its own."""

import json
import statistics
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from benchmarks.measure import Result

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


def read(call, path, rows, repeats):
    """The median seconds and the highest peak of memory, in GB."""
    command = [sys.executable, "-c", _PROGRAM.format(call), str(path)]
    runs = [json.loads(subprocess.check_output(command)) for _ in range(repeats)]
    counts, seconds, peaks = zip(*runs, strict=True)
    assert set(counts) == {rows}
    return statistics.median(seconds), max(peaks) / 1e9


def measure(rows=ROWS, repeats=3):
    with TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        for name, columns in (("forum export", forum_export), ("edge list", edge_list)):
            write(path, columns, rows // 10)
            small, _ = read(_OURS, path, rows // 10, repeats)
            write(path, columns, rows)
            bare, _ = read(_PANDAS, path, rows, repeats)
            ours, peak = read(_OURS, path, rows, repeats)
            work = f"Read {rows:,} rows, {name}"
            detail = f"{ours:.1f} s and {bare:.1f} s for {path.stat().st_size / 1e6:.0f} MB"
            yield Result(f"{work}, against pandas", ours / bare, "×", at_most=3, detail=detail)
            yield Result(f"{work}, peak memory", peak, "GB", at_most=2)
            yield Result(
                f"{work}, against a tenth", ours / small, "×", at_most=13, detail=f"{small:.2f} s"
            )
