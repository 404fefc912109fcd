"""What to call runs, and the users, threads and communities in the rows of a query."""

from collections.abc import Mapping
from typing import Any


def name_of(kind: str, row: Mapping[str, Any]) -> str:
    """A title or a name. A bare number gets its kind before it.

    >>> name_of("thread", {"name": "7", "title": None}), name_of("user", {"name": "al"})
    ('Thread 7', 'al')
    """
    if kind == "community":
        return str(row["name"] or f"Community {row['id']}")
    name = str(row.get("title") or row["name"])
    return f"{kind.title()} {name}" if name.isdecimal() else name


def run_name_for(file_name: str) -> str:
    """A name for the run of an export.

    >>> run_name_for("posts.csv.gz"), run_name_for(".csv")
    ('posts', 'forum')
    """
    return file_name.partition(".")[0].strip() or "forum"
