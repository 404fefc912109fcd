"""Who met where?"""

import pandas as pd

from emograph import analysis
from emograph.analysis.topology import Side
from emograph.communities.topics import first_text
from emograph.report.colours import POSTS, USERS
from emograph.report.figure import Axis, Figure, Panel
from emograph.report.page import Block, Note, Section, Table
from emograph.report.sections.distributions import Distribution, fit_table
from emograph.report.sections.drawings import growth_figure, popular_figure
from emograph.report.study import Study, Subject
from emograph.report.wording import shortened

_LISTED = 5
_SIDES: dict[Side, tuple[str, str, str]] = {  # one of them, their partners, their colour
    "users": ("user", "posts", USERS),
    "posts": ("post", "users", POSTS),
}


def network_section(study: Study) -> Section:
    blocks: list[Block] = [
        "A user is linked to every post on which they acted. A node's degree is its number of "
        "links, and its strength its number of actions.",
        growth_figure(study),
        popular_figure(study.history),
        _leaders(study.main, "posts", "The most popular posts"),
        _leaders(study.main, "users", "The most active users"),
    ]
    if study.main.is_tiny:
        blocks.append(Note("There is too little data for distributions of degree and strength."))
    else:
        blocks += [*_degrees(study), _mixing(study)]
    return Section("Who met where?", blocks, "Network")


def _degrees(study: Study) -> list[Block]:
    distributions = [
        Distribution(
            f"{measure.title()} of {of}",
            f"{partners.title() if measure == 'degree' else 'Actions'} per {one}",
            colour,
            "cutoff-power-law" if of == "users" else "q-exponential",
            {subject: getattr(subject, of)[measure] for subject in study.subjects},
        )
        for measure in ("degree", "strength")
        for of, (one, partners, colour) in _SIDES.items()
    ]
    return [
        Figure(
            "degrees",
            "How unequal users and posts are",
            "Both axes are logarithmic, so a straight run of points is a power law: most have "
            "little and a few have a great deal. The curves are fits of the paper's two forms.",
            [distribution.panel() for distribution in distributions],
        ),
        fit_table(
            "Fitted degrees and strengths",
            distributions,
            "Users follow x^−τ · exp(−x/X₀), and posts [1 − (1 − q) x/X₀]^(1/(1 − q)).",
        ),
    ]


def _leaders(subject: Subject, of: Side, title: str) -> Table:
    one, partners, _ = _SIDES[of]
    counts = getattr(subject, of)
    if of == "posts":  # with the rows that have no author
        signs = subject.rows.groupby("post")["polarity"]
        counts = counts.assign(strength=signs.size(), charge=signs.sum())
    top = counts.nlargest(_LISTED, "strength")
    nodes = getattr(subject.history, of).loc[top.index]
    columns = {
        "Rank": [str(rank + 1) for rank in range(len(top))],
        one.title(): first_text(nodes, "title", "keywords", "name").map(shortened),
        "Actions": top["strength"],
        partners.title(): top["degree"],
    }
    if subject.history.has_valence:
        columns["Charge"] = top["charge"]
    if "bot" in nodes and nodes["bot"].any():
        columns["Bot"] = nodes["bot"]
    return Table(title, pd.DataFrame(columns))


def _mixing(study: Study) -> Figure:
    panels = []
    for of, (one, partners, colour) in _SIDES.items():
        curves = {subject: analysis.mixing(subject.history, of) for subject in study.subjects}
        marks = [s.points(it["degree"], it["partner_degree"], colour) for s, it in curves.items()]
        # Room of a factor of 3 each way, so that a flat curve looks flat.
        heights = pd.concat(curves.values())["partner_degree"]
        y = Axis(
            f"Mean degree of their {partners}",
            log=True,
            limits=(heights.min() / 3, heights.max() * 3),
        )
        panels.append(Panel(Axis(f"Degree of the {one}", log=True), y, marks, title=of.title()))
    caption = (
        "A flat curve means that busy and quiet users go to equally popular posts, as in the "
        "paper's model. It rises if busy users go to popular posts, and falls if they avoid them."
    )
    if (correlation := analysis.assortativity(study.history)) is not None:
        caption += f" Over all links, the two degrees correlate by {correlation:.2f}.".replace(
            "-", "−"
        )
    return Figure("mixing", "Who is linked to whom", caption, panels)
