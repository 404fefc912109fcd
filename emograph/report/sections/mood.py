"""What was the mood?"""

import numpy as np
import pandas as pd

from emograph import analysis
from emograph.arrays import Floats
from emograph.emotion_effects.wording import scorer_sentence
from emograph.report.colours import INK, MUTED, NEGATIVE, NEUTRAL, POSITIVE
from emograph.report.figure import (
    Axis,
    Band,
    Figure,
    HeatMap,
    Histogram,
    Labels,
    Line,
    Mark,
    Panel,
    Rule,
)
from emograph.report.page import Block, Note, Section
from emograph.report.sections.activity import turning_points
from emograph.report.study import Study, are_far_apart
from emograph.report.wording import each

_HOW_VALENCE = "--text COLUMN to score its texts, or --valence COLUMN if it has scores"
_HOW_AROUSAL = "--arousal COLUMN, or --arousal FILE.py:FUNCTION to score each text"
_LACKING = {  # by whether there is valence, and whether there is arousal
    (False, False): "This log has no valence or arousal, so emotions are left out. Read it with "
    f"{_HOW_VALENCE}, and with --arousal COLUMN.",
    (False, True): f"This log has no valence, so charge is left out. Read it with {_HOW_VALENCE}.",
    (True, False): "This log has no arousal, so the circumplex maps are left out. Read it with "
    f"{_HOW_AROUSAL}.",
}
_CORNERS = {"tense": (-1, 1), "excited": (1, 1), "sad": (-1, -1), "calm": (1, -1)}


def mood_section(study: Study) -> Section:
    history = study.history
    blocks: list[Block] = []
    if history.has_valence:
        blocks = [
            "Valence runs from −1 (unpleasant) to +1 (pleasant), and arousal from 0 (calm) to 1 "
            f"(agitated). An action whose valence is within {history.neutral_band:g} of 0 is "
            "neutral. Charge is the number of positive actions less the number of negative ones. "
            f"{scorer_sentence(history)}".strip(),
            _charge(study),
        ]
    if history.has_valence or history.has_arousal:
        blocks.append(_emotions(study))
    if lacking := _LACKING.get((history.has_valence, history.has_arousal)):
        blocks.append(Note(lacking))
    return Section("What was the mood?", blocks, "Mood")


def circumplex_panel(actions: pd.DataFrame, title: str, height: int) -> Panel:
    """All such panels have one colour scale, so that they can be compared."""
    shares = 100 * analysis.circumplex_occupancy(actions, cells=41 if len(actions) > 2000 else 21)
    turn = np.linspace(0, 2 * np.pi, 121)
    corners = np.array(list(_CORNERS.values())) * (0.86, 0.98)
    marks: list[Mark] = [
        HeatMap(
            "% of actions", shares.columns, shares.index, shares.values, log=True, limits=(0.01, 10)
        ),
        Line("", np.cos(turn), np.sin(turn), colour=MUTED, width=1, hover=False),
        Labels("", corners[:, 0], corners[:, 1], list(_CORNERS)),
    ]
    x, y = (
        Axis(label, limits=(-1.1, 1.1), ticks={-1: "−1", 0: "0", 1: "1"})
        for label in ("Valence v′", "Arousal a′")
    )
    return Panel(x, y, marks, title=title, square=True, height=height)


def _charge(study: Study) -> Figure:
    series = {
        subject: study.placed(subject, analysis.comment_series(subject.history, width=study.width))
        for subject in study.subjects
        if subject.history.has_valence
    }
    own, per = series[study.main], each(study.width)
    polarities: list[Mark] = []
    for key, colour in (("negative", NEGATIVE), ("positive", POSITIVE)):
        polarities.append(Line(key.title(), own["time"], own[key], colour=colour, width=1.3))
        polarities.append(
            Band(key.title(), own["time"], 0, own[key], colour=colour, opacity=0.12, legend=False)
        )
    if study.history.origin is not None:
        polarities += turning_points(study)
    level_axis = Axis(f"Charge per {per}")
    if are_far_apart([it["comments"] for it in series.values()]):
        level_axis = Axis("Charge per action")
        for it in series.values():
            it["charge"] /= it["comments"]
    steps, level = _with_crossings(own.index.to_numpy(float), own["charge"].to_numpy())
    charge: list[Mark] = [
        Band("", study.times(steps), 0, level.clip(min=0), colour=POSITIVE, opacity=0.5),
        Band("", study.times(steps), level.clip(max=0), 0, colour=NEGATIVE, opacity=0.5),
        *(subject.line(it["time"], it["charge"], INK, 1) for subject, it in series.items()),
        Rule("", y=0, dash="solid"),
        *turning_points(study),
    ]
    return Figure(
        "charge",
        "Positive against negative",
        "Where the charge lies below zero, negative actions outnumber positive ones. In the "
        "paper's model, the negative side takes over early and stays ahead.",
        [
            Panel(
                study.time_axis, Axis(f"Actions per {per}"), polarities, title="Actions", height=220
            ),
            Panel(study.time_axis, level_axis, charge, title="Charge", height=220),
        ],
        columns=1,
        linked=True,
    )


def _with_crossings(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """A curve with a point added wherever it crosses zero, so that each side can be filled."""
    before = np.flatnonzero(y[:-1] * y[1:] < 0)
    crossings = x[before] + np.diff(x)[before] * y[before] / -np.diff(y)[before]
    return np.insert(x, before + 1, crossings), np.insert(y, before + 1, 0)


def _emotions(study: Study) -> Figure:
    history = study.history
    panels = [
        _histogram(study, key) for key in ("valence", "arousal") if history.actions[key].count()
    ]
    caption = "The share of actions at each level of emotion."
    if len(panels) == 2:
        panels.append(circumplex_panel(study.main.rows, "Circumplex", 290))
        caption += (
            " The circumplex bends both scales into a disc: pleasant to the right, aroused at the "
            "top, and darker where more actions fall. An action with an arousal of 1 lies on the "
            "upper rim."
        )
    return Figure("emotions", "The emotions of all actions", caption, panels, columns=3)


def _histogram(study: Study, key: str) -> Panel:
    edges = np.linspace(-1, 1, 26) if key == "valence" else np.linspace(0, 1, 21)
    marks: list[Mark] = []
    for subject in study.subjects:
        values = subject.rows[key].dropna()
        if values.empty:
            continue
        shares = np.histogram(values, edges)[0] / len(values)
        if subject.overlaid:
            marks.append(subject.line(np.repeat(edges, 2)[1:-1], np.repeat(shares, 2), INK, 1.8))
        elif key == "arousal":
            marks.append(Histogram(subject.name, edges, shares, legend=subject.compared))
        else:
            for first, end, colour in ((0, 12, NEGATIVE), (12, 13, NEUTRAL), (13, 25, POSITIVE)):
                bars = edges[first : end + 1], shares[first:end]
                marks.append(Histogram(subject.name, *bars, colour=colour, legend=subject.compared))
    share = Axis("Share of actions", percent=True)
    return Panel(Axis(key.title()), share, marks, title=key.title(), height=290)
