"""What templates need to put values into words."""

from jinja2 import Environment
from markupsafe import Markup

from emograph.app.names import name_of
from emograph.app.view import address
from emograph.durations import describe_steps
from emograph.report import wording
from emograph.report.colours import NEGATIVE, NEUTRAL, POSITIVE

_BALANCED = 0.05


def add_to(environment: Environment) -> None:
    environment.globals.update(address=address, name_of=name_of, zip=zip)
    environment.filters.update(
        number="{:,}".format,
        counted=wording.counted,
        span=wording.span,
        duration=describe_steps,
        message=message,
        mood=mood,
    )


def message(text: str) -> Markup:
    """A message for the terminal, with what it quotes in backticks set as code.

    >>> print(message("Try `a <b>`"))
    Try <code>a &lt;b&gt;</code>
    """
    parts = text.split("`") if text.count("`") % 2 == 0 else [text]
    forms = Markup("{}"), Markup("<code>{}</code>")
    return Markup().join(forms[place % 2].format(part) for place, part in enumerate(parts))


def mood(valence: float | None) -> Markup:
    """A valence with its sign, beside a dot in its colour."""
    if valence is None:
        return Markup("–")
    colour = NEUTRAL if abs(valence) < _BALANCED else POSITIVE if valence > 0 else NEGATIVE
    text = f"{valence:+.2f}".replace("-", "−") if round(valence, 2) else "0.00"
    return Markup('<span class="mood"><i style="color: {}"></i>{}</span>').format(colour, text)
