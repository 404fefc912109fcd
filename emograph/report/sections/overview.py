"""The sentences and figures that open a report, and the record that closes it."""

import numpy as np
import pandas as pd

from emograph.config import config_to_toml
from emograph.durations import STEPS_PER_DAY
from emograph.history import History
from emograph.model import runaway_message
from emograph.report.page import Block, Code, Headline, Note, Section, Table
from emograph.report.study import Study, Subject
from emograph.report.wording import counted, span
from emograph.version import __version__

_ENOUGH_FOR_A_TENTH = 20


def _shares(subject: Subject) -> dict[str, float]:
    """Of the actions with a valence, those of each polarity; nothing if none has one."""
    signs = subject.rows["polarity"].to_numpy()
    known = signs[~np.isnan(signs)]
    names = {"negative": -1, "positive": 1} if len(known) else {}
    return {name: float(np.mean(known == sign)) for name, sign in names.items()}


def _top_tenth(nodes: pd.DataFrame) -> float:
    """The share of all actions that the busiest tenth of these users or posts has."""
    return float(nodes["strength"].nlargest(len(nodes) // 10).sum() / nodes["strength"].sum())


def _length(subject: Subject) -> str:
    history = subject.history
    return span(max(history.step, 1) if history.kind == "simulation" else history.step + 1)


def summary(study: Study, on_communities: str) -> list[str | Note]:
    main, history = study.main, study.history
    users = counted(len(history.users), "user" if history.kind == "log" else "simulated user")
    activity = (
        f"Over {_length(main)}, {users} acted {counted(len(history.actions), 'time')} on "
        f"{counted(len(history.posts), 'post')}."
    )
    if min(len(history.users), len(history.posts)) >= _ENOUGH_FOR_A_TENTH:
        activity += (
            f" The busiest tenth of the users did {_top_tenth(main.users):.0%} of that, and the "
            f"top tenth of the posts drew {_top_tenth(main.posts):.0%}."
        )
    if authorless := len(history.unattributed):
        activity += (
            f" Another {counted(authorless, 'action')} had no author. They count in activity and "
            "mood, but not in the network."
        )
    return [activity, f"{_mood(main)} {on_communities}".strip(), *_caveats(study)]


def _mood(subject: Subject) -> str:
    if not (shares := _shares(subject)):
        return ""
    scored = subject.rows["valence"].count()
    margin = max(0.05, 2 / np.sqrt(scored))
    lead = shares["positive"] - shares["negative"]
    mood = (
        "was balanced" if abs(lead) < margin else f"leaned {'positive' if lead > 0 else 'negative'}"
    )
    among = "actions" if scored == len(subject.rows) else f"{scored:,} scored actions"
    return (
        f"The mood {mood}: {shares['negative']:.0%} of the {among} were negative and "
        f"{shares['positive']:.0%} positive."
    )


def _caveats(study: Study) -> list[str | Note]:
    history, caveats = study.history, list[str | Note]()
    by_bots = history.users["bot"].to_numpy()[history.actions["user"]].sum()
    special = {"by bots": by_bots, "hidden by moderation": history.actions["hidden"].sum()}
    if parts := [f"{counted(count, 'action')} {how}" for how, count in special.items() if count]:
        caveats.append(f"All figures include {' and '.join(parts)}.")
    if history.origin is not None:
        caveats.append(Note(_forecast(history, history.origin)))
    if study.other:
        caveats.append(f"Grey lines and hollow points show {study.other.name}.")
    if history.status == "runaway":
        caveats.append(Note.from_message(runaway_message(history)))
    elif history.status == "stopped":
        caveats.append(Note(f"This run was interrupted after step {history.step:,}."))
    if gaps := study.main.gaps:
        lacking = span(sum(last - first + 1 for first, last in gaps))
        caveats.append(
            Note(
                f"The log seems to lack {lacking}, in {counted(len(gaps), 'gap')}. Series break "
                "there, and spectra and delays skip those days."
            )
        )
    return caveats


def _forecast(history: History, origin: pd.Timestamp) -> str:
    simulated = counted(history.actions["simulated"].sum(), "action")
    return (
        f"This is a forecast{f' ({history.about})' if history.about else ''}. The real past ends "
        f"on {origin:%Y-%m-%d at %H:%M} UTC, and one simulated future of {simulated} follows. "
        "The effects of emotion are measured on the past alone. All other figures include both."
    )


def headlines(study: Study) -> list[Headline]:
    own = _figures(study.main)
    if not study.other:
        return list(own.values())
    others = _figures(study.other)
    return [
        Headline(it.label, it.value, f"against {others[key].value}" if key in others else "")
        for key, it in own.items()
    ]


def _figures(subject: Subject) -> dict[str, Headline]:
    history = subject.history
    actions, authorless = len(subject.rows), len(history.unattributed)
    per_user = f"{actions / len(history.users):,.1f} per user"
    once = np.mean(subject.users["strength"] == 1)
    recorded = history.step + 1 - sum(last - first + 1 for first, last in subject.gaps)
    per_day = actions / recorded * STEPS_PER_DAY
    figures = [
        Headline("Length", _length(subject), f"{counted(history.step, 'step')} of 5 minutes"),
        Headline(
            "Actions",
            f"{actions:,}",
            f"{authorless:,} without an author" if authorless else per_user,
        ),
        Headline("Users", f"{len(history.users):,}", f"{once:.0%} acted only once"),
        Headline(
            "Posts",
            f"{len(history.posts):,}",
            f"up to {counted(subject.rows['post'].value_counts().max(), 'action')}",
        ),
    ]
    if recorded >= STEPS_PER_DAY:
        figures.append(
            Headline("Actions per day", f"{per_day:,.{int(per_day < 10)}f}", "on average")
        )
    if shares := _shares(subject):
        positive = f"{shares['positive']:.0%} positive"
        figures.append(Headline("Negative", f"{shares['negative']:.0%}", positive))
    return {figure.label: figure for figure in figures}


def provenance_section(study: Study) -> Section:
    rows, configs = [], list[Block]()
    for subject in study.subjects:
        history, recipe = subject.history, subject.history.recipe
        rows.append(
            {
                "Run": subject.name,
                "Kind": history.kind,
                "Start (UTC)": history.start,
                "Last step": history.step,
                "Seed": recipe and str(recipe.seed),
            }
        )
        if recipe:
            for last, earlier in recipe.earlier:
                title = f"Config of {subject.name} through step {last:,}"
                configs.append(Code(title, config_to_toml(earlier)))
            configs.append(Code(f"Config of {subject.name}", config_to_toml(recipe.config)))
    source = (
        "The model and most of these analyses are those of Marija Mitrović and Bosiljka Tadić, "
        "“Patterns of Emotional Blogging and Emergence of Communities”, arXiv:1110.5057, here "
        f"called the paper. This page was made with emograph {__version__}."
    )
    if study.history.recipe:
        source += " This is one random run, and another seed can end in the opposite mood."
    blocks = [source, Table("Source", pd.DataFrame(rows)), *configs]
    return Section("How was this made?", blocks, "Source")
