"""Which column holds the time at which a row was written."""

import re

import numpy as np

from emograph.arrays import Ints
from emograph.errors import EmographError
from emograph.logs.emotion import number_in
from emograph.logs.layouts.guess import Guess
from emograph.logs.options import LogOptions
from emograph.logs.table import plain, text_array
from emograph.logs.times import NO_TIME, TimeReader
from emograph.logs.vocabulary import match

_OTHER_MOMENT = re.compile(
    "updat|edit|modif|last|retriev|scrap|crawl|delet|clos|join|regist|birth|user|author|account|id$"
)
_ZONE = re.compile(r":\d\d(\.\d+)? ?(z|utc|gmt|[-+]\d\d(:?\d\d)?)\b", re.I)
_MINUTE, _DAY = 60 * 10**6, 86_400 * 10**6


def guess_time(guess: Guess) -> None:
    if "time" not in guess.columns:
        guess.settle("time", _best_of_equals(guess, _candidates(guess)))
    if "time" not in guess.columns:
        raise guess.missing("time")
    guess.fill_gaps("time", (name for name in guess.all_named("time") if not guess.is_clock(name)))
    guess_clock(guess)


def guess_clock(guess: Guess) -> None:
    """Spreadsheets often keep the day and the time of day in two columns."""
    clocks = [name for name in guess.free() if guess.is_clock(name)]
    if guess.table.has_header:
        clocks = [name for name in clocks if re.search("time|zeit|heure|ora|hour", plain(name))]
    has_clock = re.compile(r"^\d{9}|:(?!00(:00(\.0+)?)?$)(?<!:00:)").search
    if len(clocks) == 1 and not guess.share(guess.columns["time"], has_clock):
        guess.columns["clock"] = clocks[0]


def _candidates(guess: Guess) -> list[str]:
    def is_own(name: str) -> bool:
        return guess.is_time(name) and not _goes_with_the_author(guess, name)

    def is_unnamed_time(name: str) -> bool:
        has_role = any(match(role, name) for role in ("user", "post", "text"))
        if has_role or _OTHER_MOMENT.search(plain(name)):
            return False
        return not guess.share(name, lambda cell: len(cell) < 8) and is_own(name)

    found = (
        guess.named("time", is_own)
        or list(filter(is_unnamed_time, guess.free()))
        or guess.named("time", guess.is_time)
        # Failing that, a well-named column, so that the message can show what is in it.
        or guess.named("time", lambda name: not guess.is_clock(name))[:1]
    )
    for better in (
        lambda name: guess.share(name, lambda cell: ":" in cell or number_in(cell)) > 0.5,
        lambda name: re.search("utc|gmt", plain(name)),
    ):
        kept = list(filter(better, found)) or found
        found = kept + [name for name in found if not any(guess.pairs(name, each) for each in kept)]
    return found


def _goes_with_the_author(guess: Guess, column: str) -> bool:
    """As the day on which an account was made does."""
    authors = guess.named("user")[:1]
    pairs = guess.pairs(authors[0], column) if authors else []
    repeats = len(pairs) - len(dict(pairs))
    return (
        repeats >= 5 and len(set(dict(pairs).values())) > 1 and guess.determines(authors[0], column)
    )


def _best_of_equals(guess: Guess, candidates: list[str]) -> list[str]:
    """Of columns that give the same moments, keep one that has a zone, and the finest."""
    if len(candidates) < 2:
        return candidates
    readings = {name: _readings(guess.table.sample[name]) for name in candidates}

    def merit(name: str) -> tuple[bool, ...]:
        times = readings[name][0][readings[name][0] != NO_TIME]
        has_clock, has_seconds = (bool(np.any(times % unit)) for unit in (_DAY, _MINUTE))
        return has_clock, _is_absolute(guess, name), guess.is_full(name), has_seconds

    kept: list[str] = []
    for name in sorted(candidates, key=merit, reverse=True):
        is_local = not _is_absolute(guess, name)
        repeats = (
            _same_moments(readings[other][0], times, is_local and _is_absolute(guess, other))
            for other in kept
            for times in readings[name]
        )
        if not any(repeats):
            kept.append(name)
    return sorted(kept)


def _is_absolute(guess: Guess, column: str) -> bool:
    return (
        guess.share(column, lambda cell: _ZONE.search(cell) or (number_in(cell) or 0) > 1e8) > 0.5
    )


def _readings(cells: list[str]) -> list[Ints]:
    """With the day first, and with the month first."""
    texts = text_array(cells)
    try:
        return [
            TimeReader("", LogOptions.checked({"date_order": order}), list).read(texts)
            for order in ("dmy", "mdy")
        ]
    except EmographError:
        return [np.full(len(cells), NO_TIME)]


def _same_moments(better: Ints, other: Ints, in_any_zone: bool) -> bool:
    both = (better != NO_TIME) & (other != NO_TIME)
    apart = np.abs(better[both] - other[both])
    if not np.any(other[both] % _DAY):  # days alone
        return bool(both.any() and np.all(apart < 2 * _DAY))
    if in_any_zone and np.all(apart <= 0.6 * _DAY):
        apart = np.minimum(apart % (15 * _MINUTE), -apart % (15 * _MINUTE))
    return bool(np.all(apart < _MINUTE))
