"""Tables for spreadsheets, R and pandas. `read_log` reads a table of actions back."""

import os
import re
from numbers import Real
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from emograph.errors import FileError
from emograph.files.atomic import replacing
from emograph.history import History

COLUMNS = ("step", "at", "user", "post", "kind", "arousal", "valence")
TABLE_SUFFIXES = (".csv", ".parquet")
PARQUET_FORMAT = 1
PARQUET_FORMAT_KEY = b"emograph.format"

# In a CSV file, a name behind this mark is text to a spreadsheet and is taken as it stands by us.
GUARD = "'"
_FORMULA = r"^\s*[=+\-@＝＋－＠]|^[\t\r']"
_NEGATIVE_NUMBER = r"^-[0-9]+$"
# Stray spaces, ids that became floats, marks such as [deleted], and spreadsheets' error cells.
TIDIED_ON_READING = (
    r"^$|^[\s\pZ\pC]|[\s\pZ\pC]$|^-?\d+[.,]0+$|^\d[\d.,]*[eE]\+\d+$"
    r"|^[\[<(].*[\]>)]$|^\\N$|^#(N/A|[A-Z/0]+[!?])$"
)
# Semicolons and tabs too, at which the spreadsheets of some countries would start a new cell.
_NEEDS_QUOTES = r'[",;\t\r\n]'
_ROWS_AT_ONCE = 200_000


def named_actions(history: History) -> pd.DataFrame:
    """The actions with names for ids. ``hidden`` and ``bot`` follow where any action is such.

    >>> named_actions(History.from_events(["2020-01-01"], ["al"], ["p"])).iloc[0, 2:5].tolist()
    ['al', 'p', 'comment']
    """
    actions = history.actions
    users, posts = actions["user"].to_numpy(), actions["post"].to_numpy()
    table = actions.assign(
        user=history.users["name"].array.take(users),
        post=history.posts["name"].array.take(posts),
        bot=history.users["bot"].to_numpy()[users],
    )
    return table[[*COLUMNS, *(flag for flag in ("hidden", "bot") if table[flag].any())]]


def write_actions(history: History, path: str | os.PathLike[str]) -> None:
    """Write one row per action, as CSV or Parquet by the suffix. Unknown emotions stay empty."""
    suffix = Path(path).suffix.lower()
    if suffix not in TABLE_SUFFIXES:
        raise FileError(f"Cannot tell a table's format from {path}. End it in .csv or .parquet.")
    table = pa.Table.from_pandas(named_actions(history), preserve_index=False)
    table = table.set_column(COLUMNS.index("kind"), "kind", table["kind"].cast(pa.string()))
    with replacing(path) as scratch, scratch.open("wb") as file:
        if suffix == ".parquet":
            version = {PARQUET_FORMAT_KEY: str(PARQUET_FORMAT)}
            pq.write_table(table.replace_schema_metadata(version), file)
            return
        file.write(f"{','.join(table.column_names)}\n".encode())
        whole_seconds = not history.actions["at"].dt.microsecond.any()
        for batch in table.to_batches(_ROWS_AT_ONCE):
            file.write(_csv_lines(batch, "s" if whole_seconds else "us").encode())


def write_csv(frame: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Write any frame, without its index. A text that a spreadsheet would run gets a `GUARD`."""
    rows = [frame.columns, *frame.astype(object).where(frame.notna(), "").to_numpy()]
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        file.writelines((",".join(map(_cell, row)) or '""') + "\n" for row in rows)


def _cell(value: object) -> str:
    text = value.isoformat() if isinstance(value, pd.Timestamp) else str(value)
    is_formula = re.match(_FORMULA, text) and not re.match(_NEGATIVE_NUMBER, text)
    if is_formula and not isinstance(value, Real):
        text = GUARD + text
    return '"{}"'.format(text.replace('"', '""')) if re.search(_NEEDS_QUOTES, text) else text


def _csv_lines(batch: pa.RecordBatch, time_unit: str) -> str:
    cells = {name: batch[name].cast(pa.string()) for name in batch.schema.names if name != "at"}
    times = batch["at"].cast(pa.timestamp(time_unit)).cast(pa.string())
    cells["at"] = pc.binary_join_element_wise(pc.replace_substring(times, " ", "T"), "Z", "")
    for name in ("user", "post"):
        cells[name] = _quoted(_guarded(cells[name]))
    ordered = (cells[name] for name in batch.schema.names)
    lines = pc.binary_join_element_wise(*ordered, ",", null_handling="replace")
    return "\n".join([*lines.to_pylist(), ""])


def _guarded(names: pa.Array) -> pa.Array:
    at_risk = pc.and_not(
        pc.match_substring_regex(names, f"{_FORMULA}|{TIDIED_ON_READING}"),
        pc.match_substring_regex(names, _NEGATIVE_NUMBER),
    )
    return pc.if_else(at_risk, pc.binary_join_element_wise(GUARD, names, ""), names)


def _quoted(cells: pa.Array) -> pa.Array:
    needs_quotes = pc.match_substring_regex(cells, _NEEDS_QUOTES)
    inner = pc.replace_substring(cells, '"', '""')
    return pc.if_else(needs_quotes, pc.binary_join_element_wise('"', inner, '"', ""), cells)
