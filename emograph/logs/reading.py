"""From files to a log: find the tables, understand their columns, read them, join them."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

import pandas as pd

from emograph.errors import ConfigError, EmographError
from emograph.logs.agreement import Agreement, agreement
from emograph.logs.assembly import assemble
from emograph.logs.containers import tables_in
from emograph.logs.containers.columnar import frame_table
from emograph.logs.containers.sources import Source, find_sources
from emograph.logs.keywords import Words
from emograph.logs.layouts import lay_out
from emograph.logs.layouts.layout import Layout
from emograph.logs.log import Log
from emograph.logs.options import NONE, LogOptions
from emograph.logs.rows import Part, PartReader
from emograph.logs.table import CompanionError, NotALogError, Refusal, Table
from emograph.logs.text_scoring import TextScoring
from emograph.progress import Advance, progress, warn

LogSource: TypeAlias = str | os.PathLike[str] | pd.DataFrame
_Found: TypeAlias = tuple[Table, Source | None]

_COMPANION = re.compile(
    r"(readme|licen[cs]e|citation)(\.\S*)?|meta\..*|(corpus|index|speakers|users|conversations)\.json",
    re.I,
)


def read_log(sources: LogSource | Iterable[LogSource], **options: Any) -> Log:
    """Read a forum's export: a file, an archive, a folder or a frame, or several of them.

    The format is recognised and the columns are guessed. Where a file leaves real doubt, the error
    names the option that settles it.

    Keyword Args:
        user, post, time, text, id, parent, title: Columns, by name or by number from 1.
        valence: A column, ``"vader"``, ``"encoder"``, ``"multilingual"``, ``"hf:MODEL"``,
            ``"none"``, or a function from one text to a number, a label or None. By default a
            column of sentiment if there is one, else VADER on the text.
        arousal: The same, but for ``"vader"``.
        ratings: A column of your own valence ratings, to set against the scorer in `Log.agreement`.
        valence_scale, arousal_scale: The ends of the scale, such as ``(1, 5)``, or a value for each
            label. By default valence runs from -1 to 1 and arousal from 0 to 1.
        since, until: Keep the rows from `since` up to, but not including, `until`.
        timezone: The zone of times that state none; by default UTC.
        date_order: ``"dmy"``, ``"mdy"`` or ``"ymd"``, for dates such as 01/02/03.
        time_unit: What numbers count since 1970: ``"ms"``, ``"s"``, ``"min"``, ``"h"`` or ``"d"``.
        encoding: The text encoding of files that have no byte-order mark.
        anonymous: The names that stand for no one, in place of "anonymous", "guest", "deleted" and
            "deleted user".
        pseudonymise: Replace user names with keyed hashes, and keep no titles.
        no_titles: Keep no titles, links or keywords of threads.

    >>> frame = pd.DataFrame({"author": ["al", "[deleted]"], "thread": 7, "date": "2020-03-01"})
    >>> log = read_log(frame)
    >>> log.history.users["name"].tolist(), log.skipped
    (['al'], {'deleted or missing author': 1})
    """
    checked = LogOptions.checked(options)
    ignored: dict[str, NotALogError] = {}
    with TemporaryDirectory(prefix="emograph-") as scratch:
        found = list(_tables(_listed(sources), Path(scratch), checked, ignored))
        try:
            tables = _understood(found, checked, ignored)
            words = Words() if _wants_keywords(tables, checked) else None
            parts, agreed = _read(tables, checked, words)
        except Refusal as refusal:
            names = (name for table, _ in found for name in table.available)
            refusal.available = tuple(dict.fromkeys(names))
            raise
    log = assemble(parts, {name: str(error) for name, error in ignored.items()}, checked, words)
    return replace(log, agreement=agreed)


def list_columns(
    sources: LogSource | Iterable[LogSource], encoding: str | None = None
) -> list[str]:
    """The names that options such as `user` accept, or none if the export cannot be opened."""
    with suppress(EmographError), TemporaryDirectory(prefix="emograph-") as scratch:
        options = LogOptions.checked({"encoding": encoding})
        found = _tables(_listed(sources), Path(scratch), options, {})
        return list(dict.fromkeys(name for table, _ in found for name in table.available))
    return []


def _wants_keywords(tables: list[tuple[Table, Source | None, Layout]], options: LogOptions) -> bool:
    """Not where a list of all posts gives their titles, or where texts are not to be read."""
    titled = any(
        layout.lists_posts and "title" in layout.columns(table) for table, _, layout in tables
    )
    return options.keeps_titles and options.valence != NONE and not titled


def _listed(sources: Any) -> list[LogSource]:
    one = (str, os.PathLike, pd.DataFrame)
    listed = [sources] if isinstance(sources, one) or not isinstance(sources, Iterable) else sources
    listed = list(listed)
    if not listed or not all(isinstance(source, one) for source in listed):
        raise ConfigError("Name a log to read: a path or a pandas frame, or a list of them.")
    return listed


def _tables(
    given: list[LogSource], scratch: Path, options: LogOptions, ignored: dict[str, NotALogError]
) -> Iterator[_Found]:
    for number, each in enumerate(given, 1):
        if isinstance(each, pd.DataFrame):
            yield frame_table(each, f"frame {number}" if len(given) > 1 else "the frame"), None
            continue
        for source in find_sources(each, scratch):
            try:
                if _COMPANION.fullmatch(Path(source.name).name) and (source.optional or given[1:]):
                    raise CompanionError(f"{source.name} only describes the log.")
                tables = tables_in(source, options.encoding)
            except NotALogError as error:
                _pass_over(source.name, source, error, ignored)
                continue
            source.optional |= len(tables) > 1
            yield from ((table, source) for table in tables)


def _pass_over(
    name: str, source: Source | None, error: NotALogError, ignored: dict[str, NotALogError]
) -> None:
    if not (isinstance(error, CompanionError) or (source and source.optional)):
        raise error
    ignored[name] = error


def _understood(
    found: list[_Found], options: LogOptions, ignored: dict[str, NotALogError]
) -> list[tuple[Table, Source | None, Layout]]:
    optional = [bool(source and source.optional) for _, source in found]
    layouts = lay_out([table for table, _ in found], optional, options)
    understood = []
    for (table, source), layout in zip(found, layouts, strict=True):
        if isinstance(layout, Layout):
            understood.append((table, source, layout))
        else:
            _pass_over(table.name, source, layout, ignored)
    doubtful = [error for error in ignored.values() if not isinstance(error, CompanionError)]
    if not understood:
        reasons = [str(error) for error in doubtful or ignored.values()]
        raise NotALogError(" ".join(reasons[:3]) or "Found no files there. Check the path.")
    for error in doubtful[:5]:
        warn(f"Passed over a file. {error}")
    if len(doubtful) > 5:
        warn(f"Passed over {len(doubtful) - 5:,} more files; `emograph inspect --json` lists them.")
    return understood


def _read(
    tables: list[tuple[Table, Source | None, Layout]], options: LogOptions, words: Words | None
) -> tuple[list[Part], Agreement | None]:
    scoring = TextScoring(options)
    readers = [PartReader(table, layout, options, scoring, words) for table, _, layout in tables]
    sizes = [source.path.stat().st_size if source else 0 for _, source, _ in tables]
    parts, done = [], 0
    with progress("Reading", sum(sizes) or None) as advance:
        for reader, (_, source, _), size in zip(readers, tables, sizes, strict=True):
            part = reader.read(partial(_report, advance, done, source))
            parts.append(_noting_encoding(part, source))
            done += size
    scored = scoring.finish([part.rows for part in parts])
    found = agreement(scored, scoring.names["valence"]) if options.ratings else None
    return [replace(part, rows=rows) for part, rows in zip(parts, scored, strict=True)], found


def _report(advance: Advance, done: int, source: Source | None, rows: int) -> None:
    advance(done + (source.position if source else 0), f"{rows:,} rows")


def _noting_encoding(part: Part, source: Source | None) -> Part:
    if not (source and source.guessed_encoding):
        return part
    warn(
        f"{source.name} is not UTF-8 and was read as {source.guessed_encoding}. "
        "If names look wrong, add --encoding."
    )
    noted = {"encoding": source.guessed_encoding}
    return replace(part, files=tuple(replace(f, columns=f.columns | noted) for f in part.files))
