"""One table's rows in the shape that all formats share. Text is scored here and goes no further."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from emograph.arrays import Bools, Floats, Ints
from emograph.errors import ConfigError
from emograph.logs import limits
from emograph.logs.emotion import EmotionReader, number_in, vader
from emograph.logs.layouts.layout import Layout
from emograph.logs.log import LogFile, Skip
from emograph.logs.markup import own_words
from emograph.logs.names import tidied
from emograph.logs.options import EMOTIONS, NONE, VADER, LogOptions, Scorer
from emograph.logs.table import Cells, Table, plain
from emograph.logs.times import NO_TIME, TimeReader

# A row's `skip` is the index of its reason, and `KEPT` lies beyond them so that the least one wins.
REASONS = list(Skip)
KEPT = len(REASONS)
_CARRIED = ("user", "post", "id", "parent", "opens", "hidden", "bot")
_SHOWN = ("user", "post", "time", "clock", "id", "parent", "kind")


@dataclass(frozen=True)
class Part:
    """One table, read.

    Attributes:
        rows: ``user``, ``time`` and ``skip``, and whichever the table has of ``post``, ``id``,
            ``parent``, ``opens``, ``valence``, ``arousal``, ``hidden`` and ``bot``.
        dropped: Skipped rows that are not among them, by reason.
    """

    file: LogFile
    layout: Layout
    rows: pa.Table
    dropped: Counter[Skip]


def mark(skip: Ints, rows: Bools, reason: Skip) -> None:
    """Skip these rows, unless an earlier reason already applies."""
    skip[rows & (skip > REASONS.index(reason))] = REASONS.index(reason)


def flags(cells: pa.Array | pa.ChunkedArray) -> Bools:
    return np.asarray(cells.fill_null(False).to_numpy(zero_copy_only=False))


class PartReader:
    def __init__(self, table: Table, layout: Layout, options: LogOptions) -> None:
        self.table, self.layout, self.options = table, layout, options
        self.times = TimeReader(table.name, options, self._time_cells)
        self.scorers: dict[str, Scorer] = {}
        self.origins: dict[str, str] = {}
        self.emotions: dict[str, EmotionReader] = {}
        for emotion in EMOTIONS:
            self._plan(emotion)
        self.unreadable_time: str | None = None

    def _plan(self, emotion: str) -> None:
        choice, columns = getattr(self.options, emotion), self.layout.columns
        scale = getattr(self.options, f"{emotion}_scale")
        if emotion in columns:
            self.origins[emotion] = columns[emotion]
            origin = f"column {columns[emotion]!r} of {self.table.name}"
        elif callable(choice):
            self.scorers[emotion] = choice
            origin = f"function {getattr(choice, '__name__', 'for ' + emotion)}"
            self.origins[emotion] = f"{origin} on the text"
        elif emotion == "valence" and choice in (None, VADER) and "text" in columns:
            self.scorers[emotion], origin, scale = vader, "VADER", None
            self.origins[emotion] = "VADER on the text"
        else:
            return
        if choice != NONE:
            self.emotions[emotion] = EmotionReader(emotion, origin, scale)

    def read(self, report: Callable[[int], None]) -> Part:
        """Read all rows. `report` hears how many are done."""
        pieces, done = [], 0
        dropped: Counter[Skip] = Counter()
        columns = self.layout.columns
        for batch in self.table.read(list(dict.fromkeys(columns.values()))):
            dropped[Skip.BROKEN] += batch.broken
            cells = {role: batch.cells[column] for role, column in columns.items()}
            if len(cells["time"]):
                rows = self._rows(cells, partial(_report_from, report, done))
                pieces.append(_without_needless(rows, dropped))
            done += len(cells["time"]) + batch.broken
            report(done)
        empty = {"user": pa.string(), "time": pa.int64(), "skip": pa.int8()}
        rows = pa.concat_tables(pieces) if pieces else pa.schema(empty).empty_table()
        self._judge(rows, done - dropped[Skip.BROKEN])
        file = LogFile(self.table.name, self.layout.format, done, self._shown())
        return Part(file, self.layout, _with_openings(rows), dropped)

    def _rows(self, cells: Cells, tick: Callable[[int], None]) -> pa.Table:
        for role, column in cells.items():
            if role != "time" and not pa.types.is_string(column.type):
                cells[role] = column.cast(pa.timestamp(column.type.unit)).cast(pa.string())
            elif column.nbytes > limits.CELL_BYTES and _longest(column) > limits.CELL_BYTES:
                raise limits.cell_too_long(self.table.name)
        times = self.times.read(_with_clock(cells))
        if not (self.layout.exact or self.options.time_unit):
            times[times == 0] = NO_TIME  # what databases write for "never"
        skip = np.full(len(times), KEPT, np.int8)
        self._mark_untimed(skip, times == NO_TIME, cells)
        if self.options.since:
            mark(skip, times < _microseconds(self.options.since), Skip.OUTSIDE)
        if self.options.until:
            mark(skip, times >= _microseconds(self.options.until), Skip.OUTSIDE)
        cells |= self.layout.adapt(cells)
        for reason in REASONS:
            if reason in cells:
                mark(skip, flags(cells[reason]), reason)
        carried = {role: cells[role] for role in _CARRIED if role in cells}
        emotions = self._emotions(cells, skip == KEPT, tick)
        return pa.table({**carried, **emotions, "time": times, "skip": skip})

    def _mark_untimed(self, skip: Ints, untimed: Bools, cells: Cells) -> None:
        rows = np.flatnonzero(untimed)
        if not len(rows):
            return
        mark(skip, untimed, Skip.NO_TIME)
        empty = np.all([flags(_blank(each.take(rows))) for each in cells.values()], axis=0)
        skip[rows[empty]] = REASONS.index(Skip.EMPTY)
        header = plain(self.layout.columns["time"])
        spellings = cells["time"].take(rows).cast(pa.string()).to_pylist()
        for row, cell in zip(rows, spellings, strict=True):
            if cell and self.table.has_header and plain(cell[:100]) == header:
                skip[row] = REASONS.index(Skip.HEADER)
            elif cell and cell.strip():
                self.unreadable_time = self.unreadable_time or cell[:60]

    def _emotions(
        self, cells: Cells, kept: Bools, tick: Callable[[int], None]
    ) -> dict[str, Floats]:
        wanted = pa.array(kept)
        texts = []
        if self.scorers:
            wanted = pc.and_(wanted, cells["user"].is_valid())
            texts = [own_words(text or "") for text in cells["text"].filter(wanted).to_pylist()]
        values = {emotion: np.full(len(kept), np.nan) for emotion in self.emotions}
        for emotion, reader in self.emotions.items():
            if scorer := self.scorers.get(emotion):
                values[emotion][flags(wanted)] = reader.from_texts(texts, scorer, tick)
            else:
                values[emotion][kept] = reader.from_cells(cells[emotion].filter(pa.array(kept)))
        return values

    def _judge(self, rows: pa.Table, whole_rows: int) -> None:
        untimed = np.count_nonzero(rows["skip"].to_numpy() == REASONS.index(Skip.NO_TIME))
        if self.unreadable_time and untimed > whole_rows / 2:
            remedy = "Name another column with --time, or write them as in 2024-01-31 18:30."
            if number_in(self.unreadable_time) is not None:
                remedy = "Say what they count with --time-unit, or name another column with --time."
            elif self.options.date_order:
                remedy = f"Check --date-order. {remedy}"
            elif self.unreadable_time[-1].isalpha():
                remedy += " If that ends in a zone, name the zone with --timezone."
            raise ConfigError(
                f"Most times in column {self.layout.columns['time']!r} of {self.table.name} "
                f"cannot be read, such as {self.unreadable_time!r}. {remedy}"
            )
        for emotion, reader in self.emotions.items():
            if emotion in rows.column_names:
                stated = self.layout.exact or emotion in self.scorers or emotion != "valence"
                reader.finish(rows[emotion].to_numpy(), scale_in_doubt=not stated)

    def _time_cells(self) -> Iterator[pa.Array]:
        column = self.layout.columns["time"]
        return (batch.cells[column] for batch in self.table.read([column]))

    def _shown(self) -> dict[str, str]:
        roles = (*_SHOWN, "text") if self.scorers else _SHOWN
        columns = {role: self.layout.columns.get(role) for role in roles}
        present = {role: name for role, name in columns.items() if name in self.table.sample}
        origins = {emotion: self.origins[emotion] for emotion in self.emotions}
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
    if "opens" not in rows.column_names or "parent" in rows.column_names:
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
    if 2 * (pc.sum(opens).as_py() or 0) <= pc.count_distinct(threads).as_py():
        return None
    return rows.drop_columns("post").append_column("post", threads).append_column("opens", opens)
