"""Our versions of the paper's figures. Each caption begins with what the paper shows."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from emograph.analysis.series import comment_series
from emograph.arrays import Ints
from emograph.communities.branches import Branches
from emograph.durations import STEPS_PER_DAY, STEPS_PER_HOUR
from emograph.history import History
from emograph.report.colours import ACCENT, INK, NEGATIVE, POSITIVE, POSTS, USERS, group_colour
from emograph.report.figure import Axis, Figure, Line, Mark, Panel, Points, Rule
from emograph.report.sections.mood import circumplex_panel

Curves: TypeAlias = list[dict[str, Any]]  # by seed: its spectra, eigenvalues and daily mood

_DAYS = Axis("Days")
_MOST_POINTS = 2000
_SERIES = {
    "newcomers": ("New users", ACCENT),
    "active_users": ("Active users", USERS),
    "exposed_users": ("Exposed users", USERS),
    "active_posts": ("Active posts", POSTS),
    "comments": ("Comments", INK),
    "positive": ("Positive", POSITIVE),
    "negative": ("Negative", NEGATIVE),
    "charge": ("Charge", NEGATIVE),
}


@dataclass(frozen=True, eq=False)
class Example:
    """What is drawn of one seed.

    Attributes:
        series: Activity by step, over four weeks.
        network: The first two weeks.
        groups: By user, the group after a split of that network into five.
        users, posts: The scatter plots of its two projections.
        posts_opened: For each point of `posts`, the step in which the post was opened.
        constant_series, constant_users: Likewise under constant arrivals.
    """

    seed: int
    series: pd.DataFrame
    network: History
    groups: "pd.Series[int]"
    users: Branches
    posts: Branches
    posts_opened: Ints
    constant_series: pd.DataFrame
    constant_users: Branches


def arrivals_figure(example: Example) -> Figure:
    caption = (
        "The paper drives its runs with Digg's new users, who come in daily waves on slow swings. "
        "We lack that series, and generate one with the same growth and spectrum."
    )
    panel = _series_panel(example.series, "newcomers", "active_users")
    return Figure("paper-2", "Figure 2: arrivals", caption, [panel], columns=1)


def series_figure(example: Example) -> Figure:
    caption = (
        "In the paper, comments follow the daily cycle, negative ones prevail, and the charge "
        "stays at a steady negative level. Ours show four weeks, as hourly means."
    )
    panels = [
        _series_panel(example.series, "comments", "positive", "negative"),
        _series_panel(example.series, "active_posts", "active_users", "charge"),
    ]
    title = "Figure 6a and b: time series"
    return Figure("paper-6ab", title, caption, panels, columns=1, linked=True)


def spectra_figure(curves: Curves, slopes: dict[str, float]) -> Figure:
    panels = []
    for name, phi in slopes.items():
        spectra = [each["spectra"][name] for each in curves if each["spectra"][name]["power"]]
        marks: list[Mark] = [
            _seed_line(STEPS_PER_DAY * np.array(each["frequency"]), each["power"])
            for each in spectra
        ]
        if spectra:
            # Through our spectra at a period of six hours, since the paper gives only the slope.
            levels = [
                np.interp(4 / STEPS_PER_DAY, each["frequency"], each["power"]) for each in spectra
            ]
            ends = np.array([0.07, 12])
            power = np.median(levels) * (ends / 4) ** -phi
            marks.append(Line("The paper's slope", ends, power, colour=ACCENT, width=2.5))
        title = f"{_SERIES[name][0]} (paper: φ = {phi:g})"
        panels.append(
            Panel(Axis("Cycles per day", log=True), Axis("Power", log=True), marks, title=title)
        )
    caption = (
        "The paper's spectra have a daily peak on a power law, and that of the charge is flat. "
        "Ours are log-binned, over the first 16,384 steps of every seed. The orange line spans "
        "the range in which φ is fitted, periods from two weeks down to two hours."
    )
    return Figure("paper-6cd", "Figure 6c and d: power spectra", caption, panels)


def mood_figure(curves: Curves) -> Figure:
    moods = [_seed_line(np.arange(len(each["mood"])) + 0.5, each["mood"]) for each in curves]
    panel = Panel(_DAYS, Axis("Charge per action", limits=(-1, 1)), [*moods, Rule("", y=0)])
    caption = "The paper shows one run, in which the charge turns negative and stays there."
    return Figure("seed-moods", "The mood of every seed", caption, [panel], columns=1)


def communities_figure(example: Example, curves: Curves) -> Figure:
    ranks = [_seed_line(np.arange(len(it["eigenvalues"])) + 1, it["eigenvalues"]) for it in curves]
    panels = [
        Panel(Axis("Rank"), Axis("Eigenvalue"), [*ranks, Rule("", x=5.5)], title="Every seed"),
        *_branch_panels(example.users),
    ]
    caption = (
        "In the paper the lowest eigenvalues of the users' network stand apart, and the scatter "
        "plot of three eigenvectors has five branches. Five distinct groups would show as a jump "
        f"at the dotted line. A point is a user; this seed has {_branches(example.users)}."
    )
    return Figure("paper-9", "Figure 9: communities of users", caption, panels, columns=3)


def groups_figures(example: Example) -> list[Figure]:
    actions, width = example.network.actions, 6 * STEPS_PER_HOUR
    group = actions["user"].map(example.groups)
    lines: dict[str, list[Mark]] = {"comments": [], "charge": []}
    emotions = []
    for number, size in example.groups.value_counts().sort_index().items():
        name, colour = f"Group {number + 1} ({size:,} users)", group_colour(number)  # type: ignore[operator,arg-type]
        series = comment_series(example.network, width=width, where=group == number).iloc[:-1]
        for key, marks in lines.items():
            marks.append(Line(name, series.index / STEPS_PER_DAY, series[key], colour=colour))
        emotions.append(circumplex_panel(actions[group == number], name, 280))
    if not emotions:
        return []
    return [
        Figure(
            "paper-10",
            "Figure 10: each group's comments and charge",
            "In the paper all groups start early. Two fade with a balanced charge, two decline "
            "slowly, and the largest stays active and negative. Ours come from a split into five.",
            [Panel(_DAYS, Axis(f"{key.title()} per 6 hours"), it) for key, it in lines.items()],
            columns=1,
            linked=True,
        ),
        Figure(
            "paper-11",
            "Figure 11: each group's emotions",
            "In the paper a balanced group covers many emotions, and the largest gathers at "
            "moderately negative valence and moderate arousal. Arousal has a lower bound in each.",
            emotions,
            columns=3,
        ),
    ]


def posts_figure(example: Example) -> Figure:
    points, days = example.posts.points, example.posts_opened / STEPS_PER_DAY
    by_age = Panel(
        Axis("Day on which the post was opened"),
        Axis("Eigenvector 1"),
        [Points("", days, points[:, 0], size=4, opacity=0.6)],
    )
    caption = (
        "The paper finds four branches among the posts of strength above 50, grouped by age. "
        f"A point is a post; this seed has {_branches(example.posts)}."
    )
    panels = [*_branch_panels(example.posts), by_age]
    return Figure("paper-s4", "Figure S4: communities of posts", caption, panels, columns=3)


def constant_figure(example: Example) -> Figure:
    caption = (
        "With six new users in every step, the paper finds no daily cycle, a steady negative "
        f"charge and three branches of users. This seed has {_branches(example.constant_users)}."
    )
    panels = [
        _series_panel(example.constant_series, "comments", "charge"),
        *_branch_panels(example.constant_users),
    ]
    return Figure("paper-s5", "Figure S5: constant arrivals", caption, panels, columns=3)


def _series_panel(series: pd.DataFrame, *keys: str) -> Panel:
    hourly = series.groupby((series.index - 1) // STEPS_PER_HOUR).mean()
    marks = [
        Line(_SERIES[key][0], hourly.index / 24, hourly[key], colour=_SERIES[key][1], width=1.2)
        for key in keys
    ]
    return Panel(_DAYS, Axis("Per step"), marks)


def _branch_panels(branches: Branches) -> list[Panel]:
    """The scatter plot of three eigenvectors, seen from two sides."""
    every = len(branches.points) // _MOST_POINTS + 1
    points, labels = branches.points[::every], branches.labels[::every]
    return [
        Panel(
            Axis("Eigenvector 1"),
            Axis(f"Eigenvector {axis + 1}"),
            [
                Points(
                    f"Branch {label + 1}" if label >= 0 else "No branch",
                    points[labels == label, 0],
                    points[labels == label, axis],
                    colour=group_colour(label),
                    size=4,
                    opacity=0.6,
                )
                for label in np.unique(labels)
            ],
        )
        for axis in (1, 2)
    ]


def _branches(branches: Branches) -> str:
    return f"{branches.count or 'no'} branches"


def _seed_line(x: Any, y: Any) -> Line:
    return Line("A seed", x, y, width=1, opacity=0.35, hover=False)
