"""From files to a log: find the tables, understand their columns, read them, join them."""

import logging
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from emograph.errors import ConfigError, EmographError
from emograph.logs.agreement import Agreement, agreement
from emograph.logs.assembly import assemble
from emograph.logs.containers import Opener
from emograph.logs.containers.columnar import frame_table
from emograph.logs.containers.sources import Finder, Source
from emograph.logs.keywords import Words
from emograph.logs.layouts import lay_out
from emograph.logs.layouts.layout import Layout
from emograph.logs.log import Log
from emograph.logs.options import NONE, LogOptions
from emograph.logs.places import top_folder
from emograph.logs.rows import Part, PartReader
from emograph.logs.table import CompanionError, NotALogError, Refusal, Table
from emograph.logs.text_scoring import TextScoring
from emograph.logs.titles import listed_titles, title_columns
from emograph.logs.vocabulary import file_name
from emograph.progress import Advance, logger, progress, warn

LogSource: TypeAlias = str | os.PathLike[str] | pd.DataFrame
_Ignored: TypeAlias = dict[str, NotALogError]

_COMPANION = re.compile(
    r"(readme|licen[cs]e|citation)(\.\S*)?|meta\..*|(corpus|index|speakers|users)\.json|"
    r".*\.(jpe?g|png|gif|webp|svg|tgs|mp[34]|webm|ogg|opus|m4a|vcf|css|js)",
    re.I,
)


class _Found(NamedTuple):
    """A table, and the files that it is read from."""

    table: Table
    sources: list[Source]

    @property
    def optional(self) -> bool:
        return any(source.optional for source in self.sources[:1])


def read_log(sources: LogSource | Iterable[LogSource], **options: Any) -> Log:
    """Read a forum's export: a file, an archive, a folder or a frame, or several of them.

    The format is recognised and the columns are guessed. Where a file leaves real doubt, the error
    names the option that settles it.

    Args:
        sources: A path or a pandas frame, or a list of them.

    Keyword Args:
        user, post, time, text, id, parent, title: Columns, by name or by number from 1.
        thread_per: ``"file"`` or ``"folder"``, to read each as one thread.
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

    Returns:
        The history, with an account of every file and row.

    >>> frame = pd.DataFrame({"author": ["al", "[deleted]"], "thread": 7, "date": "2020-03-01"})
    >>> log = read_log(frame)
    >>> log.history.users["name"].tolist(), log.skipped
    (['al'], {'deleted or missing author': 1})
    """
    checked = LogOptions.checked(options)
    ignored: _Ignored = {}
    with TemporaryDirectory(prefix="emograph-") as scratch, _without_repeats():
        found = _tables(_listed(sources), Path(scratch), checked, ignored)
        try:
            tables, others = _understood(found, checked, ignored)
            words = Words() if _wants_keywords(tables, checked) else None
            parts, agreed = _read(tables, checked, words)
        except Refusal as refusal:
            refusal.available = tuple(_columns(found))
            raise
        titles = listed_titles(others) if checked.keeps_titles else {}
    del found, tables, others  # small files are held in memory
    reasons = {name: str(error) for name, error in ignored.items()}
    return replace(assemble(parts, reasons, checked, words, titles), agreement=agreed)


@contextmanager
def _without_repeats() -> Iterator[None]:
    """A file is parsed more than once, and many files may give the same warning."""
    seen: set[tuple[int | None, str]] = set()

    def is_new(record: logging.LogRecord) -> bool:
        before = len(seen)
        seen.add((record.thread, record.getMessage()))
        return len(seen) > before

    logger.addFilter(is_new)
    try:
        yield
    finally:
        logger.removeFilter(is_new)


def list_columns(
    sources: LogSource | Iterable[LogSource], encoding: str | None = None
) -> list[str]:
    """The names that options such as `user` accept, or none if the export cannot be opened."""
    with suppress(EmographError), TemporaryDirectory(prefix="emograph-") as scratch:
        options = LogOptions.checked({"encoding": encoding})
        return _columns(_tables(_listed(sources), Path(scratch), options, {}))
    return []


def _columns(found: list[_Found]) -> list[str]:
    return list(dict.fromkeys(name for each in found for name in each.table.available))


def _wants_keywords(tables: list[tuple[_Found, Layout]], options: LogOptions) -> bool:
    """Not where a list of all posts gives their titles, or where texts are not to be read."""
    titled = any(
        layout.lists_posts and "title" in layout.columns(each.table) for each, layout in tables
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
    given: list[LogSource], scratch: Path, options: LogOptions, ignored: _Ignored
) -> list[_Found]:
    found, finder, opener = [], Finder(scratch), Opener(options.encoding)
    for number, each in enumerate(given, 1):
        if isinstance(each, pd.DataFrame):
            found.append(
                _Found(frame_table(each, f"frame {number}" if given[1:] else "the frame"), [])
            )
            continue
        for source in finder.sources(each):
            try:
                if _COMPANION.fullmatch(file_name(source.name)) and (
                    source.optional or len(given) > 1
                ):
                    raise CompanionError(f"{source.name} only comes with the log.")
                tables = opener.tables_in(source)
            except NotALogError as error:
                _pass_over([source.name], source.optional, error, ignored)
                continue
            source.optional |= len(tables) > 1
            found += (_Found(table, [source]) for table in tables)
    return found + [_Found(*bundle) for bundle in opener.bundles.tables()]


def _pass_over(names: list[str], optional: bool, error: NotALogError, ignored: _Ignored) -> None:
    if not (optional or isinstance(error, CompanionError)):
        raise error
    ignored.update(dict.fromkeys(names, error))


def _understood(
    found: list[_Found], options: LogOptions, ignored: _Ignored
) -> tuple[list[tuple[_Found, Layout]], list[Table]]:
    """The tables of posts or comments with their layouts, and the other tables."""
    layouts = lay_out([each.table for each in found], [each.optional for each in found], options)
    understood, others = [], []
    for each, layout in zip(found, layouts, strict=True):
        if isinstance(layout, Layout):
            understood.append((each, layout))
            continue
        error = layout
        if title_columns(each.table) and any(isinstance(other, Layout) for other in layouts):
            error = CompanionError(f"{each.table.name} gives only the titles of threads.")
            others.append(each.table)
        _pass_over(each.table.files, each.optional, error, ignored)
    errors = list(dict.fromkeys(ignored.values()))
    doubtful = [error for error in errors if not isinstance(error, CompanionError)]
    if not understood:
        reasons = [str(error) for error in doubtful or errors]
        raise NotALogError(" ".join(reasons[:3]) or "Found no files there. Check the path.")
    for error in doubtful[:5]:
        warn(f"Passed over a file. {error}")
    if len(doubtful) > 5:
        warn(f"Passed over {len(doubtful) - 5:,} more files; `emograph inspect --json` lists them.")
    return understood, others


def _read(
    tables: list[tuple[_Found, Layout]], options: LogOptions, words: Words | None
) -> tuple[list[Part], Agreement | None]:
    scoring = TextScoring(options)
    top = top_folder(name for each, _ in tables for name in each.table.files)
    readers = [
        PartReader(each.table, layout, options, scoring, words, top) for each, layout in tables
    ]
    sizes = [sum(source.size for source in each.sources) for each, _ in tables]
    parts, done = [], 0
    with progress("Reading", sum(sizes) or None) as advance:
        for reader, (each, _), size in zip(readers, tables, sizes, strict=True):
            part = reader.read(partial(_report, advance, done, each))
            parts.append(_noting_encodings(part, each.sources))
            done += size
    scored = scoring.finish([part.rows for part in parts])
    found = agreement(scored, scoring.names["valence"]) if options.ratings else None
    return [replace(part, rows=rows) for part, rows in zip(parts, scored, strict=True)], found


def _report(advance: Advance, done: int, found: _Found, rows: int) -> None:
    within = found.sources[0].position if len(found.sources) == 1 else 0
    advance(done + within, f"{rows:,} rows")


def _noting_encodings(part: Part, sources: list[Source]) -> Part:
    guessed = [source for source in sources if source.guessed_encoding]
    if not guessed:
        return part
    warn(
        f"{guessed[0].name} is not UTF-8 and was read as {guessed[0].guessed_encoding}. "
        "If names look wrong, add --encoding."
    )
    files = (
        replace(file, columns=file.columns | {"encoding": name})
        if (name := source.guessed_encoding)
        else file
        for file, source in zip(part.files, sources, strict=True)
    )
    return replace(part, files=tuple(files))
