"""The origin and the length of a forecast, as users write them."""

from datetime import date, timedelta
from typing import TypeAlias
from zoneinfo import ZoneInfo

import pandas as pd

from emograph.durations import STEPS_PER_DAY, to_steps
from emograph.errors import ConfigError
from emograph.history import History
from emograph.logs.options import LogOptions
from emograph.twin.past import DAY, has_only_dates

Duration: TypeAlias = str | timedelta
Moment: TypeAlias = str | date
_LONGEST_DAYS = 731


def horizon_days(horizon: Duration) -> float:
    """The length of a forecast in days. A bare number is refused, as it could mean days or steps.

    >>> horizon_days("4w"), horizon_days(timedelta(hours=12))
    (28.0, 0.5)
    """
    if isinstance(horizon, timedelta):
        days = horizon / DAY
    elif not any(map(str.isalpha, str(horizon))):
        raise ConfigError(f"The period {horizon!r} needs a unit, as in --for 7d or --for 4w.")
    else:
        days = to_steps(horizon) / STEPS_PER_DAY
    if not 1 / 24 <= days <= _LONGEST_DAYS:
        raise ConfigError(f"--for must be from an hour to two years, and {horizon} is not.")
    return float(days)


def parse_moment(moment: Moment, zone: str = "UTC") -> pd.Timestamp:
    """An ISO date or time, in UTC. One that states no zone is in `zone`."""
    text = moment.isoformat() if isinstance(moment, date) else str(moment).strip()
    zone = LogOptions.checked({"timezone": zone}).timezone
    try:
        if not text[:4].isdigit():
            raise ValueError
        parsed = pd.to_datetime(text, format="ISO8601")
        if parsed.tzinfo is None:
            parsed = parsed.tz_localize(ZoneInfo(zone), ambiguous=True, nonexistent="shift_forward")
        return parsed.tz_convert("UTC").as_unit("us")
    except ValueError:
        raise ConfigError(f"{moment!r} is no date. Write it as in 2006-03-01T18:30.") from None


def cut_at(history: History, origin: pd.Timestamp | None) -> tuple[History, pd.Timestamp]:
    """The real history up to the origin, which by default is its last action.

    In a log of dates without times, an action counts as lasting to the end of its day.
    """
    history = history.observed()
    first, last = history.actions["at"].iloc[[0, -1]]
    if origin is not None and origin < first:
        raise ConfigError(f"--from lies before the log, which begins on {first:%Y-%m-%d %H:%M}.")
    past = history if origin is None else history.until(origin)
    if not has_only_dates(past):
        return past, last if origin is None else origin
    if origin is None:
        return past, last + DAY
    return past.until(origin - DAY), origin
