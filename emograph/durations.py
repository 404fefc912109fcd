"""The model's clock: steps of five minutes, and durations such as ``36h`` or ``2w``."""

import re
from datetime import timedelta
from fractions import Fraction

from emograph.errors import ConfigError

STEP = timedelta(minutes=5)
STEPS_PER_HOUR = 12
STEPS_PER_DAY = 24 * STEPS_PER_HOUR
STEPS_PER_WEEK = 7 * STEPS_PER_DAY
LAST_STEP = 100_000_000  # 950 years; sums of steps must fit 32-bit integers

_UNITS = {
    name: steps
    for names, steps in [
        (("", "step", "steps"), Fraction(1)),
        (("min", "minute", "minutes"), Fraction(1, 5)),
        (("h", "hour", "hours"), Fraction(STEPS_PER_HOUR)),
        (("d", "day", "days"), Fraction(STEPS_PER_DAY)),
        (("w", "week", "weeks"), Fraction(STEPS_PER_WEEK)),
    ]
    for name in names
}
_DURATION = re.compile(r"([0-9]{1,12}(?:\.[0-9]{1,12})?)\s*([a-z]*)")


def to_steps(duration: int | str) -> int:
    """The number of steps in a duration. A bare number counts steps.

    >>> to_steps("36h"), to_steps("2w"), to_steps(12)
    (432, 4032, 12)
    """
    match = _DURATION.fullmatch(str(duration).strip().lower())
    if match is None or match[2] not in _UNITS:
        raise ConfigError(
            f"{duration!r} is not a duration. Write a number of steps, or a number with one of "
            "the units min, h, d and w, such as 36h or 2w."
        )
    steps = Fraction(match[1]) * _UNITS[match[2]]
    if steps.denominator != 1:
        raise ConfigError(f"{duration!r} is not a whole number of five-minute steps.")
    if steps > LAST_STEP:
        raise ConfigError(f"{duration!r} is longer than the limit of {LAST_STEP:,} steps.")
    return int(steps)


def describe_steps(steps: int) -> str:
    """A number of steps in the largest unit that holds it exactly; `to_steps` reads it back.

    >>> describe_steps(432), describe_steps(576), describe_steps(7)
    ('36h', '2d', '35min')
    """
    for unit in "wdh":
        if steps and steps % _UNITS[unit] == 0:
            return f"{steps // _UNITS[unit]}{unit}"
    return f"{5 * steps}min"
