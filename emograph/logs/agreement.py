"""How well a scorer agrees with a column of the user's own ratings."""

import math
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from emograph.arrays import Floats
from emograph.errors import ConfigError
from emograph.logs.emotion import EmotionReader, label_value, number_in
from emograph.logs.options import Scale

_FEWEST_TEXTS = 10
_GRADES = ((0.7, "well"), (0.5, "fairly well"), (0.3, "weakly"), (0.0, "barely"))


@dataclass(frozen=True)
class Agreement:
    """Pearson's correlation between a scorer's valence and ratings of the same texts.

    Attributes:
        texts: The number of texts that have both a score and a rating.
        correlation: NaN if the texts are too few, or if either side never varies.
        low: The lower end of its 95% interval, by Fisher's transformation.
        high: The upper end.
    """

    scorer: str
    texts: int
    correlation: float
    low: float
    high: float

    def summary(self) -> str:
        """The result in one sentence.

        >>> Agreement("VADER", 200, 0.46, 0.34, 0.56).summary()
        'VADER agrees weakly with your ratings: a correlation of 0.46 (0.34 to 0.56) on 200 texts.'
        """
        scorer = self.scorer if self.scorer.isupper() else f"The {self.scorer}"
        if math.isnan(self.correlation):
            return (
                f"{scorer} cannot be judged on {self.texts:,} rated texts. It takes at least "
                f"{_FEWEST_TEXTS}, whose ratings and scores vary."
            )
        figures = (
            f"a correlation of {self.correlation:.2f} ({self.low:.2f} to {self.high:.2f}) "
            f"on {self.texts:,} texts."
        )
        if self.high < 0:
            return f"{scorer} runs against your ratings: {figures} Do low ratings mean positive?"
        if self.low <= 0:
            return f"{scorer} shows no clear agreement with your ratings: {figures}"
        grade = next(word for least, word in _GRADES if self.correlation >= least)
        return f"{scorer} agrees {grade} with your ratings: {figures}"


def read_ratings(cells: pa.Array, scale: Scale | None) -> Floats:
    """Numbers on any scale, or labels. A cell that is neither is NaN."""
    if isinstance(scale, dict):
        return EmotionReader("valence", "ratings", scale).from_cells(cells)
    encoded = cells.fill_null("").dictionary_encode()
    distinct = [
        number_in(cell) if (label := label_value("valence", cell)) is None else label
        for cell in encoded.dictionary.to_pylist()
    ]
    values: Floats = np.array(distinct, dtype=np.float64)[encoded.indices.to_numpy()]
    return values


def agreement(tables: list[pa.Table], scorer: str) -> Agreement:
    """Compare the columns ``valence`` and ``ratings`` of the tables that have both."""
    pairs = [
        np.c_[table["valence"].to_numpy(), table["ratings"].to_numpy()]
        for table in tables
        if {"valence", "ratings"} <= set(table.column_names)
    ]
    both = np.concatenate([np.empty((0, 2)), *pairs])
    if not np.isfinite(both[:, 1]).any():
        raise ConfigError(
            "The column of --ratings holds no rating of a scored text. Ratings are numbers, or "
            "positive, neutral and negative. Explain others with --valence-scale angry=-1,glad=1."
        )
    both = both[np.isfinite(both).all(axis=1)]
    if len(both) < _FEWEST_TEXTS or not np.ptp(both, axis=0).all():
        return Agreement(scorer, len(both), math.nan, math.nan, math.nan)
    correlation = float(np.corrcoef(both.T)[0, 1])
    middle = math.atanh(np.clip(correlation, -1 + 1e-12, 1 - 1e-12))
    reach = 1.96 / math.sqrt(len(both) - 3)
    return Agreement(
        scorer, len(both), correlation, *np.tanh([middle - reach, middle + reach]).tolist()
    )
