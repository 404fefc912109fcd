"""The posts and comments within a record, laid out flat, without the other objects around them.

A row gets made-up columns for what its place in the record says: `THREAD`, `PARENT` and `KIND` from
the actions that hold it, and `HEAD`, `TITLE` and `LINK` from the channel or page that does.
"""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from emograph.logs.containers.records import Record
from emograph.logs.table import HEAD, KIND, LINK, PARENT, THREAD, TITLE, plain
from emograph.logs.vocabulary import COMMENTS, POSTS, match

_REPLIES = re.compile(
    "comments?|reply|replies|children|answers|responses|posts|messages|commentdata"
)
_LISTS = re.compile("data|items|results|records|rows|hits|entries|list|value|nodes|edges|tweets")
_PAYLOAD = re.compile("snippet|record|value|attributes|fields|source")
_PLACE = re.compile("channel|chat|room|video|thread|topic|conversation|page|article")
# Objects that may have a name and a time, and yet are not what was asked for.
_ASIDE = re.compile(
    "include[sd]|embeds?|meta(data)?|errors|reason|viewer|quote.*|retweet.*|reblog|reference.*|"
    "(user|author|member|account|profile|participant|mention|reaction|like|vote|follower|contact|"
    "attachment|file|label|tag|role|event|session|actor|sender|owner|creator)s?(list)?|people|"
    "from|by|guild|community|server|site"
)


class _Shape(NamedTuple):
    """What a record's keys say. Records of one file have few shapes, so this is worked out once."""

    times: tuple[str, ...]
    has_author: bool
    only_named: bool  # its only sign of an author is a key such as "name"
    has_text: bool
    is_bare: bool  # it has nothing but an author, a time and an id
    is_flat: bool  # it names its own thread or parent
    titles: tuple[str, ...]
    links: tuple[str, ...]
    ids: tuple[str, ...]
    own_names: tuple[str, ...]
    threads: tuple[str, ...]
    replies: tuple[str, ...]
    lists: tuple[str, ...]
    payloads: tuple[str, ...]
    places: tuple[str, ...]
    searched: tuple[str, ...]


@lru_cache(maxsize=4096)
def _shape(keys: tuple[str, ...]) -> _Shape:
    def named(role: str, worst: int = 9) -> tuple[str, ...]:
        ranks = {key: found[0] for key in keys if (found := match(role, key))}
        return tuple(sorted((key for key in ranks if ranks[key] <= worst), key=ranks.__getitem__))

    def like(pattern: re.Pattern[str]) -> tuple[str, ...]:
        return tuple(key for key in keys if pattern.fullmatch(plain(key)))

    own = (*named("id"), *named("post", 1), *like(re.compile("url|number")), *named("post"))
    own = tuple(key for key in own if plain(key) != "page")  # the number of a page of results
    return _Shape(
        times=named("time"),
        has_author=bool(named("user") or (named("text", 0) and named("id"))),
        only_named=not (named("user", 1) or named("text", 0) or named("title")),
        has_text=bool(named("text")),
        is_bare={*named("user"), *named("time"), *named("id")} == set(keys),
        is_flat=bool(named("post", 0) or named("parent")),
        titles=named("title"),
        links=named("link"),
        ids=named("id"),
        own_names=own,
        threads=named("post", 0),
        replies=like(_REPLIES),
        lists=like(_LISTS),
        payloads=like(_PAYLOAD),
        places=like(_PLACE),
        searched=tuple(key for key in keys if key not in like(_ASIDE)),
    )


def is_records(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(entry, dict) for entry in value[:10])


def is_action(record: Record) -> bool:
    """Whether a record has fields for an author and a time, and so is no mere wrapper."""
    shape = _shape(tuple(record))
    return shape.has_author and _has_time(record, shape)


def _has_time(record: Record, shape: _Shape) -> bool:
    for key in shape.times:
        if type(time := record[key]) not in (dict, list) or "$date" in time:
            return True
    return False


def flattened(record: Record) -> list[Record]:
    """A record's actions, each with the fields that name its thread.

    >>> reply = {"user": "bo", "time": "2"}
    >>> rows = flattened({"id": "7", "user": "al", "time": "1", "replies": [reply]})
    >>> [(row["user"], row[THREAD], row.get(KIND), row.get(PARENT)) for row in rows]
    [('al', '7', 'post', None), ('bo', '7', None, '7')]
    """
    rows: list[Record] = []
    _collect(record, {}, rows)
    if rows:
        return rows
    # Rows whose columns have unknown names are rows all the same, for the user to name them.
    shape = _shape(tuple(record))
    lists = [record[key] for key in (*shape.replies, *shape.lists) if type(record[key]) is list]
    if [] in lists or (any(map(is_records, lists)) and not (shape.has_author and shape.has_text)):
        return [{**_head(record, shape), **row} for each in lists for row in _entries(each)]
    return [record]


def _collect(record: Record, around: Record, rows: list[Record]) -> None:
    shape = _shape(tuple(record))
    if not (shape.has_author and _has_time(record, shape)):
        for key in shape.payloads:  # such as YouTube's {"id": ..., "snippet": {"author": ...}}
            if type(payload := record[key]) is dict and is_action(whole := {**record, **payload}):
                del whole[key]
                return _collect(whole, around, rows)
        return _collect_within(record, shape, around, rows)
    if not (shape.replies or shape.lists):
        return rows.append({**around, **record} if around else record)
    holders = [key for key in shape.replies if _may_hold_rows(record[key])]
    if (holders and shape.only_named) or any(_holds_actions(record[key]) for key in shape.lists):
        return _collect_within(record, shape, around, rows)
    return _collect_action(record, shape, holders, around, rows)


def _collect_action(
    record: Record, shape: _Shape, holders: list[str], around: Record, rows: list[Record]
) -> None:
    named, own = _thread_fields(record, shape), _first(record, shape.own_names)
    is_top = bool(holders) and PARENT not in around and THREAD not in around
    is_post = bool(_first(record, shape.titles))
    row = {**around, **record}
    if is_top and not named and own and (is_post or not around):
        row |= {THREAD: own, KIND: "post"}
        named = {THREAD: own}
    elif is_top and is_post:
        row[KIND] = "post"
    rows.append(row)
    inner = {**around, **named, KIND: None, PARENT: _first(record, shape.ids)}
    for key in holders:
        for reply in _entries(record[key]):
            # Slack and others list a message's replies by author and time, and give each again.
            if not (shape.is_flat and shape.has_text and _shape(tuple(reply)).is_bare):
                _collect(reply, inner, rows)


def _collect_within(wrapper: Record, shape: _Shape, around: Record, rows: list[Record]) -> None:
    """Of a wrapper's lists, those without texts are passed over if another has them."""
    around = around | _head(wrapper, shape)
    found: dict[str, list[Record]] = {}
    for key in shape.searched:
        value = wrapper[key]
        if type(value) in (dict, list) and not (key == "reply" and "root" in value):
            inner = found[key] = list[Record]()
            for entry in _entries(value):
                before = len(inner)
                _collect(entry, around, inner)
                if 0 < before == len(inner) and _is_authorless_row(entry):
                    inner.append({**around, **entry})
    found = {key: inner for key, inner in found.items() if inner}
    if len(found) > 1:
        found = _chosen_lists(found, shape)
    for inner in found.values():
        rows += inner


def _is_authorless_row(entry: Record) -> bool:
    shape = _shape(tuple(entry))
    return _has_time(entry, shape) and not shape.replies


def _chosen_lists(found: dict[str, list[Record]], shape: _Shape) -> dict[str, list[Record]]:
    def is_written(inner: list[Record]) -> bool:
        shapes = (_shape(tuple(row)) for row in inner[:20])
        return any(each.has_text or each.titles for each in shapes)

    known = {key for key in found if key in shape.replies or POSTS.fullmatch(plain(key))}
    if written := {key for key, inner in found.items() if is_written(inner)}:
        found = {key: inner for key, inner in found.items() if key in written | known}
    posts = [key for key in found if POSTS.fullmatch(plain(key)) or plain(key) == "post"]
    if len(posts) == 1 and any(COMMENTS.search(key) for key in found):
        return found | {posts[0]: list(map(_as_post, found[posts[0]]))}
    if not (known or shape.lists or shape.payloads):  # such as one list for each channel
        return {key: [{HEAD: key, **row} for row in inner] for key, inner in found.items()}
    return found


def _as_post(row: Record) -> Record:
    shape = _shape(tuple(row))
    if KIND in row or shape.is_flat:
        return {KIND: "post", **row} if shape.titles else row
    return {**row, KIND: "post", THREAD: _first(row, shape.own_names)}


def _head(wrapper: Record, shape: _Shape) -> Record:
    """What a wrapper says of the thread that it holds."""
    if not (shape.replies or shape.lists):
        return {}
    # A mere name may be that of the whole site, and an id beside "items" that of a request.
    may_be_thread = bool(shape.replies or shape.threads or shape.titles)
    has_only_messages = any(COMMENTS.search(key) for key in shape.replies)
    for key in shape.places:
        if type(place := wrapper[key]) is dict and not _first(wrapper, shape.ids):
            wrapper, shape = place, _shape(tuple(place))
            may_be_thread = has_only_messages = True
            break
    named = _thread_fields(wrapper, shape)
    title = _first(wrapper, (*shape.titles, "name"))
    names = (*shape.own_names, *(["name"] if has_only_messages else []))
    own = _first(wrapper, names) if may_be_thread else None
    if not own:
        return {}
    return {**named, HEAD: own, TITLE: title, LINK: _first(wrapper, shape.links)}


def _may_hold_rows(value: Any) -> bool:
    return value == [] or is_records(value) or isinstance(value, dict)


def _holds_actions(value: Any) -> bool:
    return is_records(value) and any(map(is_action, _entries(value[:10])))


def _entries(value: Any) -> list[Record]:
    return [each for each in (value if type(value) is list else [value]) if type(each) is dict]


def _thread_fields(record: Record, shape: _Shape) -> Record:
    return {key: record[key] for key in shape.threads if type(record[key]) is str}


def _first(record: Record, keys: tuple[str, ...]) -> str | None:
    for key in keys:
        if type(value := record.get(key)) is str and value:
            return value
    return None
