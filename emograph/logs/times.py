"""A column of times, however spelled, as microseconds since 1970 in UTC."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from emograph.arrays import Bools, Ints
from emograph.errors import FileError
from emograph.logs.dates import Day, read_day, usual_orders
from emograph.logs.options import DateOrder, LogOptions
from emograph.logs.table import DoubtError, text_array
from emograph.progress import warn

NO_TIME = np.iinfo(np.int64).min
_SECOND, _DAY = 10**6, 86_400 * 10**6
_UNITS = {"ms": 1000, "s": _SECOND, "min": 60 * _SECOND, "h": 3600 * _SECOND, "d": _DAY}
_EARLIEST, _LATEST = -25_567 * _DAY, 84_371 * _DAY  # the years 1900 to 2200
_EPOCH_SECONDS = (10**8, 4_102_444_800)  # 1973 to 2100, so that the units cannot be confused
_SERIALS, _SERIAL_OF_1970 = (29_221, 58_441), 25_569  # spreadsheets' days, 1980 to 2060
_NUMBER = r"^\d+([.,]\d*)?(e\+?\d+)?$"
_CALENDAR_DIGITS = r"^((?:19|20)\d\d)([01]\d)([0-3]\d)"
_CLOCK = (
    r"(?s)^(?P<before>.*?)(?P<hour>\d{1,2}):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,:](?P<fraction>\d{1,6})\d*)?)?(?P<after>.*)$"
)
_RESPELLINGS = {
    _CALENDAR_DIGITS + r"[t _]?([0-2]\d)([0-5]\d)([0-5]\d)(\D|$)": r"\1-\2-\3 \4:\5:\6\7",
    _CALENDAR_DIGITS + r"[t _]?([0-2]\d)([0-5]\d)(\D|$)": r"\1-\2-\3 \4:\5\6",
    _CALENDAR_DIGITS + r"(\.0+)?$": r"\1-\2-\3",
    r"(\d,? .*?\d{1,2})\.(\d\d)\.(\d\d)$": r"\1:\2:\3",
    r"(\d,? .*?\d{1,2})(?:\.| ?h ?)(\d\d)$": r"\1:\2",
    r"(\d,? .*?\d{1,2}) ?([ap]m)$": r"\1:00 \2",
    r"^(\d{1,3})[,. ](\d{3})[,. ](\d{3})(?:[,. ](\d{3}))?(?:[,. ](\d{3}))?$": r"\1\2\3\4\5",
}


@dataclass
class TimeReader:
    """Reads one file's times, batch by batch.

    Attributes:
        name: What to call the file in messages.
        column: Reads the whole column again, should the order of day and month need settling.
        is_chat: The rows follow one another in time, and closely, which may settle that order.
        order: That order, once the dates have settled it.
    """

    name: str
    options: LogOptions
    column: Callable[[], Iterable[pa.Array]]
    is_chat: bool = False
    order: DateOrder | None = field(default=None, init=False)

    def read(self, cells: pa.Array) -> Ints:
        """Each cell's time, or `NO_TIME`."""
        typed = cells if pa.types.is_timestamp(cells.type) else _cast(cells)
        if typed is None:
            times = self._mixed(_respelled(cells))
        elif pa.types.is_timestamp(typed.type):
            in_microseconds = typed.cast(pa.timestamp("us", typed.type.tz), safe=False)
            times = in_microseconds.cast(pa.int64()).fill_null(NO_TIME).to_numpy()
            times = times if typed.type.tz else self._localised(times)
        else:
            times = self._counted(typed.fill_null(-1).to_numpy())
        return np.where((times >= _EARLIEST) & (times < _LATEST), times, NO_TIME)

    def _mixed(self, cells: pa.Array) -> Ints:
        numeric = pc.match_substring_regex(cells, _NUMBER)
        is_number = numeric.to_numpy(zero_copy_only=False)
        times = np.empty(len(cells), np.int64)
        if is_number.any():
            numbers = pc.replace_substring(cells.filter(numeric), ",", ".")
            if pc.all(pc.match_substring_regex(numbers, r"^\d(\.\d{1,5})?e\+(09|12)$")).as_py():
                raise FileError(
                    f"A spreadsheet has rounded the times in {self.name}, as in {numbers[0]}. "
                    "Use the original export, or format the column as a number before saving."
                )
            times[is_number] = self._counted(numbers.cast(pa.float64()).to_numpy())
        if not is_number.all():
            times[~is_number] = self._written(cells.filter(pc.invert(numeric)))
        return times

    def _counted(self, numbers: np.ndarray) -> Ints:
        times = np.full(len(numbers), NO_TIME)
        if self.options.time_unit:
            unit = _UNITS[self.options.time_unit]
            fits = (numbers >= 0) & (numbers < _LATEST / unit)
            times[fits] = _scaled(numbers[fits], unit)
            return times
        for per_second in (1, 10**3, 10**6, 10**9):
            low, high = (end * per_second for end in _EPOCH_SECONDS)
            fits = (numbers >= low) & (numbers < high)
            if per_second > _SECOND:
                times[fits] = numbers[fits] // 1000
            else:
                times[fits] = _scaled(numbers[fits], _SECOND // per_second)
            if fits.all():
                return times
        serial = (numbers >= _SERIALS[0]) & (numbers < _SERIALS[1])
        # Beside other small numbers they are no dates, but count from the log's beginning.
        if serial.sum() > 0.9 * np.sum((numbers > 0) & (numbers < _EPOCH_SECONDS[0])):
            times[serial] = self._localised(_from_serials(numbers[serial]))
        return times

    def _written(self, cells: pa.Array) -> Ints:
        parts = pc.extract_regex(cells, _CLOCK)
        hour, minute, second = (_digits(parts, name) for name in ("hour", "minute", "second"))
        fraction = _digits(parts, "fraction", width=6)
        around = _around_clock(cells, parts).dictionary_encode()
        spellings, which = around.dictionary.to_pylist(), around.indices.to_numpy()
        days = [self._day(spelling) for spelling in spellings]
        dates = [self._date(spelling, day) for spelling, day in zip(spellings, days, strict=True)]
        epoch_day = np.array([(each - date(1970, 1, 1)).days if each else 0 for each in dates])
        half = np.array([{None: -1, "a": 0, "p": 12}[day.half] for day in days])[which]
        offset = np.array([day.offset or 0 for day in days])[which]
        valid = np.array([each is not None for each in dates])[which]
        valid &= (hour <= 24) & (minute < 60) & (second <= 60)
        hour = np.where((half < 0) | (hour > 12), hour, hour % 12 + half)
        seconds = hour * 3600 + minute * 60 + second - offset
        times = np.where(valid, epoch_day[which] * _DAY + seconds * _SECOND + fraction, NO_TIME)
        local = np.array([day.offset is None for day in days])[which]
        times[local] = self._localised(times[local])
        return times

    def _day(self, spelling: str) -> Day:
        before, _, after = spelling.partition("\0")
        return read_day(before, after, "timezone" in self.options.model_fields_set)

    def _date(self, spelling: str, day: Day) -> date | None:
        if not day.readings or None in day.readings:
            return day.readings.get(None)
        if self.options.date_order:
            return day.readings.get(self.options.date_order)
        self.order = self.order or self._settle_order()
        if self.order not in day.readings and not usual_orders(spelling).isdisjoint(day.readings):
            raise self._unclear_order("mixes orders of day and month", spelling)
        return day.readings.get(self.order)

    def _settle_order(self) -> DateOrder:
        """The one order in which all of the column's dates are dates."""
        orders: set[DateOrder] = {"dmy", "mdy", "ymd"}
        doubtful: dict[str, Day] = {}
        for spelling in self._spellings():
            day = self._day(spelling)
            possible = {order for order in day.readings if order}
            if possible:
                orders &= (possible & usual_orders(spelling)) or possible
                doubtful[spelling] = day
            if not orders:
                raise self._unclear_order("mixes orders of day and month", spelling)
            if len(orders) == 1:
                return orders.pop()
        for spelling, day in doubtful.items():
            if len({day.readings[order] for order in orders}) > 1:
                if self.is_chat and (likely := self._closest_order(orders, [*doubtful.values()])):
                    return likely
                raise self._unclear_order("does not show whether day or month is first", spelling)
        return min(orders)

    def _closest_order(self, orders: set[DateOrder], days: list[Day]) -> DateOrder | None:
        """The order in which the days never go back and lie closest together, if it stands out."""
        spans = {}
        for order in orders:
            dates = [day.readings[order] for day in days]
            if dates == sorted(dates):
                spans[order] = (dates[-1] - dates[0]).days
        if not spans:
            return None
        best, *others = sorted(spans, key=spans.__getitem__)
        if others and spans[others[0]] <= 5 * spans[best]:
            return None
        if others:
            warn(
                f"{self.name} does not show whether day or month is first. It was read as {best}, "
                "which puts its messages closest together. If that is wrong, add --date-order."
            )
        return best

    def _spellings(self) -> Iterator[str]:
        for cells in map(_respelled, self.column()):
            yield from _around_clock(cells, pc.extract_regex(cells, _CLOCK)).unique().to_pylist()

    def _unclear_order(self, fault: str, spelling: str) -> DoubtError:
        example = spelling.replace("\0", "").strip()
        return DoubtError(
            f"{self.name} {fault}, as in {example!r}. Add --date-order dmy if the day is first, "
            "mdy if the month is, or ymd if the year is.",
            date_order=("dmy", "mdy", "ymd"),
        )

    def _localised(self, times: Ints) -> Ints:
        if self.options.timezone == "UTC":
            return times
        clocks = np.where((times >= _EARLIEST) & (times < _LATEST), times, NO_TIME)
        # The hour that occurs twice in autumn is taken as its first occurrence.
        zoned = pd.DatetimeIndex(clocks.view("M8[us]")).tz_localize(
            self.options.timezone, ambiguous=np.ones(len(times), bool), nonexistent="shift_forward"
        )
        return zoned.tz_convert(None).to_numpy("M8[us]").view(np.int64)


def look_like_times(cells: Sequence[str]) -> Bools:
    """Which cells would be times, under some order of day and month.

    >>> look_like_times(["1084585996", "5/31/2019 7:05 PM", "538", "al"]).tolist()
    [True, True, False, False]
    """
    short = text_array(
        [cell if len(cell) < 80 and sum(map(str.isdigit, cell)) >= 3 else "" for cell in cells]
    )
    if short.null_count == len(short):
        return np.zeros(len(short), bool)
    # Without exponents, so that times which a spreadsheet rounded are found and then refused.
    short = pc.replace_substring_regex(short, r"^\d[.,]\d*[eE]\+(09|12)$", "2000-01-01")
    orders: tuple[DateOrder, ...] = ("dmy", "mdy")
    readers = (
        TimeReader("", LogOptions(date_order=order, timezone="UTC"), list) for order in orders
    )
    return np.asarray(np.any([reader.read(short) != NO_TIME for reader in readers], axis=0))


def _cast(cells: pa.Array) -> pa.Array | None:
    """The cells as whole numbers or ISO times, if they are all alike. This is the fast way."""
    first = cells[:50].drop_null()
    if pc.any(pc.match_substring_regex(first, _CALENDAR_DIGITS + r"(\d{4}|\d{6})?$")).as_py():
        return None
    for kind in (pa.int64(), pa.timestamp("us"), pa.timestamp("us", "UTC")):
        with suppress(pa.ArrowInvalid):
            first.cast(kind)  # a cast that fails is slow, so try a few first
            return cells.cast(kind)
    return None


def _respelled(cells: pa.Array) -> pa.Array:
    """In lower case and plain signs, with colons in every clock."""
    cells = cells.fill_null("")
    if not pc.all(pc.string_is_ascii(cells)).as_py():
        cells = pc.utf8_normalize(cells, "NFKC")
    cells = pc.utf8_trim(pc.utf8_lower(cells), " \t\r\n'")
    lacks_clock = pc.invert(pc.match_substring(cells, ":"))
    others = cells.filter(lacks_clock)
    for pattern, replacement in _RESPELLINGS.items():
        others = pc.replace_substring_regex(others, pattern, replacement)
    return pc.replace_with_mask(cells, lacks_clock, others)


def _around_clock(cells: pa.Array, parts: pa.Array) -> pa.Array:
    before, after = pc.struct_field(parts, "before"), pc.struct_field(parts, "after")
    return pc.coalesce(pc.binary_join_element_wise(before, after, "\0"), cells)


def _digits(parts: pa.Array, name: str, width: int = 1) -> Ints:
    digits = pc.utf8_rpad(pc.struct_field(parts, name).fill_null(""), width, "0")
    return np.asarray(digits.cast(pa.int64()))


def _scaled(numbers: np.ndarray, unit: int) -> Ints:
    scaled = numbers * unit
    return np.asarray(scaled if numbers.dtype.kind == "i" else np.rint(scaled), np.int64)


def _from_serials(days: np.ndarray) -> Ints:
    """To the millisecond if the serials have digits enough for that, else to the second."""
    milliseconds = (days - _SERIAL_OF_1970) * 86_400_000.0
    if np.abs(milliseconds - np.rint(milliseconds)).max() < 0.01:
        return _scaled(milliseconds, 1) * 1000
    return _scaled(milliseconds / 1000, 1) * _SECOND
