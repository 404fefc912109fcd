"""How busy was it?"""

import numpy as np

from emograph import analysis
from emograph.analysis.topology import Side
from emograph.report.colours import ACCENT, INK, NEGATIVE, POSTS, USERS
from emograph.report.figure import Axis, Band, Figure, HeatMap, Line, Mark, Panel, Rule
from emograph.report.page import Section
from emograph.report.study import Study, are_far_apart
from emograph.report.wording import each

_SERIES = {
    "comments": ("Actions", INK),
    "active_users": ("Active users", USERS),
    "newcomers": ("New users", USERS),
    "active_posts": ("Active posts", POSTS),
}


def activity_section(study: Study) -> Section:
    intro = "An action is a new post or a comment on one. Users meet only through posts."
    return Section("How busy was it?", [intro, _series(study), _patterns(study)], "Activity")


def turning_points(study: Study) -> list[Mark]:
    """A line wherever a simulation's config changed, an intervention began or ended, or a
    forecast's real past ends.
    """
    recipe, last = study.history.recipe, study.history.step
    if study.history.origin is not None:
        return [Rule("The real past ends", x=study.history.origin, colour=ACCENT, dash="dash")]
    if recipe is None:
        return []
    moments = {(until + 1, "Config changes") for until, _ in recipe.earlier}
    for config in (recipe.config, *(config for _, config in recipe.earlier)):
        for action in config.interventions:
            for step, word in ((action.start, "begins"), (action.last_step, "ends")):
                if recipe.config_at(step) == config:
                    moments.add((step, f"An intervention {word}"))
    return [
        Rule(label, x=study.times([step])[0], dash="dot" if label.endswith("ends") else "dash")
        for step, label in sorted(moments)
        if 1 < step < last
    ]


def _series(study: Study) -> Figure:
    series = {
        subject: study.placed(subject, analysis.activity_series(subject.history, width=study.width))
        for subject in study.subjects
    }
    own = series[study.main]
    panels = []
    for key, (title, colour) in _SERIES.items():
        far_apart = are_far_apart([it[key] for it in series.values()])
        marks: list[Mark] = []
        if not far_apart:
            marks.append(Band("", own["time"], 0, own[key], colour=colour, opacity=0.12))
        for subject, it in series.items():
            counts = it[key].where(it[key] > 0) if far_apart else it[key]  # 0 has no logarithm
            marks.append(subject.line(it["time"], counts, colour))
        if key == "comments":
            marks += _special_actions(study)
        if key == "comments" or study.history.origin is not None:
            marks += turning_points(study)
        count = Axis(f"{title.split()[-1].title()} per {each(study.width)}", log=far_apart)
        height = 250 if key == "comments" else 200
        panels.append(Panel(study.time_axis, count, marks, title=title, height=height))
    caption = (
        "Regular waves are the daily and weekly rhythm; a peak that stands alone is a burst. "
        "A user is new at their first action. A post is active if someone acted on it then or in "
        "the five minutes before. Drag across a panel to zoom in, and double-click to zoom out."
    )
    if study.other:
        caption += " The grey series are shifted to begin at the same time, and cut to length."
    return Figure("activity", "Activity through time", caption, panels, columns=1, linked=True)


def _special_actions(study: Study) -> list[Mark]:
    history = study.history
    kinds = {
        ("Of these, by bots", ACCENT): history.users["bot"].to_numpy()[history.actions["user"]],
        ("Of these, hidden", NEGATIVE): history.actions["hidden"].to_numpy(),
    }
    marks: list[Mark] = []
    for (name, colour), where in kinds.items():
        if where.any():
            counts = analysis.comment_series(history, width=study.width, where=where)
            placed = study.placed(study.main, counts)
            marks.append(Line(name, placed["time"], placed["comments"], colour=colour, width=1.3))
    if len(history.unattributed):
        authored = np.ones(len(history.actions), dtype=bool)
        counts = analysis.comment_series(history, width=study.width)
        counts -= analysis.comment_series(history, width=study.width, where=authored)
        placed = study.placed(study.main, counts)
        name = "Of these, without an author"
        marks.append(Line(name, placed["time"], placed["comments"], colour=POSTS, width=1))
    return marks


def _patterns(study: Study) -> Figure:
    return Figure(
        "activity-patterns",
        "Who and what was active when",
        "Each row follows a few users or posts, the earliest at the bottom; darker means more "
        "actions. The upper edge shows how fast new ones came. A dark band along that edge means "
        "that attention goes to what is new, and a long row that some stay active.",
        [_pattern(study, "users"), _pattern(study, "posts")],
    )


def _pattern(study: Study, of: Side) -> Panel:
    cells = int(np.clip(np.sqrt(len(study.history.actions)), 30, 170))
    counts = analysis.activity_pattern(study.history, of, cells=cells)
    places, steps = (first + np.diff(first)[:1].sum() / 2 for first in counts.axes)
    cells_drawn = HeatMap("Actions", study.times(steps), places + 0.5, counts.values, log=True)
    order = Axis(f"{of.title()} in order of first appearance")
    origin = turning_points(study) if study.history.origin is not None else []
    return Panel(study.time_axis, order, [cells_drawn, *origin], title=of.title(), height=340)
