"""Exports that were dropped on the page, and the choices that the page has in reading them."""

import re
import secrets
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from werkzeug.datastructures import FileStorage

from emograph.app.jobs import Job
from emograph.errors import ConfigError, FileError

LARGEST_UPLOAD = 500 * 2**20
MOST_FILES = 1000
TOO_LARGE = (
    f"An upload may hold {LARGEST_UPLOAD // 2**20} MB and {MOST_FILES:,} files. Zip a folder; "
    "for a larger export, run `emograph explore FILE`."
)

COLUMN_ROLES = {"user": "Author", "post": "Thread", "time": "Time", "text": "Text"}
MORE_ROLES = {"id": "Each row's id", "parent": "Id of the row replied to", "title": "Title"}
SCORERS = {"vader": "Score the text with VADER", "none": "Leave it out"}
LISTS = {
    "date_order": (
        "Date order",
        {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"},
    ),
    "thread_per": ("One thread for each", {"file": "File", "folder": "Folder"}),
    "time_unit": (
        "Times that are numbers count",
        {"ms": "Milliseconds", "s": "Seconds", "min": "Minutes", "h": "Hours", "d": "Days"},
    ),
}
TEXTS = {
    "timezone": ("Time zone", "UTC"),
    "valence_scale": ("Scale of the mood column", "1..5, or angry=-1,glad=1"),
    "since": ("Leave out rows before", "2020-01-31"),
    "until": ("Leave out rows from", "2024-01-01"),
    "anonymous": ("Names that stand for no one", "guest, deleted"),
    "encoding": ("Text encoding", "utf-8"),
}
FLAGS = {
    "pseudonymise": "Replace user names with pseudonyms",
    "no_titles": "Keep no titles or keywords of threads",
}
MAIN_OPTIONS = (*COLUMN_ROLES, "valence", "date_order")


@dataclass
class Upload:
    """`names` are the files' names as given, and `reading` is the latest attempt to read them."""

    folder: Path
    names: list[str]
    reading: Job | None = None
    importing: Job | None = None
    options: dict[str, Any] = field(default_factory=dict)
    columns: list[str] = field(default_factory=list)

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def title(self) -> str:
        return self.names[0] + (f" and {len(self.names) - 1:,} more" if self.names[1:] else "")

    @property
    def mood_columns(self) -> list[str]:
        """Not those that `read_log` would take for a scorer, which may name code or a folder."""
        from emograph.scoring.models import reads_text

        return [name for name in self.columns if not reads_text(name) and ".py:" not in name]

    def choose(self, form: Mapping[str, str]) -> None:
        """Take the options for `read_log` from a form. Only those on the page are possible."""
        offered: dict[str, Any] = dict.fromkeys(COLUMN_ROLES | MORE_ROLES, self.columns)
        offered |= {key: choices for key, (_, choices) in LISTS.items()}
        offered["valence"] = [*SCORERS, *self.mood_columns]
        options: dict[str, Any] = {key: form[key] for key in (*offered, *TEXTS) if form.get(key)}
        for key in offered.keys() & options.keys():
            if options[key] not in offered[key]:
                raise ConfigError(f"{options[key]!r} is not among the choices for {key}.")
        self.options = options | {key: True for key in FLAGS if form.get(key)}

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)


def receive(files: Sequence[FileStorage], scratch: Path) -> Upload:
    """Save the files in a new folder. They keep their names, which help to tell what they hold."""
    names = [file.filename or "" for file in files]
    if not any(names):
        raise FileError("Choose a file to read.")
    upload = Upload(scratch / secrets.token_hex(6), names)
    upload.folder.mkdir()
    try:
        for file, name in zip(files, names, strict=True):
            path = upload.folder / bare_name(name)
            if path.exists():
                raise FileError(f"Two files are named {name!r}. Zip their folders, and drop that.")
            file.save(path)
    except (OSError, FileError) as error:
        upload.discard()
        if isinstance(error, OSError):
            raise FileError(f"The upload cannot be saved: {error.strerror}.") from None
        raise
    return upload


def options_named(message: str) -> list[str]:
    """The options that a refusal names, so that the page can point at their fields.

    >>> options_named("Add --date-order dmy, or --user.")
    ['date_order', 'user']
    """
    return [flag.replace("-", "_") for flag in re.findall(r"--([a-z][a-z-]+)", message)]


def bare_name(name: str) -> str:
    """A file's name without anything that could lead out of its folder.

    >>> bare_name("../../é.csv"), bare_name("~root"), bare_name("..")
    ('é.csv', '_root', '_.')
    """
    last = re.split(r"[/\\]", name)[-1]
    safe = re.sub(r'[\x00-\x1f<>:"|?*]|^[.~]', "_", last.encode(errors="replace").decode())
    return safe.encode()[-200:].decode(errors="ignore") or "_"
