"""The posts and comments within JSON values, however they are wrapped or nested."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from emograph.logs.containers.json_values import json_lines, json_values
from emograph.logs.containers.records import Record, record_table
from emograph.logs.containers.threaded import flattened, is_action, is_records
from emograph.logs.table import Table
from emograph.progress import warn

JSON_START = re.compile(rb'\s*(\{\s*["}]|\[\s*[\[{\]])')
_LINES_START = re.compile(rb'\s*\{ *"[^\r\n]*[\r\n]\s*?(?<=[\r\n]) ?\{ *"')


def json_table(name: str, chunks: Callable[[], Iterator[bytes]]) -> Table:
    by_line = _LINES_START.match(next(chunks()))
    partial_topics: set[str] = set()

    def records() -> Iterator[Record | None]:
        for value in (json_lines if by_line else json_values)(name, chunks()):
            if not isinstance(value, dict):
                yield None
            elif isinstance(value.get("post_stream"), dict):
                yield from _discourse_posts(name, value, partial_topics)
            else:
                yield from _unwrapped(value)

    return record_table(name, "JSON Lines" if by_line else "JSON", records)


def _discourse_posts(name: str, topic: Record, warned: set[str]) -> Iterator[Record | None]:
    posts, all_ids = (topic["post_stream"].get(key) for key in ("posts", "stream"))
    posts = posts if isinstance(posts, list) else []
    if isinstance(all_ids, list) and len(all_ids) > len(posts) and str(all_ids) not in warned:
        warned.add(str(all_ids))
        warn(
            f"{name} holds {len(posts)} of its topic's {len(all_ids)} posts. "
            "Unless other files hold the rest, fetch the topic with ?print=true."
        )
    title = {"(title)": topic.get("title")}
    return (post | title if isinstance(post, dict) else None for post in posts)


def _unwrapped(value: Record) -> Iterator[Record | None]:
    rows = None if is_action(value) else _rows_within(value)
    for row in [value] if rows is None else rows:
        if isinstance(row, dict):
            yield from flattened(row)
        else:
            yield None


def _rows_within(wrapper: Record) -> list[Any] | None:
    """The rows of a wrapper such as {"data": [...]}, or of one of pandas' ways to write a frame."""
    columns, data = wrapper.get("columns"), wrapper.get("data")
    if isinstance(columns, list) and isinstance(data, list) and not is_records(data):
        names = list(map(str, columns))
        return [isinstance(row, list) and dict(zip(names, row, strict=False)) for row in data]
    parts = list(wrapper.values())
    if parts and all(isinstance(part, dict) for part in parts):
        if is_action(dict.fromkeys(wrapper)):
            return [{name: wrapper[name].get(row) for name in wrapper} for row in parts[0]]
        if is_action(parts[0]):
            return [{"id": key, **part} for key, part in wrapper.items()]
    if (
        parts
        and all(isinstance(part, list) for part in parts)
        and is_action(dict.fromkeys(wrapper))
    ):
        return [dict(zip(wrapper, row, strict=True)) for row in zip(*parts, strict=False)]
    return None
