"""The title, link and keywords of each thread."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from emograph.arrays import Ints
from emograph.history import History, with_optional
from emograph.logs.events import Events
from emograph.logs.keywords import Words
from emograph.logs.markup import one_line
from emograph.logs.names import MISSING, tidied
from emograph.logs.rows import flags
from emograph.logs.table import Table
from emograph.logs.vocabulary import kind_of_file, match

_LONGEST = {"title": 300, "link": 2000}
_REPLY_MARK = r"^(?i:(re|aw|sv|fwd?)(\[\d+\])?: *)+"


def thread_words(events: Events, threads: Ints, exact: bool) -> dict[str, pa.Array]:
    """For these threads, whichever of ``title``, ``link`` and ``keywords`` any of them has."""
    found = {}
    for column in filter(events.has, ("title", "link", "keywords")):
        words = _per_thread(events, column, threads)
        words = words if exact or column not in _LONGEST else _cleaned(column, words)
        if pc.any(pc.not_equal(words, "")).as_py():
            found[column] = words
    return found


def title_columns(table: Table) -> tuple[str, str] | None:
    """The id and the title, if this is a list of threads such as phpBB's topics."""
    titles = [name for name in table.available if match("title", name)]
    keys = [name for name in table.available if (match("post", name) or (9,))[0] == 0]
    keys += [name for name in table.available if match("id", name)]
    is_list = kind_of_file(table.files[0]) == "posts" or table.has("topic_title")
    return (keys[0], titles[0]) if is_list and titles and keys else None


def listed_titles(tables: list[Table]) -> dict[str, str]:
    """By thread, the titles in tables that have no author or time and so give no actions."""
    found: dict[str, str] = {}
    for table in tables:
        columns = title_columns(table) or ()
        for batch in table.read(columns):
            keys, titles = (batch.cells[name].cast(pa.string()).fill_null("") for name in columns)
            found |= zip(
                tidied(keys).to_pylist(), _cleaned("title", titles).to_pylist(), strict=True
            )
    return found


def with_titles(history: History, listed: dict[str, str]) -> History:
    posts = history.posts
    if not listed or not posts["name"].isin(listed).any():
        return history
    titles = posts["name"].map(listed).fillna(posts.get("title", ""))
    others = {name: posts[name] for name in ("link", "keywords") if name in posts}
    table = with_optional(posts[["name", "expires"]], "posts", {"title": titles, **others})
    return replace(history, posts=table)


def with_keywords(history: History, words: Words, noted: pa.ChunkedArray) -> History:
    """Give keywords to the threads that have no title, from the words noted for each action."""
    posts, actions = history.posts, history.actions
    untitled = (
        (posts["title"] == "").to_numpy(bool) if "title" in posts else np.ones(len(posts), bool)
    )
    if not untitled.any():
        return history
    found = words.keywords(
        noted, actions["post"].to_numpy(), actions["user"].to_numpy(), len(posts)
    )
    keywords = [each if wanted else "" for each, wanted in zip(found, untitled, strict=True)]
    if not any(keywords):
        return history
    return replace(history, posts=with_optional(posts, "posts", {"keywords": keywords}))


def _per_thread(events: Events, column: str, threads: Ints) -> pa.Array:
    """The opening's cell, or else the earliest. Rows that were left out count too."""
    cells, codes = events.rows[column], events.threads.codes
    rows = np.flatnonzero(flags(cells.is_valid()) & (codes != MISSING))
    rank = np.where(events.opens[rows], np.iinfo(np.int64).min, events.times[rows])
    best = np.full(len(events.threads.distinct), np.iinfo(np.int64).max)
    np.minimum.at(best, codes[rows], rank)
    rows = rows[rank == best[codes[rows]]]
    chosen = np.full(len(best), MISSING)
    chosen[codes[rows]] = rows
    wanted = chosen[threads]
    words = cells.take(pa.array(wanted, mask=wanted == MISSING)).cast(pa.string())
    return words.combine_chunks().fill_null("")


def _cleaned(column: str, words: pa.Array) -> pa.Array:
    if column == "link":
        links = pc.utf8_trim_whitespace(words)
        is_link = pc.match_substring_regex(links, r"^(?i)https?://\S+$")
        return pc.if_else(
            pc.and_(is_link, pc.less(pc.utf8_length(links), _LONGEST[column])), links, ""
        )
    titles = pc.utf8_slice_codeunits(words, 0, _LONGEST[column]).to_pylist()
    return pc.replace_substring_regex(pa.array(map(one_line, titles), pa.string()), _REPLY_MARK, "")
