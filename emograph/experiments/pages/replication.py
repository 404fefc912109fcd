"""The page of a replication."""

from dataclasses import replace
from typing import Any

import numpy as np

from emograph.durations import STEPS_PER_DAY
from emograph.experiments.paper.claims import CLAIMS, Claim
from emograph.experiments.paper.measures import SERIES, USER_NETWORK
from emograph.experiments.paper.replication import Replication, readable
from emograph.model import simulate
from emograph.report.colours import ACCENT, INK, MUTED
from emograph.report.figure import Axis, Figure, Intervals, Line, Mark, Panel, Points, Rule
from emograph.report.page import Block, Headline, Note, Page, Section, Table
from emograph.report.run_report import report_page

_MOST_LINES = 40
_PAPER = {claim.key: claim.paper for claim in CLAIMS}


def page(result: Replication, curves: list[dict[str, Any]]) -> Page:
    caption = (
        "Ours is the median over seeds, and the range runs from the lowest seed to the highest. "
        "What is needed for a match was fixed before the preset was fitted."
    )
    verdicts = readable(result)
    verdicts.insert(1, "verdict", verdicts.pop("verdict"))  # a phone shows only the first columns
    numeric = [claim for claim in CLAIMS if not claim.yes_or_no]
    seeds = Figure(
        "seeds",
        "Every seed",
        "A dot is one seed, and the dark line their median. The orange bar spans what counts as "
        "a match, with a dot at the paper's value.",
        [_seed_panel(result, claim) for claim in numeric if isinstance(claim.paper, int | float)],
    )
    lines = curves[:_MOST_LINES]
    over_seeds: list[Block] = [_spectra(lines), _moods_and_gaps(lines)] if lines else []
    seed = int(result.runs["seed"].iloc[0])
    example = report_page(simulate(result.config, steps=USER_NETWORK, seed=seed), f"Seed {seed}")
    matches = (result.results["verdict"] == "match").groupby(result.results["role"])
    return Page(
        "Patterns of Emotional Blogging, put to the test",
        [
            Section("Verdicts", [Table("The paper's results and ours", verdicts, caption)]),
            Section("Over seeds", [seeds, *over_seeds]),
            *(
                replace(
                    each,
                    title=f"Seed {seed}, two weeks: {each.title}",
                    label=each.label or each.title,
                )
                for each in example.sections
            ),
        ],
        kind="Replication",
        summary=[
            "Mitrović and Tadić, “Patterns of Emotional Blogging and Emergence of Communities”, "
            "arXiv:1110.5057. After the verdicts come the paper's figures, from the first seed.",
            *map(Note.from_message, result.notes),
        ],
        headlines=[
            Headline(f"{role} results that match".capitalize(), f"{hits.sum()} of {len(hits)}")
            for role, hits in matches
        ],
    )


def _seed_panel(result: Replication, claim: Claim) -> Panel:
    values = result.runs[claim.key]
    heights = np.random.default_rng(0).uniform(0.25, 1, len(values))
    notes = [
        f"seed {seed}: {value:,.6g}"
        for seed, value in zip(result.runs["seed"], values, strict=True)
    ]
    marks: list[Mark] = [
        Intervals("The paper", [claim.paper], [0], [claim.low], [claim.high], colour=ACCENT),
        Points("A seed", values, heights, colour=MUTED, opacity=0.8, notes=notes),
    ]
    if values.notna().any():
        marks.append(Rule("", x=values.median(), colour=INK, dash="solid"))
    level = Axis("", hidden=True, limits=(-0.25, 1.15))
    return Panel(Axis(""), level, marks, title=claim.result, height=110)


def _spectra(curves: list[dict[str, Any]]) -> Figure:
    panels = []
    for name in SERIES:
        spectra = [each["spectra"][name] for each in curves if each["spectra"][name]["power"]]
        marks: list[Mark] = [
            _thread(STEPS_PER_DAY * np.array(each["frequency"]), each["power"]) for each in spectra
        ]
        phi = float(_PAPER[f"phi_{name}"])
        if spectra:
            # Through our spectra at a period of six hours, since the paper gives only the slope.
            levels = [
                np.interp(4 / STEPS_PER_DAY, each["frequency"], each["power"]) for each in spectra
            ]
            ends = np.array([0.07, 12])
            power = np.median(levels) * (ends / 4) ** -phi
            marks.append(Line("The paper's slope", ends, power, colour=ACCENT, width=2.5))
        title = f"{name.replace('_', ' ').capitalize()} (paper: φ = {phi:g})"
        panels.append(
            Panel(Axis("Cycles per day", log=True), Axis("Power", log=True), marks, title=title)
        )
    caption = (
        "Log-binned spectra of the first 16,384 steps. The orange line spans the range in which φ "
        "is fitted, periods from two weeks down to two hours."
    )
    return Figure("seed-spectra", "Power spectra", caption, panels)


def _moods_and_gaps(curves: list[dict[str, Any]]) -> Figure:
    moods: list[Mark] = [
        _thread(np.arange(len(each["mood"])) + 0.5, each["mood"]) for each in curves
    ]
    ranks: list[Mark] = [
        _thread(np.arange(len(each["eigenvalues"])) + 1, each["eigenvalues"]) for each in curves
    ]
    panels = [
        Panel(
            Axis("Days"),
            Axis("Charge per action", limits=(-1, 1)),
            [*moods, Rule("", y=0)],
            title="Mood",
        ),
        Panel(
            Axis("Rank"),
            Axis("Eigenvalue"),
            [*ranks, Rule("", x=5.5)],
            title="The user network's Laplacian",
        ),
    ]
    caption = (
        "Five distinct communities would show as a jump in the eigenvalues at the dotted line."
    )
    return Figure("seed-moods", "Mood and communities", caption, panels)


def _thread(x: Any, y: Any) -> Line:
    return Line("A seed", x, y, width=1, opacity=0.35, hover=False)
