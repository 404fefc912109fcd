"""Did communities form?"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from emograph import analysis
from emograph.communities import Analysis, find_communities
from emograph.communities.evidence import far_below_shuffles
from emograph.communities.names import has_subject
from emograph.history import History
from emograph.report.colours import GROUPS, INK, MUTED, group_colour
from emograph.report.figure import Axis, Figure, Line, Mark, Panel, Points, Rule
from emograph.report.page import Block, Note, Section, Table
from emograph.report.sections.groups import (
    GroupLabels,
    end_of_past,
    naming_note,
    thread_column,
    user_groups,
)
from emograph.report.sections.lineages import lineage_blocks
from emograph.report.sections.mood import circumplex_panel
from emograph.report.study import Study
from emograph.report.wording import counted, each

_PAPERS_DEGREE, _PAPERS_STRENGTH = 6, 51
_PAPERS_GROUPS = {"users": 5, "posts": 4}
_FEWEST_NODES = 100
_MOST_LINKS = 250_000  # beyond this a sample of the users is divided
_MOST_POINTS = 2500
_MARKEDLY = 1.1  # times the shuffles' modularity
_DISTINCT = 0.2  # above the shuffles' modularity
_LEAST_GROUP = 0.01  # of the users, for a group to be counted in the verdict
_TITLE, _LABEL = "Did communities form?", "Communities"


class Divisions(NamedTuple):
    """The users divided by the paper's spectral method, and by Leiden on the bipartite graph.

    Where the same users crowd a few giant posts, shuffles of their projection score higher than it
    does. The bipartite graph gives those posts less weight.
    """

    spectral: Analysis
    bipartite: Analysis
    sample: History  # with the actions of all users, or of a random part of them
    eligible: int

    @property
    def shown(self) -> Analysis:
        """The one that the page describes: the paper's, unless the other is clearly better."""
        papers, other = self.spectral.slices.iloc[0], self.bipartite.slices.iloc[0]
        stronger = other["modularity"] > _MARKEDLY * papers["modularity"]
        better = not papers["significant"] or (stronger and self.sample.kind == "log")
        return self.bipartite if other["significant"] and better else self.spectral


def user_communities(study: Study) -> Divisions | None:
    if study.main.is_tiny:
        return None
    degrees = study.main.users["degree"]
    least = _threshold(degrees, _PAPERS_DEGREE)
    eligible, sample = degrees[degrees >= least], study.history
    if eligible.sum() > _MOST_LINKS:
        chosen = eligible.sample(frac=_MOST_LINKS / eligible.sum(), random_state=0).index
        actions = sample.actions[sample.actions["user"].isin(chosen)]
        sample = replace(sample, actions=actions.reset_index(drop=True))
    # Here the filter takes posts too, and a small log may have none of that degree.
    of_both = _threshold(analysis.degrees(sample, "posts")["degree"], least)
    return Divisions(
        _divided(sample, "users", min_degree=least, shuffles=5),
        find_communities(sample, method="leiden", min_degree=of_both),
        sample,
        len(eligible),
    )


def _threshold(values: "pd.Series[int]", papers: int) -> int:
    """The paper's filter, lowered if it would leave too few nodes to divide."""
    return int(np.clip(values.nlargest(_FEWEST_NODES).min(), 1, papers))


def _divided(history: History, on: str, *, shuffles: int, **limits: int) -> Analysis:
    """By the spectrum's gap if it has a clear one, and else into as many groups as in the paper."""

    def find(**options: int | None) -> Analysis:
        return find_communities(history, method="spectral", on=on, **limits, **options)

    first = find(shuffles=0).slices.iloc[0]
    arbitrary = not first["clear_gap"] and first["nodes"] - first["isolated"] >= _FEWEST_NODES / 2
    return find(shuffles=shuffles, groups=_PAPERS_GROUPS[on] if arbitrary else None)


def verdict(found: Divisions | None) -> str:
    """Whether the groups that the page shows are real, and what they are about."""
    if found is None:
        return "There is too little data to look for communities."
    row, groups = found.shown.slices.iloc[0], found.shown.communities
    if row["communities"] < 2:
        return "The users do not divide into communities."
    if not row["significant"]:
        return "No distinct communities stand out among the users."
    if row["clear_gap"] or row["modularity"] > row["shuffled"] + _DISTINCT:
        count = max(2, (groups["users"] >= _LEAST_GROUP * groups["users"].sum()).sum())
        text = f"The users fall into {count} distinct communities."
    elif row["modularity"] > _MARKEDLY * row["shuffled"]:
        text = "The users form loose groups, stronger than chance but of no clear number."
    else:
        text = "The users form faint groups, only slightly stronger than chance."
    if row["timing"] >= 0.5:
        text += " These are largely cohorts: people who were active at the same time."
    subjects = [f"“{name}”" for name in groups["name"][has_subject(groups)].head(3)]
    if subjects:
        text += f" Their subjects include {', '.join(subjects[:-1])}{' and ' * bool(subjects[1:])}"
        text += f"{subjects[-1]}."
    return text


def communities_section(study: Study, found: Divisions | None) -> Section:
    if found is None:
        return Section(_TITLE, [Note(verdict(found))], _LABEL)
    shown, history, blocks = found.shown, study.history, list[Block]()
    if len(shown.communities) < 2:
        blocks.append(Note("The users do not divide into two or more groups that share posts."))
    else:
        labels, homes = GroupLabels(shown), user_groups(shown)
        community = history.actions["user"].map(homes[homes < len(GROUPS)].astype(float))
        blocks += [f"{verdict(found)} {_method(found)}", _profiles(history, shown)]
        blocks += [shown.explanation, _evidence(found)]
        if found.spectral.spectra:
            blocks.append(_eigen_figure(found.spectral, homes, labels))
        blocks.append(_through_time(study, community, labels))
        if history.has_valence and history.has_arousal:
            blocks.append(_circumplexes(history, community, labels))
        blocks += lineage_blocks(study, found.sample, shown)
    least = _threshold(study.main.posts["strength"], _PAPERS_STRENGTH)
    posts = _divided(history, "posts", min_strength=least, shuffles=0)
    if len(posts.communities) > 1 and len(posts.members) >= _FEWEST_NODES / 5:
        homes = posts.members.set_index("id")["community"]
        blocks.append(_eigen_figure(posts, homes, GroupLabels(posts)))
    return Section(_TITLE, [block for block in blocks if block], _LABEL)


def _method(divisions: Divisions) -> str:
    found, nodes = divisions.shown, divisions.spectral.slices["nodes"].iloc[0]
    some = f"a random {nodes:,} of " if nodes < divisions.eligible else ""
    users = f"{some}the {divisions.eligible:,} users with a degree of at least "
    users += str(divisions.spectral.options.min_degree)
    if found is divisions.bipartite:
        users = users if some else "the users and posts with a degree of at least "
        users += "" if some else str(found.options.min_degree)
        text = (
            f"The groups G1, G2 and so on were found by the Leiden method, among {users}. It "
            "gives a stronger division here than the paper's spectral method."
        )
    else:
        text = (
            f"The groups G1, G2 and so on are those of the paper's spectral method, for {users}, "
            "linked by the posts that they share."
        )
    if found.options.groups:
        text += " No gap in the spectrum sets a number, so they are cut into five, as in the paper."
        if len(found.communities) > found.options.groups:
            text += " Those who share no post with the rest form further groups."
    if found.origin is not None:
        text += (
            f" The real past ends on {found.origin:%Y-%m-%d}. The actions after it, "
            f"{found.slices['simulated'].iloc[0]:.0%} of all, are one possible future."
        )
    return text


def _evidence(found: Divisions) -> Table:
    rows = pd.concat([found.spectral.slices, found.bipartite.slices], ignore_index=True)
    methods = ["Spectral, on users", "Leiden, on users and posts"]
    methods[found.shown is found.bipartite] += " (shown)"
    columns = {
        "Method": methods,
        "Above chance": rows["significant"],
        "Groups": rows["communities"],
        "Modularity": _beside_shuffles(rows["modularity"], rows["shuffled"], "{:.3f}"),
    }
    for key, title in (("topic", "Topic"), ("timing", "Time"), ("hubs", "Busiest users")):
        if rows[key].notna().any():
            columns[title] = _beside_shuffles(rows[key], rows[f"{key}_shuffled"], "{:.0%}")
    caption = (
        "Modularity is 0 for an arbitrary division. The columns after it say how much of the "
        "division each cause explains; causes overlap, and do not add up to 100%. In brackets is "
        "what the same method gives after the links are shuffled, with every degree kept."
    )
    if far_below_shuffles(rows.iloc[0]):
        caption += " Shuffles can score higher where the same users crowd a few giant posts."
    return Table("Are the groups real?", pd.DataFrame(columns), caption, list(columns)[3:])


def _beside_shuffles(real: Iterable[float], shuffled: Iterable[float], form: str) -> list[str]:
    def text(value: float) -> str:
        return "–" if np.isnan(value) else form.format(value)

    return [f"{text(one)} ({text(other)})" for one, other in zip(real, shuffled, strict=True)]


def _profiles(history: History, found: Analysis) -> Table:
    groups = found.communities.head(len(GROUPS))
    columns = {
        "Group": groups["id"].map(GroupLabels(found).short),
        "Name": groups["name"],
        "Users": groups["users"],
        "Actions": groups["actions"],
    }
    if found.origin is not None:
        columns["Simulated"] = groups["simulated"]
    if history.has_valence:
        columns |= {"Charge": groups["charge"], "Mean valence": groups["valence"].round(2)}
    columns |= thread_column(groups)
    caption = naming_note(groups)
    if rest := len(found.communities) - len(groups):
        caption += f" Not listed: {counted(rest, 'smaller group')}."
    return Table("Groups of users", pd.DataFrame(columns), caption)


def _eigen_figure(found: Analysis, homes: "pd.Series[int]", labels: GroupLabels) -> Figure:
    on, spectrum = found.options.on, found.spectra[0]
    values, rank = spectrum.eigenvalues, np.arange(len(spectrum.eigenvalues))
    local = spectrum.localised
    marks = [Points("Eigenvalue", rank[~local], values[~local], colour=INK, size=7, legend=False)]
    if local.any():
        marks.append(
            Points("Confined to a few nodes", rank[local], values[local], colour=MUTED, hollow=True)
        )
    panels = [
        Panel(
            Axis("Rank of the eigenvalue"),
            Axis("Eigenvalue λ"),
            marks,
            title="Spectrum",
            height=300,
        )
    ]
    telling = rank[~local & (values > 0)][:3]
    vectors = spectrum.eigenvectors.droplevel("kind")
    vectors = vectors.sample(min(len(vectors), _MOST_POINTS), random_state=0)
    community = homes.reindex(vectors.index, fill_value=len(GROUPS))
    groups = vectors.groupby(community.clip(upper=len(GROUPS)))
    for other in telling[1:]:
        dots = [
            Points(
                labels.short(int(number)),
                members[telling[0]],
                members[other],
                colour=group_colour(int(number)),
                size=4 if len(vectors) > 500 else 6,
                opacity=0.7,
            )
            for number, members in groups
        ]
        x, y = (Axis(f"Eigenvector {number}") for number in (telling[0], other))
        panels.append(Panel(x, y, dots, height=300))
    caption = (
        "The lowest eigenvalues of the normalised Laplacian, and the lowest eigenvectors against "
        f"each other, with a dot for each of {len(vectors):,} {on}. Distinct communities show as "
        "a few eigenvalues well below the rest, and as separate branches of dots."
    )
    if local[: telling.max(initial=0)].any():
        caption += " Eigenvectors that are confined to a few nodes are passed over."
    if on == "posts":
        row = found.slices.iloc[0]
        caption += (
            f" Posts with at least {counted(found.options.min_strength, 'action')} are linked by "
            f"the users that they share. Timing explains {row['timing']:.0%} of their division"
            + (", which is into four as in the paper." if found.options.groups else ".")
        )
    title = f"The spectrum of the network of {on}"
    return Figure(f"eigenvectors-{on}", title, caption, panels, columns=3)


def _through_time(study: Study, community: "pd.Series[float]", labels: GroupLabels) -> Figure:
    width = max(study.width, study.round_width(200))
    series = {
        int(number): study.placed(
            study.main,
            analysis.comment_series(study.history, width=width, where=community == number),
        )
        for number in np.unique(community.dropna())
    }
    panels = []
    for key, title in [("comments", "Actions"), ("charge", "Charge")][
        : 1 + study.history.has_valence
    ]:
        marks: list[Mark] = [
            Line(labels.full(number), it["time"], it[key], colour=group_colour(number))
            for number, it in series.items()
        ]
        marks += [Rule("", y=0, dash="solid"), *end_of_past(study)]
        per = Axis(f"{title} per {each(width)}")
        panels.append(Panel(study.time_axis, per, marks, title=title, height=230))
    caption = (
        "What each group's members wrote. Groups that peak one after another are cohorts. In the "
        "paper, the groups that last are those whose charge turns negative. Click a name to hide "
        "its line."
    )
    title = "Each group through time"
    return Figure("community-series", title, caption, panels, columns=1, linked=True)


def _circumplexes(history: History, community: "pd.Series[float]", labels: GroupLabels) -> Figure:
    panels = [
        circumplex_panel(history.actions[community == number], labels.full(int(number)), 280)
        for number in np.unique(community.dropna())
    ]
    caption = (
        "Where each group's actions fall on the circumplex: pleasant to the right, aroused at the "
        "top. An angry group gathers at the upper left."
    )
    return Figure("community-circumplex", "Each group's emotions", caption, panels, columns=3)
