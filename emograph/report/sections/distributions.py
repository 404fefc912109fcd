"""Broad distributions on logarithmic axes, each with a fitted law, and the table of those fits."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from emograph import analysis
from emograph.analysis.laws import Law
from emograph.report.colours import ACCENT
from emograph.report.figure import Axis, Line, Mark, Panel
from emograph.report.page import Table
from emograph.report.study import Subject
from emograph.report.wording import TOO_LITTLE

_NAMES = {"cutoff-power-law": "Power law with cut-off", "q-exponential": "q-exponential"}


@dataclass(frozen=True, eq=False)
class Distribution:
    title: str
    unit: str
    colour: str
    law: Law
    samples: Mapping[Subject, ArrayLike]

    @cached_property
    def fits(self) -> dict[Subject, analysis.LawFit | None]:
        return {subject: analysis.fit_law(it, self.law) for subject, it in self.samples.items()}

    def panel(self) -> Panel:
        marks: list[Mark] = []
        for subject, sample in self.samples.items():
            bins, fit = analysis.log_binned(sample), self.fits[subject]
            marks.append(subject.points(bins["value"], bins["probability"], self.colour))
            if fit and not subject.overlaid:
                x = np.geomspace(fit.low, fit.high, 80)
                y = fit.probability(x)
                seen = y > bins["probability"].min() / 3
                marks.append(Line(_NAMES[self.law], x[seen], y[seen], colour=ACCENT))
        x_axis, y_axis = Axis(self.unit, log=True), Axis("Probability", log=True)
        return Panel(x_axis, y_axis, marks, title=self.title)


def fit_table(title: str, distributions: list[Distribution], formulas: str) -> Table:
    rows = []
    for distribution in distributions:
        symbol = "q" if distribution.law == "q-exponential" else "τ"
        for subject, fit in distribution.fits.items():
            row: dict[str, object] = {"Of": distribution.title}
            row |= {"Run": subject.name} if subject.compared else {}
            row["Shape"] = f"{symbol} = {fit.shape}" if fit else TOO_LITTLE
            if fit:
                row["Scale X₀"] = str(fit.scale or "not determined")
                row["Range"] = f"{fit.low:,} to {fit.high:,}"
                row |= {"Values": fit.samples, "KS distance": f"{fit.distance:.1%}"}
            rows.append(row)
    caption = (
        f"Maximum-likelihood fits with standard errors. {formulas} The errors assume that the "
        "law holds. The Kolmogorov–Smirnov (KS) distance shows how well it does: it is the largest "
        "gap between the fitted and the observed cumulative share."
    )
    return Table(title, pd.DataFrame(rows), caption)
