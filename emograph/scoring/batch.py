"""Scoring many texts with a model: on all cores, with a progress bar, and each text only once."""

import hmac
import os
import secrets
import sqlite3
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

import numpy as np
import pyarrow as pa
from filelock import FileLock

from emograph.arrays import Floats
from emograph.errors import FileError
from emograph.files.cache import cache_database, cache_folder
from emograph.progress import notice, progress
from emograph.scoring.models import Model

_T = TypeVar("_T")
_TABLE = "scores (key BLOB PRIMARY KEY, numbers BLOB) WITHOUT ROWID"
_KEY_BYTES = 32
_LOOKED_UP_AT_ONCE = 900  # older SQLite takes at most 999 parameters
_QUEUED_AT_ONCE = 2000
_SECONDS_BETWEEN_SAVES = 1
_WORTH_A_NOTICE = 1000


def score_texts(model: Model, texts: Sequence[str]) -> Floats:
    """A row of the model's outputs for each text.

    The cache holds each row under a keyed hash of its text, and never the text. Rows are saved as
    they come, so an interrupted command goes on where it stopped.
    """
    folder = cache_folder() / "scores"
    with cache_database(folder / "scores.sqlite", _TABLE) as cache:
        secret = hmac.digest(_secret(folder / "key"), model.identity.encode(), "sha256")
        keys = [hmac.digest(secret, text.encode(errors="replace"), "sha256")[:16] for text in texts]
        by_key = dict(zip(keys, texts, strict=True))
        rows = _cached(cache, list(by_key))
        if missing := [key for key in by_key if key not in rows]:
            model.load()
            if len(missing) >= _WORTH_A_NOTICE:
                cached = f"; {len(rows):,} more are in the cache" if rows else ""
                notice(f"Scoring {len(missing):,} texts{cached}. Ctrl-C loses no finished score.")
            rows |= _scored(model, {key: by_key[key] for key in missing}, cache)
    numbers = np.frombuffer(b"".join(rows[key] for key in keys), "<f4")
    return numbers.reshape(len(keys), len(model.outputs)).astype(np.float64)


def in_threads(work: Callable[[str], _T], texts: Sequence[str], label: str) -> Generator[_T]:
    """Each text's result, in order. A network runs outside the interpreter's lock."""
    pool = ThreadPoolExecutor(pa.cpu_count())
    try:
        with progress(label, len(texts)) as advance:
            for first in range(0, len(texts), _QUEUED_AT_ONCE):
                scored = pool.map(work, texts[first : first + _QUEUED_AT_ONCE])
                for done, row in enumerate(scored, first + 1):
                    advance(done, f"{done:,} of {len(texts):,} texts")
                    yield row
    finally:
        pool.shutdown(cancel_futures=True)


def _cached(cache: sqlite3.Connection, keys: list[bytes]) -> dict[bytes, bytes]:
    rows: dict[bytes, bytes] = {}
    for first in range(0, len(keys), _LOOKED_UP_AT_ONCE):
        some = keys[first : first + _LOOKED_UP_AT_ONCE]
        marks = ",".join("?" * len(some))
        rows.update(cache.execute(f"SELECT key, numbers FROM scores WHERE key IN ({marks})", some))
    return rows


def _scored(model: Model, texts: dict[bytes, str], cache: sqlite3.Connection) -> dict[bytes, bytes]:
    rows: dict[bytes, bytes] = {}
    unsaved: list[tuple[bytes, bytes]] = []
    saved_at = time.monotonic()
    scored = in_threads(model.score, [*texts.values()], "Scoring")
    try:
        for key, row in zip(texts, scored, strict=True):
            rows[key] = np.asarray(row, "<f4").tobytes()
            unsaved.append((key, rows[key]))
            if time.monotonic() - saved_at > _SECONDS_BETWEEN_SAVES:
                _save(cache, unsaved)
                saved_at = time.monotonic()
    finally:
        _save(cache, unsaved)
        scored.close()
    return rows


def _save(cache: sqlite3.Connection, rows: list[tuple[bytes, bytes]]) -> None:
    with cache:
        cache.executemany("INSERT OR REPLACE INTO scores VALUES (?, ?)", rows)
    rows.clear()


def _secret(path: Path) -> bytes:
    """This user's key. Without it, a copy of the cache cannot confirm a guess at a text."""
    try:
        with FileLock(path.with_suffix(".lock")):
            if not path.exists() or path.stat().st_size != _KEY_BYTES:
                with open(path, "wb", opener=lambda name, how: os.open(name, how, 0o600)) as file:
                    file.write(secrets.token_bytes(_KEY_BYTES))
            return path.read_bytes()
    except OSError as error:
        raise FileError(
            f"Cannot use {path}: {error.strerror}. Set EMOGRAPH_CACHE to a folder of your own."
        ) from error
