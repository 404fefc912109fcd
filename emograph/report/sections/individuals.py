"""How does one user's emotion move? Only a simulation can tell."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from emograph import analysis
from emograph.config import Config
from emograph.durations import STEPS_PER_DAY
from emograph.errors import EmographError
from emograph.history import History
from emograph.model import trace_users
from emograph.model.rules import arousal_map, valence_map
from emograph.report.colours import ACCENT, INK, MUTED, NEGATIVE, POSITIVE, SEQUENTIAL
from emograph.report.figure import Axis, Figure, Line, Mark, Panel, Points
from emograph.report.page import Block, Note, Section
from emograph.report.study import Study
from emograph.report.wording import counted, span

_TRACED_STEPS = 2 * STEPS_PER_DAY
_REPLAYED_STEPS = 14 * STEPS_PER_DAY  # paths are not stored, and a replay takes as long as the run
_AROUSAL_FIELDS = dict(zip((0.05, 0.2, 0.5, 0.9), SEQUENTIAL[1:], strict=True))
_VALENCE_FIELDS = {-0.5: NEGATIVE, -0.1: "#efb183", 0.1: "#86bfe0", 0.5: POSITIVE}


def individuals_section(study: Study) -> Section:
    intro = (
        "A simulated user's emotions fade in every step. Now and then the user is prompted, which "
        "means that they read the posts that they follow. The emotion that they find there, called "
        "the field, then changes their own arousal and valence by the two rules, or maps, below."
    )
    blocks: list[Block] = [intro, _maps(study.history.require_recipe().config), _paths(study)]
    return Section("How does one user's emotion move?", blocks, "One user")


def _maps(config: Config) -> Figure:
    def arousal(field: float, a: float) -> float:
        return arousal_map(a, field, config.decay, config.d1, config.d2)

    def valence(field: float, v: float) -> float:
        return valence_map(v, field, config.decay, config.c1, config.c2)

    return Figure(
        "maps",
        "The two maps",
        "An emotion before and after one prompt, under a constant field. Where a curve crosses the "
        "diagonal, the emotion stays as it is. Repeated prompts lead to a filled point, and away "
        "from a hollow one.",
        [
            _map("Arousal", arousal, 0, _AROUSAL_FIELDS),
            _map("Valence", valence, -1, _VALENCE_FIELDS),
        ],
    )


def _map(
    title: str, rule: Callable[[float, float], float], low: float, fields: dict[float, str]
) -> Panel:
    before = np.linspace(low, 1, 201)
    marks: list[Mark] = [Line("", [low, 1], [low, 1], colour=MUTED, dash="dot", hover=False)]
    for field, colour in fields.items():
        name = f"{title} field {field:g}".replace("-", "−")
        marks.append(Line(name, before, [rule(field, x) for x in before], colour=colour, width=2))
        points = analysis.fixed_points(partial(rule, field), low, 1)
        for attracting, values in points.groupby("attracting")["value"]:
            marks.append(Points(name, values, values, colour=colour, size=9, hollow=not attracting))
    return Panel(Axis(f"{title} before"), Axis(f"{title} after"), marks, title=title, height=320)


def _paths(study: Study) -> Block:
    last, actions = min(study.history.step, _REPLAYED_STEPS), study.history.actions
    history = replace(study.history, step=last, actions=actions[actions["step"] <= last])
    counts = history.actions.groupby("user").size()
    people = counts[~history.users["bot"][counts.index]]
    returning = people[people > 1].sort_values(ascending=False, kind="stable")
    if returning.empty:
        return Note("No user acted twice, so there is no path to show.")
    # With two users or one, these are the same.
    chosen = {returning.index[len(returning) // 2]: "An occasional user"}
    chosen[returning.index[0]] = "The most active user"
    try:
        paths = trace_users(history, chosen)
    except EmographError as error:
        return Note(f"Single users' paths are left out, as the run cannot be replayed. {error}")
    recorded = history.actions.merge(paths, on=["step", "user"], suffixes=("", "_replayed"))
    if not np.allclose(recorded["valence"], recorded["valence_replayed"], atol=1e-4):
        return Note("Single users' paths are left out, as a replay differs from the stored run.")
    part = f" within the first {span(last)}" if last < study.history.step else ""
    return Figure(
        "user-paths",
        f"Single users through time{part}",
        f"Each user's busiest {span(min(_TRACED_STEPS, last + 1))}. Emotions jump when the user is "
        "prompted and fade in between. The higher the arousal after a jump, the likelier an "
        "action.",
        [_path(study, history, paths, user, title) for user, title in reversed(chosen.items())],
        columns=1,
    )


def _path(study: Study, history: History, paths: pd.DataFrame, user: int, title: str) -> Panel:
    actions = history.actions[history.actions["user"] == user]
    title += f", with {counted(len(actions), 'action')} in all"
    steps = actions["step"].to_numpy()
    within = np.searchsorted(steps, steps + 0.9 * _TRACED_STEPS) - np.arange(len(steps))
    first = min(steps[within.argmax()] - _TRACED_STEPS // 20, history.step - _TRACED_STEPS)
    path, actions = (
        rows[rows["step"].between(first, first + _TRACED_STEPS)]
        for rows in (paths[paths["user"] == user], actions)
    )
    times = study.times(path["step"])
    marks: list[Mark] = [
        Line("Arousal", times, path["arousal"], colour=ACCENT, width=1.3),
        Line("Valence", times, path["valence"], width=1.3),
        Points("An action", study.times(actions["step"]), actions["valence"], colour=INK),
    ]
    level = Axis("Emotion", limits=(-1.08, 1.08))
    return Panel(study.time_axis, level, marks, title=title, height=210)
