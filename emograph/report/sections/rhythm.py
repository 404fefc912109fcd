"""Does activity come in bursts?"""

import numpy as np
import pandas as pd

from emograph import analysis
from emograph.durations import STEPS_PER_DAY, STEPS_PER_HOUR
from emograph.report.colours import ACCENT, INK, NEGATIVE, POSITIVE, POSTS, USERS
from emograph.report.figure import Axis, Figure, Line, Mark, Panel
from emograph.report.page import Block, Note, Section, Table
from emograph.report.sections.distributions import Distribution, fit_table
from emograph.report.study import Study, Subject
from emograph.report.wording import TOO_LITTLE, span

LONGEST_HISTORY = 25 * 365 * STEPS_PER_DAY
_SERIES = {
    "comments": ("Actions", INK),
    "active_users": ("Active users", USERS),
    "newcomers": ("New users", USERS),
    "active_posts": ("Active posts", POSTS),
    "positive": ("Positive", POSITIVE),
    "negative": ("Negative", NEGATIVE),
    "charge": ("Charge", INK),
}
_TITLE, _LABEL = "Does activity come in bursts?", "Bursts"


class _Rhythm:
    """One history's series at every step, with their fits."""

    def __init__(self, subject: Subject) -> None:
        series = analysis.activity_series(subject.history)
        series = series[~subject.in_gaps(series.index.to_numpy())]
        self.subject = subject
        self.series = {key: series[key] for key in _SERIES if series[key].notna().all()}
        self.spectra = {key: analysis.fit_spectrum(it) for key, it in self.series.items()}
        self.hurst = {key: analysis.fit_hurst(it) for key, it in self.series.items()}
        self.avalanches = analysis.avalanches(series["comments"])


def rhythm_section(study: Study) -> Section:
    if any(subject.history.step > LONGEST_HISTORY for subject in study.subjects):
        too_long = Note(
            f"Spectra and avalanches are left out beyond {span(LONGEST_HISTORY)}. If a few stray "
            "times stretch the log, read it with --since and --until."
        )
        return Section(_TITLE, [too_long], _LABEL)
    rhythms = [_Rhythm(subject) for subject in study.subjects]
    own = rhythms[0]
    blocks: list[Block] = [
        "If people acted independently, a busy hour would say nothing about the next. Three "
        "measures, taken on five-minute steps, show how far activity here is from that."
    ]
    if own.spectra["comments"] or own.hurst["comments"]:
        blocks += [_spectra(rhythms), *_fluctuations(rhythms), _exponents(rhythms)]
    else:
        blocks.append(Note("There is too little data for spectra and Hurst exponents."))
    if own.avalanches["size"].nunique() >= 3:
        blocks += _avalanches(rhythms)
    else:
        blocks.append(Note("There are too few avalanches for a distribution."))
    return Section(_TITLE, blocks, _LABEL)


def _spectra(rhythms: list[_Rhythm]) -> Figure:
    own = rhythms[0]
    frequency = Axis("Cycles per day", log=True)
    panels = []
    for key, fit in own.spectra.items():
        title, colour = _SERIES[key]
        marks: list[Mark] = []
        for rhythm in rhythms:
            if key in rhythm.series:
                bins = analysis.power_spectrum(rhythm.series[key])
                per_day = bins["frequency"] * STEPS_PER_DAY
                marks.append(rhythm.subject.line(per_day, bins["power"], colour))
        if fit:
            ends = np.array([fit.low, fit.high])
            power = fit.amplitude * ends**-fit.slope.value
            marks.append(
                Line("Fit", ends * STEPS_PER_DAY, power, colour=ACCENT, width=2.4, legend=False)
            )
            title += f", φ = {fit.slope}"
        if np.ptp(own.series[key]):
            panels.append(Panel(frequency, Axis("Power", log=True), marks, title=title, height=220))
    caption = (
        "How much each series varies at each frequency, in logarithmic bins. A "
        "flat spectrum is noise without memory. One that falls as 1/ν^φ has slow swings at every "
        "time scale; the yellow line shows that fit and its range. A daily rhythm makes a peak. "
        "The paper reports φ = 1 for actions, 1.33 for active users, 1.5 for new users and 0 for "
        "charge."
    )
    return Figure("spectra", "Power spectra", caption, panels, columns=4)


def _fluctuations(rhythms: list[_Rhythm]) -> list[Figure]:
    panels = []
    for key in ("comments", "newcomers", "charge"):
        title, colour = _SERIES[key]
        if not (own := rhythms[0].hurst.get(key)):
            continue
        marks: list[Mark] = [
            rhythm.subject.points(
                fit.fluctuations["window"] / STEPS_PER_HOUR, fit.fluctuations["fluctuation"], colour
            )
            for rhythm in rhythms
            if (fit := rhythm.hurst.get(key))
        ]
        ends = np.array([own.low, own.high])
        line = own.amplitude * ends**own.exponent.value
        marks.append(Line("Fit", ends / STEPS_PER_HOUR, line, colour=ACCENT, legend=False))
        axes = Axis("Window (hours)", log=True), Axis("Fluctuation", log=True)
        title += f", H = {own.exponent}"
        panels.append(Panel(*axes, marks, title=title, height=240))
    caption = (
        "How far a series' running total strays from its local trend, in windows of growing "
        "length. The slope is the Hurst exponent H: 0.5 without memory, more if busy times follow "
        "busy times, and above 1 if the level itself drifts. A daily rhythm bends the curve."
    )
    return [Figure("hurst", "Long memory", caption, panels, columns=3)] if panels else []


def _exponents(rhythms: list[_Rhythm]) -> Table:
    rows = []
    for key, (title, _) in _SERIES.items():
        for rhythm in (it for it in rhythms if key in it.series):
            fit, hurst = rhythm.spectra[key], rhythm.hurst[key]
            rows.append(
                {
                    "Series": title,
                    **({"Run": rhythm.subject.name} if rhythm.subject.compared else {}),
                    "φ, line": str(fit.slope) if fit else TOO_LITTLE,
                    "φ, likelihood": str(fit.exponent) if fit else None,
                    "Periods": f"{span(1 / fit.high)} to {span(1 / fit.low)}" if fit else None,
                    "H": str(hurst.exponent) if hurst else TOO_LITTLE,
                    "Windows": f"{span(hurst.low)} to {span(hurst.high)}" if hurst else None,
                }
            )
    caption = (
        "With standard errors. The line through the binned spectrum is the paper's way, and weighs "
        "every decade alike; maximum likelihood gives most weight to high frequencies. If the two "
        "disagree, the spectrum is no single power law. Both leave out the daily and weekly peaks. "
        "The error of H tells only how straight its curve is."
    )
    return Table("Exponents", pd.DataFrame(rows), caption)


def _avalanches(rhythms: list[_Rhythm]) -> list[Block]:
    distributions = [
        Distribution(
            key.title(),
            unit,
            INK,
            "cutoff-power-law",
            {rhythm.subject: rhythm.avalanches[key] for rhythm in rhythms},
        )
        for key, unit in (("size", "Actions above the median"), ("duration", "Five-minute steps"))
    ]
    own = rhythms[0]
    caption = (
        "An avalanche is an unbroken stretch of steps with more actions than the median step, "
        f"here {int(own.series['comments'].median()):,}. There were {len(own.avalanches):,}. A "
        "long straight tail means that bursts have no typical size."
    )
    return [
        Figure("avalanches", "Avalanches", caption, [it.panel() for it in distributions]),
        fit_table("Fitted avalanches", distributions, "The law is x^−τ · exp(−x/X₀)."),
    ]
