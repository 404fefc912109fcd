"""One table's rows in the shape that all formats share. Text is scored here and goes no further."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from emograph.arrays import Bools, Ints
from emograph.logs import limits
from emograph.logs.agreement import read_ratings
from emograph.logs.emotion import EmotionReader, number_in
from emograph.logs.keywords import Words
from emograph.logs.layouts.fields import FieldLike, as_field
from emograph.logs.layouts.layout import Layout
from emograph.logs.log import LogFile, Skip
from emograph.logs.markup import own_words
from emograph.logs.names import tidied
from emograph.logs.options import EMOTIONS, LogOptions
from emograph.logs.places import place_name
from emograph.logs.table import (
    FILE,
    FOLDER,
    MADE_UP,
    Cells,
    DoubtError,
    Member,
    Table,
    plain,
    text_array,
)
from emograph.logs.text_scoring import TextScoring
from emograph.logs.times import NO_TIME, TimeReader
from emograph.progress import notice

# A row's `skip` is the index of its reason, and `KEPT` lies beyond them so that the least one wins.
REASONS = list(Skip)
KEPT = len(REASONS)
_CARRIED = (
    "user",
    "post",
    "id",
    "parent",
    "root",
    "parent_row",
    "file",
    "opens",
    "hidden",
    "bot",
    "simulated",
)
_WORDS = ("title", "link", "keywords")
_RELATIVE = re.compile(r"\bago\b|^(vor|il y a|hace) ")
_SHOWN = ("user", "post", "time", "clock", "id", "parent", "kind", "text", "title", "link")


@dataclass(frozen=True)
class Part:
    """One table, read.

    Attributes:
        rows: ``user``, ``time`` and ``skip``, and whichever other roles of its layout are kept.
        rows_per_file: How many of them are from each of the files, which follow one another.
        dropped: Skipped rows that are not among them, by reason.
        scorers: Where each emotion came from.
    """

    files: tuple[LogFile, ...]
    layout: Layout
    rows: pa.Table
    rows_per_file: list[int]
    dropped: Counter[Skip]
    scorers: dict[str, str]


def mark(skip: Ints, rows: Bools, reason: Skip) -> None:
    """Skip these rows, unless an earlier reason already applies."""
    skip[rows & (skip > REASONS.index(reason))] = REASONS.index(reason)


def flags(cells: pa.Array | pa.ChunkedArray) -> Bools:
    return np.asarray(cells.fill_null(False).to_numpy(zero_copy_only=False))


class PartReader:
    """Reads one table. With `words`, each text's words are noted for the threads' keywords.

    `top` is the folder that holds all the log's files, below which their paths may name threads.
    """

    def __init__(
        self,
        table: Table,
        layout: Layout,
        options: LogOptions,
        scoring: TextScoring,
        words: Words | None,
        top: str,
    ) -> None:
        self.top = top
        self.table, self.layout, self.options, self.scoring = table, layout, options, scoring
        self.columns = layout.columns(table)
        self.times = TimeReader(table.name, options, self._time_cells, layout.is_chat)
        self.scorers = scoring.plan(self.columns)
        self.emotions = {
            emotion: EmotionReader(
                emotion,
                f"column {self.columns[emotion]!r} of {table.name}",
                getattr(options, f"{emotion}_scale"),
            )
            for emotion in EMOTIONS
            if emotion in self.columns
        }
        self.unreadable_time: str | None = None
        self.words = words if "text" in self.columns else None
        unwanted = set() if options.keeps_titles else set(_WORDS)
        unwanted |= set() if self.scorers or self.words else {"text"}
        self.fields = {
            role: source for role, source in layout.fields.items() if role not in unwanted
        }

    def read(self, report: Callable[[int], None]) -> Part:
        """Read all rows. `report` hears how many are done."""
        pieces, done = [], 0
        dropped: Counter[Skip] = Counter()
        for cells, broken in self._batches(self.fields):
            dropped[Skip.BROKEN] += broken
            if len(cells["time"]):
                rows = self._rows(cells, partial(_report_from, report, done))
                pieces.append(_without_needless(rows, dropped))
            done += len(cells["time"]) + broken
            report(done)
        empty = {"user": pa.string(), "time": pa.int64(), "skip": pa.int8()}
        rows = pa.concat_tables(pieces) if pieces else pa.schema(empty).empty_table()
        self._judge(rows, done - dropped[Skip.BROKEN])
        stated = {emotion: f"column {self.columns[emotion]!r}" for emotion in self.emotions}
        scorers = self.scorers | ({} if self.layout.exact else stated)
        shown, members = self._shown(), self.table.members or (Member(self.table.name, done, 0),)
        dropped[Skip.BROKEN] += sum(member.broken for member in members)
        available = self.table.available
        files = tuple(
            LogFile(member.name, self.layout.format, member.rows + member.broken, shown, available)
            for member in members
        )
        per_file = [len(rows)]
        if "file" in rows.column_names:
            per_file = np.bincount(rows["file"].to_numpy(), minlength=len(files)).tolist()
            rows = rows.drop_columns("file")
        return Part(files, self.layout, _with_openings(rows), per_file, dropped, scorers)

    def _batches(self, fields: Mapping[str, FieldLike]) -> Iterator[tuple[Cells, int]]:
        """Each batch's cells by role, and its number of broken rows."""
        names = [name for source in fields.values() for name in as_field(source).columns]
        own = {name: self.table.find(name) or name for name in names}
        # A column of times may keep its type, unless another role reads it too.
        typed = next(
            (name for name in names if name == fields["time"] and names.count(name) == 1), None
        )
        places = {place: self._places(place) for place in (FILE, FOLDER) if own.pop(place, None)}
        ends, done = np.cumsum([member.rows for member in self.table.members], dtype=int), 0
        for batch in self.table.read(list(dict.fromkeys(own.values()))):
            cells = {
                name: batch.cells[column] if name == typed else self._text(batch.cells[column])
                for name, column in own.items()
            }
            count = len(next(iter(cells.values())))
            if places or len(ends):
                file = np.searchsorted(ends, np.arange(done, done + count), side="right")
                cells |= {place: names.take(file) for place, names in places.items()}
            by_role = {role: as_field(source).compute(cells) for role, source in fields.items()}
            yield by_role | ({"file": pa.array(file)} if len(ends) else {}), batch.broken
            done += count

    def _places(self, place: str) -> pa.Array:
        return text_array(
            [place_name(path, self.top, place == FOLDER) for path in self.table.files]
        )

    def _text(self, cells: pa.Array) -> pa.Array:
        if pa.types.is_timestamp(cells.type):
            written = cells.cast(pa.timestamp(cells.type.unit)).cast(pa.string())
            return pc.binary_join_element_wise(written, "Z", "") if cells.type.tz else written
        if cells.nbytes > limits.CELL_BYTES and _longest(cells) > limits.CELL_BYTES:
            raise limits.cell_too_long(self.table.name)
        return cells

    def _rows(self, cells: Cells, tick: Callable[[int], None]) -> pa.Table:
        times = self.times.read(_with_clock(cells))
        if not (self.layout.exact or self.options.time_unit):
            times[times == 0] = NO_TIME  # what databases write for "never"
        skip = np.full(len(times), KEPT, np.int8)
        self._mark_untimed(skip, times == NO_TIME, cells)
        if self.options.since:
            mark(skip, times < _microseconds(self.options.since), Skip.OUTSIDE)
        if self.options.until:
            mark(skip, times >= _microseconds(self.options.until), Skip.OUTSIDE)
        if "nobody" in cells:
            cells["user"] = pc.if_else(cells["nobody"], None, cells["user"])
        for reason in REASONS:
            if reason in cells:
                mark(skip, flags(cells[reason]), reason)
        carried = {role: cells[role] for role in _CARRIED if role in cells}
        # Each row may repeat its thread's title, which is then held only once.
        carried |= {role: cells[role].dictionary_encode() for role in _WORDS if role in cells}
        kept, texts = skip == KEPT, []
        if "text" in cells:
            texts = [own_words(text or "") for text in cells["text"].filter(kept).to_pylist()]
        if self.words:
            carried["words"] = self.words.of(texts).take(pa.array(np.cumsum(kept) - 1, mask=~kept))
        emotions = self._emotions(cells, texts, kept, tick)
        return pa.table({**carried, **emotions, "time": times, "skip": skip})

    def _mark_untimed(self, skip: Ints, untimed: Bools, cells: Cells) -> None:
        rows = np.flatnonzero(untimed)
        if not len(rows):
            return
        mark(skip, untimed, Skip.NO_TIME)
        values = [cells[role] for role in ("time", "user", "valence") if role in cells]
        values += [
            cells[role] for role in ("post", "text") if isinstance(self.fields.get(role), str)
        ]
        empty = np.all([flags(_blank(each.take(rows))) for each in values], axis=0)
        skip[rows[empty]] = REASONS.index(Skip.EMPTY)
        header = plain(self.columns["time"])
        spellings = cells["time"].take(rows).cast(pa.string()).to_pylist()
        for row, cell in zip(rows, spellings, strict=True):
            if cell and self.table.has_header and plain(cell[:100]) == header:
                skip[row] = REASONS.index(Skip.HEADER)
            elif cell and cell.strip():
                self.unreadable_time = self.unreadable_time or cell[:60]

    def _emotions(
        self, cells: Cells, texts: list[str], kept: Bools, tick: Callable[[int], None]
    ) -> dict[str, Any]:
        values: dict[str, Any] = {emotion: np.full(len(kept), np.nan) for emotion in self.emotions}
        for emotion, reader in self.emotions.items():
            values[emotion][kept] = reader.from_cells(cells[emotion].filter(kept))
        if self.scorers:  # placeholders, until all files are read
            values |= dict.fromkeys(self.scorers, self.scoring.add(texts, kept, tick))
        if "ratings" in cells:
            values["ratings"] = read_ratings(cells["ratings"], self.options.valence_scale)
        return values

    def _judge(self, rows: pa.Table, whole_rows: int) -> None:
        untimed = np.count_nonzero(rows["skip"].to_numpy() == REASONS.index(Skip.NO_TIME))
        if self.unreadable_time and untimed > whole_rows / 2:
            remedy = "Name another column with --time, or write them as in 2024-01-31 18:30."
            if number_in(self.unreadable_time) is not None:
                remedy = "Say what they count with --time-unit, or name another column with --time."
            elif _RELATIVE.search(self.unreadable_time):
                remedy = (
                    "They count back from a download whose time is unknown. Export it with dates."
                )
            elif self.options.date_order:
                remedy = f"Check --date-order. {remedy}"
            elif self.unreadable_time[-1].isalpha():
                remedy += " If that ends in a zone, name the zone with --timezone."
            raise DoubtError(
                f"Most times in column {self.columns['time']!r} of {self.table.name} "
                f"cannot be read, such as {self.unreadable_time!r}. {remedy}"
            )
        if self.layout.is_chat and "timezone" not in self.options.model_fields_set:
            notice(
                "A chat has the phone's local times. They were read as UTC; --timezone changes it."
            )
        for emotion, reader in self.emotions.items():
            if emotion in rows.column_names:
                stated = self.layout.exact or emotion != "valence"
                reader.finish(rows[emotion].to_numpy(), scale_in_doubt=not stated)

    def _time_cells(self) -> Iterator[pa.Array]:
        return (cells["time"] for cells, _ in self._batches({"time": self.fields["time"]}))

    def _shown(self) -> dict[str, str]:
        roles = (role for role in _SHOWN if role in self.fields and role in self.columns)
        present = {role: MADE_UP.get(self.columns[role], self.columns[role]) for role in roles}
        origins = {emotion: self.columns[emotion] for emotion in self.emotions}
        origins |= {emotion: f"{name} on the text" for emotion, name in self.scorers.items()}
        order = {"date order": self.times.order} if self.times.order else {}
        return {**present, **order, **origins}


def _report_from(report: Callable[[int], None], done: int, more: int) -> None:
    if more % 200 == 0:
        report(done + more)


def _longest(cells: pa.Array) -> int:
    return int(pc.max(pc.binary_length(cells)).as_py() or 0) if cells.type == pa.string() else 0


def _blank(cells: pa.Array) -> pa.Array:
    return tidied(cells).is_null() if cells.type == pa.string() else cells.is_null()


def _microseconds(moment: datetime) -> int:
    return (moment - datetime(1970, 1, 1, tzinfo=UTC)) // timedelta(microseconds=1)


def _with_clock(cells: Cells) -> pa.Array:
    if "clock" not in cells:
        return cells["time"]
    days = pc.replace_substring_regex(cells["time"].cast(pa.string()), r"[ T]00:00[:.0]*Z?$", "")
    return pc.binary_join_element_wise(days, cells["clock"].fill_null(""), " ")


def _without_needless(rows: pa.Table, dropped: Counter[Skip]) -> pa.Table:
    """Drop comments outside the period at once, unless others may find their thread by them."""
    if not {"opens", "post"} <= set(rows.column_names):
        return rows
    if "parent" in rows.column_names and rows["post"].null_count:
        return rows
    outside = pc.and_not(pc.equal(rows["skip"], REASONS.index(Skip.OUTSIDE)), rows["opens"])
    dropped[Skip.OUTSIDE] += pc.sum(outside).as_py()
    return rows.filter(pc.invert(outside))


def _with_openings(rows: pa.Table) -> pa.Table:
    """Where most threads have a first row with the thread's own id, those rows open them."""
    if "opens" in rows.column_names or not {"id", "post"} <= set(rows.column_names):
        return rows
    # The first rows spare a large table the work on all of them.
    if _opened(rows.slice(0, 10_000)) is None:
        return rows
    return _opened(rows) or rows


def _opened(rows: pa.Table) -> pa.Table | None:
    threads = tidied(rows["post"])
    opens = pc.equal(tidied(rows["id"]), threads).fill_null(False)
    if "parent" in rows.column_names:
        alone = pc.and_(threads.is_null(), rows["parent"].is_null())
        threads = pc.if_else(alone, rows["id"], threads)
        opens = pc.and_(pc.or_(opens, alone), rows["parent"].is_null())
    elif threads.null_count:  # posts and comments in one table, where only comments name a post
        alone = pc.and_(threads.is_null(), rows["id"].is_valid())
        named = pc.is_in(tidied(rows["id"]), value_set=threads.drop_null().unique())
        if pc.any(pc.and_(alone, named)).as_py():
            threads, opens = pc.if_else(alone, tidied(rows["id"]), threads), alone
    if 2 * (pc.sum(opens).as_py() or 0) <= pc.count_distinct(threads).as_py():
        return None
    return rows.drop_columns("post").append_column("post", threads).append_column("opens", opens)
