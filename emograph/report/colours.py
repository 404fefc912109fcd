"""One meaning per colour, on every page. The hues are those of Okabe and Ito, and of Paul Tol."""

INK = "#24344d"  # all actions, and whatever has no colour of its own
MUTED = "#8a93a0"  # a second run, a baseline, a reference line
FAINT = "#d5d9df"
POSITIVE = "#0072b2"
NEGATIVE = "#d55e00"
NEUTRAL = "#b4b9c1"
USERS = "#009e73"
POSTS = "#aa4499"
ACCENT = "#e69f00"

# For communities and variants, in this order.
GROUPS = ("#332288", "#ddaa33", "#66b2e0", "#225522", "#cc6677", "#aa3377", "#0077bb", "#ee8866")

# Scales run from low to high, and keep their order in grey.
SEQUENTIAL = ("#f7e9ad", "#a9dbb4", "#46b0c3", "#2563a8", "#131f55")
DIVERGING = ("#8c3a00", NEGATIVE, "#f7f7f7", POSITIVE, "#00436b")


def group_colour(number: int) -> str:
    """The colour of the group at this place, counted from 0. Late ones share grey."""
    return GROUPS[number] if 0 <= number < len(GROUPS) else NEUTRAL
