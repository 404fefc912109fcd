"""Run folders: a history as Parquet tables and a ``run.json`` that vouches for them.

New tables are first written under hidden names that hold their checksums. Replacing ``run.json``
is the one moment at which the folder changes; only then do the tables take their plain names. So
a reader finds the tables that ``run.json`` describes wherever a writer was cut off.
"""

import hashlib
import io
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias, get_args

import pandas as pd
from filelock import FileLock, Timeout

from emograph.config import Recipe
from emograph.errors import ConfigError, FileError, RunError
from emograph.files.atomic import replacing, write_text
from emograph.history import (
    History,
    Status,
    action_table,
    post_table,
    unattributed_table,
    user_table,
    with_optional,
)
from emograph.version import __version__

FolderLike: TypeAlias = str | os.PathLike[str]

FOLDER_FORMAT = 2
MANIFEST = "run.json"
TABLES = ("actions", "users", "posts", "unattributed")
TABLE_FILES = tuple(f"{table}.parquet" for table in TABLES)
_ACTION_COLUMNS = ("step", "at", "user", "post", "arousal", "valence", "hidden")
_UNATTRIBUTED_COLUMNS = ("step", "at", "post", "thread", "arousal", "valence")
_LOCK = ".emograph.lock"
_SCRATCH = ".emograph-"  # as `replacing` begins its names, so that one sweep finds both


def is_run_folder(path: FolderLike) -> bool:
    try:
        return (Path(path).expanduser() / MANIFEST).is_file()
    except (OSError, RuntimeError):  # a run's name need not be a possible path
        return False


def read_folder(path: FolderLike) -> History:
    """The history in a run folder."""
    folder = Path(path).expanduser()
    manifest = _read_manifest(folder)
    try:
        tables = {
            table: _read_table(folder, table, manifest["sha256"][table])
            for table in TABLES
            if table != "unattributed" or table in manifest["sha256"]
        }
        actions, users, posts = tables["actions"], tables["users"], tables["posts"]
        if manifest["status"] not in get_args(Status):
            raise _damaged(folder / MANIFEST)
        return History(
            with_optional(action_table(**_columns(actions, _ACTION_COLUMNS)), "actions", actions),
            with_optional(user_table(users["name"], users["bot"]), "users", users),
            with_optional(post_table(posts["name"], posts["expires"]), "posts", posts),
            _moment(manifest["start"]),
            int(manifest["step"]),
            Recipe.from_fields(**manifest["recipe"]) if manifest["recipe"] else None,
            manifest["status"],
            unattributed_table(**_columns(tables.get("unattributed"), _UNATTRIBUTED_COLUMNS)),
            manifest.get("scorers", {}),
            _moment(manifest["origin"]) if manifest.get("origin") else None,
            manifest.get("about", ""),
        )
    except ConfigError:
        raise
    except (KeyError, TypeError, ValueError) as error:
        raise _damaged(folder / MANIFEST) from error


def _columns(table: pd.DataFrame | None, names: tuple[str, ...]) -> dict[str, Any]:
    if table is None:
        return {}
    return {name: table[name] for name in names} | {"opens": table["kind"] == "post"}


def _moment(text: str) -> pd.Timestamp:
    return pd.Timestamp(text).tz_convert("UTC").as_unit("us")


def write_folder(history: History, path: FolderLike, *, replace: bool = False) -> None:
    """Write a run folder. One that holds a run is refused unless `replace` is true."""
    with FolderWriter.claim(path, replace=replace) as writer:
        writer.write(history)


def delete_folder(path: FolderLike) -> None:
    """Remove a run's files, and its folder unless that holds anything else."""
    with FolderWriter.claim(path, replace=True) as writer:
        writer.erase()


class FolderWriter:
    """The one writer of a run folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.holds_run = is_run_folder(folder)

    @classmethod
    @contextmanager
    def claim(cls, path: FolderLike, *, replace: bool) -> Iterator["FolderWriter"]:
        """Lock the folder. The system lifts the lock when its process ends, in whatever way."""
        folder = Path(path).expanduser()
        lock = FileLock(folder / _LOCK, timeout=0)
        try:
            is_new = not folder.exists()
            folder.mkdir(parents=True, exist_ok=True)
            _refuse_if_taken(folder, replace)
            lock.acquire()
        except Timeout:
            raise RunError(
                f"Another command is writing to {path}. Wait until it ends, or stop it."
            ) from None
        except OSError as error:
            raise _unwritable(folder, error) from error
        writer = cls(folder)
        try:
            _refuse_if_taken(folder, replace)  # a writer may have finished in between
            yield writer
        finally:
            lock.release()
            if (is_new or writer.holds_run) and not is_run_folder(folder):
                with suppress(OSError):
                    (folder / _LOCK).unlink(missing_ok=True)
                    folder.rmdir()

    def write(self, history: History) -> None:
        frames = {
            "actions": history.actions,
            "users": history.users.reset_index(),
            "posts": history.posts.reset_index(),
        }
        if len(history.unattributed):
            frames["unattributed"] = history.unattributed
        checksums = {}
        try:
            for table, frame in frames.items():
                content = frame.to_parquet(index=False, compression="zstd")
                checksums[table] = hashlib.sha256(content).hexdigest()
                with replacing(_pending(self.folder, table, checksums[table])) as scratch:
                    scratch.write_bytes(content)
            manifest = {
                "format": FOLDER_FORMAT,
                "emograph": __version__,
                "kind": history.kind,
                "status": history.status,
                "step": int(history.step),
                "start": history.start.isoformat(),
                "recipe": history.recipe.to_fields() if history.recipe else None,
                "scorers": dict(history.scorers),
                "origin": None if history.origin is None else history.origin.isoformat(),
                "about": history.about,
                "sha256": checksums,
            }
            write_text(self.folder / MANIFEST, json.dumps(manifest, indent=2) + "\n")
        finally:
            # If this fails, as when Windows finds a table open, readers take the hidden names.
            with suppress(OSError):
                self._tidy()

    def erase(self) -> None:
        try:
            for name in (*TABLE_FILES, MANIFEST):
                (self.folder / name).unlink(missing_ok=True)
            self._tidy()
        except OSError as error:
            raise _unwritable(self.folder, error) from error

    def _tidy(self) -> None:
        """Give the tables that `run.json` describes their plain names, and drop all scratch."""
        described = _read_manifest(self.folder)["sha256"] if is_run_folder(self.folder) else {}
        for table, checksum in described.items():
            with suppress(FileNotFoundError):
                _pending(self.folder, table, checksum).replace(self.folder / f"{table}.parquet")
        if described and "unattributed" not in described:  # left by a run that was replaced
            (self.folder / "unattributed.parquet").unlink(missing_ok=True)
        for scratch in self.folder.glob(f"{_SCRATCH}*"):
            scratch.unlink()


def _refuse_if_taken(folder: Path, replace: bool) -> None:
    if is_run_folder(folder):
        _read_manifest(folder)  # someone else's run.json is never overwritten
        if not replace:
            raise RunError(f"{folder} already holds a run. Name another folder, or add --replace.")
    elif any(not entry.name.startswith(".") for entry in folder.iterdir()):
        raise FileError(f"{folder} holds other files and no run. Name a new or empty folder.")


def _read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / MANIFEST
    try:
        manifest = json.loads(path.read_bytes())
    except OSError as error:
        raise FileError(
            f"{folder} is not a run folder: cannot read its {MANIFEST} ({error.strerror}). "
            "Name a folder that `emograph run --out` wrote."
        ) from error
    except ValueError as error:
        raise _damaged(path) from error
    if not (isinstance(manifest, dict) and {"emograph", "format"} <= manifest.keys()):
        raise FileError(f"{path} was not written by emograph. Name another folder.")
    if manifest["format"] not in range(1, FOLDER_FORMAT + 1):
        raise FileError(
            f"{folder} has format {manifest['format']!r}, and this emograph reads up to format "
            f"{FOLDER_FORMAT}. Upgrade emograph."
        )
    return manifest


def _read_table(folder: Path, table: str, checksum: str) -> pd.DataFrame:
    plain = folder / f"{table}.parquet"
    for path in (_pending(folder, table, checksum), plain):
        try:
            content = path.read_bytes()
        except FileNotFoundError:
            continue
        except OSError as error:
            raise FileError(
                f"Cannot read {path}: {error.strerror}. Check its permissions."
            ) from error
        if hashlib.sha256(content).hexdigest() == checksum:
            return pd.read_parquet(io.BytesIO(content))
    raise _damaged(plain)


def _pending(folder: Path, table: str, checksum: str) -> Path:
    return folder / f"{_SCRATCH}{table}-{checksum[:16]}.parquet"


def _damaged(path: Path) -> FileError:
    return FileError(
        f"{path} is missing, damaged or edited. Restore it from a copy, or make the run again."
    )


def _unwritable(folder: Path, error: OSError) -> FileError:
    return FileError(
        f"Cannot write to {folder}: {error.strerror or error}. Name a folder that you may write to."
    )
