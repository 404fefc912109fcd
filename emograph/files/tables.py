"""Tables for spreadsheets, R and pandas. `read_log` reads a table of actions back."""

import os
from collections.abc import Iterable, Sequence
from itertools import chain
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from emograph.errors import FileError
from emograph.files.atomic import replacing
from emograph.history import NO_PARENT, History

COLUMNS = ("step", "at", "user", "post", "kind", "arousal", "valence")
POST_TEXTS = ("title", "link", "keywords")
TABLE_SUFFIXES = (".csv", ".parquet")
PARQUET_FORMAT = 1
PARQUET_FORMAT_KEY = b"emograph.format"

# In a CSV file, a name behind this mark is text to a spreadsheet and is taken as it stands by us.
GUARD = "'"
_FORMULA = r"^[\s\pZ\pC]*[=+\-@＝＋－＠]|^[\t\r']"
_NEGATIVE_NUMBER = r"^-[0-9]+$"
# Stray spaces, ids that became floats, marks such as [deleted], and spreadsheets' error cells.
TIDIED_ON_READING = (
    r"^$|^[\s\pZ\pC]|[\s\pZ\pC]$|^-?\d+[.,]0+$|^\d[\d.,]*[eE]\+\d+$"
    r"|^[\[<(].*[\]>)]$|^\\N$|^#(N/A|[A-Z/0]+[!?])$"
)
# Semicolons and tabs too, at which the spreadsheets of some countries would start a new cell.
_NEEDS_QUOTES = r'[",;\t\r\n]'
_EMPTY_LINE = '""'  # which a reader would otherwise skip
_ROWS_AT_ONCE = 200_000


def named_actions(history: History) -> pd.DataFrame:
    """The actions with names for ids, and after them any rows without an author.

    Further columns are there only where the history has them: ``hidden``, ``bot``, ``parent`` (the
    row replied to, from 0), ``simulated``, and on a post's first row its ``title``, ``link`` and
    ``keywords``.

    >>> named_actions(History.from_events(["2020-01-01"], ["al"], ["p"])).iloc[0, 2:5].tolist()
    ['al', 'p', 'comment']
    """
    actions, others = history.actions, history.unattributed
    users, posts = actions["user"].to_numpy(), actions["post"].to_numpy()
    table = actions.assign(
        user=history.users["name"].array.take(users),
        post=history.posts["name"].array.take(posts),
        bot=history.users["bot"].to_numpy()[users],
    )
    if "parent" in table:
        table["parent"] = table["parent"].astype("Int32").mask(table["parent"] == NO_PARENT)
    for name in filter(history.posts.__contains__, POST_TEXTS):
        texts = history.posts[name].replace("", None).array
        table[name] = texts.take(np.where(actions["post"].duplicated(), -1, posts), allow_fill=True)
    flags = [flag for flag in ("hidden", "bot") if table[flag].any()]
    optional = [name for name in ("parent", "simulated", *POST_TEXTS) if name in table]
    table = table[[*COLUMNS, *flags, *optional]]
    if others.empty:
        return table
    unset = dict.fromkeys(table.select_dtypes(bool).columns, False)
    others = others.assign(post=others["thread"], **unset).drop(columns="thread")
    return pd.concat([table, others], ignore_index=True)


def write_actions(history: History, path: str | os.PathLike[str]) -> None:
    """Write `named_actions`, as CSV or Parquet by the suffix. What is unknown stays empty."""
    suffix = Path(path).suffix.lower()
    if suffix not in TABLE_SUFFIXES:
        raise FileError(f"Cannot tell a table's format from {path}. End it in .csv or .parquet.")
    actions = named_actions(history)
    table = pa.Table.from_pandas(actions, preserve_index=False)
    table = table.set_column(COLUMNS.index("kind"), "kind", table["kind"].cast(pa.string()))
    if suffix == ".csv":
        unit = "us" if actions["at"].dt.microsecond.any() else "s"
        batches = table.to_batches(_ROWS_AT_ONCE)
        _write_cells(path, table.column_names, (_action_cells(batch, unit) for batch in batches))
        return
    with replacing(path) as scratch, scratch.open("wb") as file:
        version = {PARQUET_FORMAT_KEY: str(PARQUET_FORMAT)}
        pq.write_table(table.replace_schema_metadata(version), file)


def write_csv(frame: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Write any frame, without its index."""
    parts = (frame.iloc[row : row + _ROWS_AT_ONCE] for row in range(0, len(frame), _ROWS_AT_ONCE))
    batches = ([_cells(column) for _, column in part.items()] for part in parts)
    _write_cells(path, list(frame.columns), batches)


def _write_cells(
    path: str | os.PathLike[str], header: Sequence[object], batches: Iterable[list[pa.Array]]
) -> None:
    """The one writer of CSV. A batch has an array of finished cells for each column."""
    names = [_cells(pd.Series([name], dtype=object)) for name in header]
    with replacing(path) as scratch, scratch.open("wb") as file:
        for columns in chain([names], batches) if names else ():
            lines = pc.binary_join_element_wise(*(it.fill_null("") for it in columns), ",")
            file.write("".join(f"{line or _EMPTY_LINE}\n" for line in lines.to_pylist()).encode())


def _cells(values: "pd.Series[Any]") -> pa.Array:
    listed = values.astype(object).where(values.notna(), "").tolist()
    shown = [it.isoformat() if isinstance(it, pd.Timestamp) else str(it) for it in listed]
    texts, is_number = pa.array(shown, pa.string()), [isinstance(it, Real) for it in listed]
    return pc.if_else(pa.array(is_number, pa.bool_()), texts, _text_cells(texts, _FORMULA))


def _action_cells(batch: pa.RecordBatch, time_unit: str) -> list[pa.Array]:
    cells = {name: batch[name].cast(pa.string()) for name in batch.schema.names if name != "at"}
    times = batch["at"].cast(pa.timestamp(time_unit)).cast(pa.string())
    cells["at"] = pc.binary_join_element_wise(pc.replace_substring(times, " ", "T"), "Z", "")
    for name in cells.keys() & {"user", "post", *POST_TEXTS}:
        cells[name] = _text_cells(cells[name], f"{_FORMULA}|{TIDIED_ON_READING}")
    return [cells[name] for name in batch.schema.names]


def _text_cells(texts: pa.Array, at_risk: str) -> pa.Array:
    """With a `GUARD` before each text that matches the pattern, and quotes where needed."""
    guarded = pc.and_not(
        pc.match_substring_regex(texts, at_risk), pc.match_substring_regex(texts, _NEGATIVE_NUMBER)
    )
    texts = pc.if_else(guarded, pc.binary_join_element_wise(GUARD, texts, ""), texts)
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(texts, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(texts, _NEEDS_QUOTES), quoted, texts)
