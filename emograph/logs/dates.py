"""What is left of a written time once its clock is taken out: the day, am or pm, and the zone."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cache
from itertools import product

from emograph.logs.options import DateOrder
from emograph.logs.table import plain

# Languages in which no name of a month is another month's elsewhere, as Croatian's would be.
_LANGUAGES = ("en", "de", "de_AT", "fr", "es", "it", "pt", "nl", "pl", "ru", "sv", "da", "nb", "tr")
# Only abbreviations with one meaning: CST, IST and BST each stand for several zones.
_ZONE_HOURS = {
    **dict.fromkeys(("z", "ut", "utc", "gmt", "wet"), 0),
    **{"est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
    **{"cet": 1, "cest": 2, "mez": 1, "mesz": 2, "eet": 2, "eest": 3, "msk": 3},
    **{"jst": 9, "kst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
}
_AFTER_CLOCK = re.compile(
    r"\s*(?:(?P<half>[ap])\.? ?m\b\.?|uhr\b|h\b)?\s*"
    rf"(?:(?P<zone>{'|'.join(_ZONE_HOURS)})\b)?\s*"
    r"(?:(?P<sign>[-+−])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?(?![\d/.-]))?\s*"
    r"(?:(?P<note>\(.*\)|\[.*\])|(?:utc|gmt)\b)?(?P<rest>.*)",
    re.S,
)
_HALVES = {"a": ("上午", "午前", "오전"), "p": ("下午", "午後", "오후")}
_FILLERS = {"st", "nd", "rd", "th", "on", "of", "de", "am"}
_FIRST_YEAR, _LAST_YEAR = 1900, 2200


@dataclass(frozen=True)
class Day:
    """One spelling of a day.

    Attributes:
        readings: The date under each order in which the spelling is one; under None if the
            spelling leaves no doubt.
        half: ``a`` or ``p`` beside a twelve-hour clock.
        offset: Seconds ahead of UTC, if the zone is stated.
    """

    readings: dict[DateOrder | None, date]
    half: str | None = None
    offset: int | None = None


@cache
def _months() -> dict[str, int]:
    """Each month's names in the Unicode CLDR, and each beginning of a name that fits one month."""
    from babel.dates import get_month_names

    found: defaultdict[str, set[int]] = defaultdict(set)
    for language, width in product(_LANGUAGES, ("wide", "abbreviated")):
        for number, spelled in get_month_names(width, "format", language).items():  # type: ignore[arg-type]
            name = plain(spelled)
            for length in range(3, len(name) + 1):
                found[name[:length]].add(number)
    return {"mrz": 3} | {name: min(months) for name, months in found.items() if len(months) == 1}


def _month(word: str) -> int | None:
    return _months().get(word) if len(word) >= 3 else None


def read_day(before: str, after: str, zone_is_given: bool = False) -> Day:
    """Read the lower-case text around a clock. Without a clock, all of it is `before`.

    >>> read_day("tue, 5 march 2019 ", " pm +0100")
    Day(readings={None: datetime.date(2019, 3, 5)}, half='p', offset=3600)
    >>> list(read_day("01/02/2019", "").readings), list(read_day("13/02/2019", "").readings)
    (['dmy', 'mdy'], ['dmy'])
    """
    found = _AFTER_CLOCK.fullmatch(after)
    assert found
    # An unknown word after the clock may well be a zone, and ignoring it would shift the time.
    unknown = {word for word in _words(found["rest"]) if not _month(word)} - _FILLERS
    offset = _ZONE_HOURS[found["zone"]] * 3600 if found["zone"] else None
    if found["sign"]:
        seconds = int(found["hours"]) * 3600 + int(found["minutes"] or 0) * 60
        offset = seconds if found["sign"] == "+" else -seconds
    if (unknown or found["note"]) and offset is None and not zone_is_given:
        return Day({})
    marked = (half for half, marks in _HALVES.items() if any(mark in before for mark in marks))
    return Day(_readings(f"{before} {found['rest']}"), found["half"] or next(marked, None), offset)


def _words(text: str) -> list[str]:
    return [plain(word) for word in re.findall(r"[^\W\d_]+", text)]


def _readings(text: str) -> dict[DateOrder | None, date]:
    numbers = re.findall(r"[0-9]+", text)
    # The last, because a weekday comes first and "mar" is also Tuesday.
    months = [str(month) for month in map(_month, _words(text)) if month][-1:]
    spellings: dict[DateOrder | None, list[str]] = {}
    if months and len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        spellings[None] = [year, months[0], day]
    elif len(numbers) == 1 and len(numbers[0]) == 8:
        spellings[None] = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    elif len(numbers) == 3 and len(numbers[0]) == 4:
        spellings[None] = numbers
    elif len(numbers) == 3:
        first, second, third = numbers
        spellings = {"dmy": [third, second, first], "mdy": [third, first, second]}
        if len(third) < 4:
            spellings["ymd"] = numbers
    readings = {order: _date(*parts) for order, parts in spellings.items()}
    return {order: day for order, day in readings.items() if day}


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or max(len(month), len(day)) > 2:
        return None
    full_year = int(year) if len(year) == 4 else 1970 + (int(year) - 70) % 100
    with suppress(ValueError):
        if _FIRST_YEAR <= full_year <= _LAST_YEAR:
            return date(full_year, int(month), int(day))
    return None


def usual_orders(spelling: str) -> set[DateOrder]:
    """The orders in which people write a date with this punctuation."""
    if re.search(r"\d\. ?\d+\. ?\d", spelling):
        return {"dmy"}
    return {"dmy", "mdy"} if "/" in spelling else {"dmy", "mdy", "ymd"}
