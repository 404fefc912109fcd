"""Numbers as they read in a sentence."""

from emograph.durations import STEPS_PER_DAY, STEPS_PER_HOUR

TOO_LITTLE = "too little data"
_UNITS = {"year": 365.25 * STEPS_PER_DAY, "day": STEPS_PER_DAY, "hour": STEPS_PER_HOUR}
_LONGEST_NAME = 60


def counted(number: float, one: str, many: str = "") -> str:
    """A number with its noun.

    >>> counted(1, "user"), counted(1200, "community", "communities")
    ('1 user', '1,200 communities')
    """
    return f"{number:,.10g} {one if number == 1 else many or one + 's'}"


def span(steps: float) -> str:
    """A length of time in round figures.

    >>> span(4033), span(24), span(7), span(288)
    ('14 days', '2 hours', '35 minutes', '1 day')
    """
    for unit, length in _UNITS.items():
        amount = steps / length
        if amount >= 2 or amount == 1:
            return counted(round(amount, 1 if amount < 10 else 0), unit)
    return counted(round(5 * steps), "minute")


def each(steps: int) -> str:
    """What follows "per".

    >>> each(12), each(3)
    ('hour', '15 minutes')
    """
    return span(steps).removeprefix("1 ")


def signed(number: float) -> str:
    """A charge, with its sign.

    >>> signed(-1200), signed(3), signed(0)
    ('−1,200', '+3', '0')
    """
    return f"{number:+,.0f}".replace("-", "−") if number else "0"


def shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
