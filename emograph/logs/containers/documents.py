"""The posts and comments within JSON and YAML values, however they are wrapped or nested."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from emograph.logs.containers.json_values import json_lines, json_values
from emograph.logs.containers.records import Record
from emograph.logs.containers.threaded import flattened, is_action, is_records
from emograph.logs.containers.yaml_values import yaml_values
from emograph.logs.table import TITLE
from emograph.logs.vocabulary import roles_of
from emograph.progress import warn

JSON_START = re.compile(rb'\s*(\{\s*["}]|\[\s*[\[{\]])')
_LINES_START = re.compile(rb'\s*+\{ *"[^\r\n]*+[\r\n]\s*?(?<=[\r\n]) ?\{ *"')


def json_format(start: bytes) -> str:
    has_lines = b"\n" in start or b"\r" in start
    return "JSON Lines" if has_lines and _LINES_START.match(start) else "JSON"


def json_records(name: str, chunks: Iterator[bytes]) -> Iterator[Record | None]:
    start = next(chunks, b"")
    parse = json_values if json_format(start) == "JSON" else json_lines
    return _records(name, parse(name, chain([start], chunks)))


def yaml_records(name: str, chunks: Iterator[bytes]) -> Iterator[Record | None]:
    return _records(name, yaml_values(name, chunks))


def _records(name: str, values: Iterator[Any]) -> Iterator[Record | None]:
    for value in values:
        if isinstance(value, list):  # pages of an API, one after the other
            yield from _records(name, iter(value))
        elif not isinstance(value, dict):
            yield None
        elif isinstance(value.get("post_stream"), dict):
            yield from _discourse_posts(name, value)
        elif is_action(value) or (rows := _rows_within(value)) is None:
            yield from flattened(value)
        else:
            yield from _records(name, iter(rows))


def _discourse_posts(name: str, topic: Record) -> Iterator[Record | None]:
    posts, all_ids = (topic["post_stream"].get(key) for key in ("posts", "stream"))
    posts = posts if isinstance(posts, list) else []
    if isinstance(all_ids, list) and len(all_ids) > len(posts):
        warn(
            f"{name} holds {len(posts)} of its topic's {len(all_ids)} posts. "
            "Unless other files hold the rest, fetch the topic with ?print=true."
        )
    title = {TITLE: topic.get("title")}
    return (post | title if isinstance(post, dict) else None for post in posts)


def _rows_within(wrapper: Record) -> list[Any] | None:
    """The rows of an object that is keyed by id, or of one of pandas' ways to write a frame."""
    columns, data = wrapper.get("columns"), wrapper.get("data")
    if isinstance(columns, list) and isinstance(data, list) and not is_records(data):
        names = list(map(str, columns))
        return [isinstance(row, list) and dict(zip(names, row, strict=False)) for row in data]
    parts = list(wrapper.values())
    if not parts or isinstance(parts[0], str):
        return None
    if all(isinstance(part, dict) for part in parts):
        if is_action(dict.fromkeys(wrapper)):
            return [{name: wrapper[name].get(row) for name in wrapper} for row in parts[0]]
        # Not {"post": ..., "author": ...}, whose parts are different things.
        is_keyed = not any(map(roles_of, islice(wrapper, 5))) and "data" not in wrapper
        if is_keyed and (is_action(parts[0]) or "meta" in parts[0]):
            return [{"id": key, **part} for key, part in wrapper.items()]
    are_columns = all(isinstance(part, list) and not is_records(part) for part in parts)
    if are_columns and is_action(dict.fromkeys(wrapper)):
        return [dict(zip(wrapper, row, strict=True)) for row in zip(*parts, strict=False)]
    return None
