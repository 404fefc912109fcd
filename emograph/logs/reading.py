"""From files to a log."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from emograph.history import History
from emograph.logs.log import Log, LogFile, Skip


def read_log(sources: Any, **options: Any) -> Log:
    """Read Pushshift dumps and headerless CSV edge lists."""
    named = [Path(p) for p in ([sources] if isinstance(sources, str | os.PathLike) else sources)]
    paths = [file for p in named for file in (sorted(p.iterdir()) if p.is_dir() else [p])]
    frames = [_read(path) for path in paths]
    rows = pd.concat(frames)
    kept = rows[rows["user"] != "[deleted]"]
    history = History.from_events(
        pd.to_datetime(kept["time"].astype(int), unit="s"), kept["user"], kept["post"]
    )
    files = tuple(LogFile(str(p), "table", len(f), {}) for p, f in zip(paths, frames, strict=True))
    skipped = {Skip.NO_AUTHOR.value: len(rows) - len(kept)}
    return Log(history, skipped, rows["post"].nunique(), files, {})


def _read(path: Path) -> pd.DataFrame:
    if path.suffix not in (".zst", ".bz2"):
        return pd.read_csv(path, names=["user", "post", "time"], dtype=str)
    zstd: Any = {"method": "zstd", "max_window_size": 2**31}
    rows = pd.read_json(path, lines=True, compression=zstd if path.suffix == ".zst" else "bz2")
    return rows.rename(columns={"author": "user", "link_id": "post", "created_utc": "time"})
