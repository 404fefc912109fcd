"""Valence and arousal, from a column or from text. What is not known is NaN, never neutral."""

import math
import re
import reprlib
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from unicodedata import normalize

import numpy as np
import pyarrow as pa

from emograph.arrays import Floats
from emograph.errors import ConfigError, EmographError
from emograph.logs.options import RANGES, Scale, Scorer
from emograph.progress import warn

_LABELS = {
    "valence": {
        **dict.fromkeys(("positive", "pos", "very positive"), 1.0),
        **dict.fromkeys(("neutral", "neu"), 0.0),
        **dict.fromkeys(("negative", "neg", "very negative"), -1.0),
    },
    "arousal": {"low": 0.0, "medium": 0.5, "high": 1.0},
}
_UNKNOWN = {"", "na", "n/a", "#n/a", "nan", "<na>", "null", "none", "unknown", "-", "?", "\\n"}
_ENOUGH_TO_JUDGE = 20


def label_value(emotion: str, cell: str) -> float | None:
    return _LABELS[emotion].get(cell.strip(" .").casefold().replace("_", " "))


def number_in(cell: str) -> float | None:
    with suppress(ValueError):
        return float(normalize("NFKC", cell).replace(",", ".").replace("−", "-"))
    return None


def is_unknown(cell: str) -> bool:
    return cell.strip().casefold() in _UNKNOWN


@dataclass
class EmotionReader:
    """Brings one file's values of one emotion onto the model's range.

    Attributes:
        emotion: ``valence`` or ``arousal``.
        origin: What to call the column or function in messages.
    """

    emotion: str
    origin: str
    scale: Scale | None
    _unreadable: Counter[str] = field(default_factory=Counter, init=False)
    _has_numbers: bool = field(default=False, init=False)

    def from_cells(self, cells: pa.Array) -> Floats:
        if not isinstance(self.scale, dict):
            with suppress(pa.ArrowInvalid):
                cells[:50].cast(pa.float64())  # a cast that fails is slow, so try a few first
                return self._rescaled(cells.cast(pa.float64()).to_numpy(zero_copy_only=False))
        encoded = cells.fill_null("").dictionary_encode()
        which = encoded.indices.to_numpy()
        distinct = zip(encoded.dictionary.to_pylist(), np.bincount(which).tolist(), strict=True)
        values: Floats = np.array([self._value(cell, count) for cell, count in distinct])[which]
        return values

    def from_texts(self, texts: list[str], scorer: Scorer, tick: Callable[[int], None]) -> Floats:
        values = np.full(len(texts), np.nan)
        for row, text in enumerate(texts):
            tick(row)
            if text:
                values[row] = self._value(str(self._call(scorer, text)), 1)
        return values

    def from_chances(self, labels: Sequence[str], chances: Floats) -> Floats:
        """A classifier's labels, weighted by its probabilities. A lone output is a number."""
        if len(labels) == 1:
            return self.from_cells(pa.array(chances[:, 0]).cast(pa.string()))
        likeliest = chances.argmax(axis=1)
        counts = np.bincount(likeliest, minlength=len(labels)).tolist()
        values = np.array([self._value(*pair) for pair in zip(labels, counts, strict=True)])
        known = ~np.isnan(values)
        weights = np.maximum(chances[:, known], 1e-30)
        means = weights @ values[known] / weights.sum(axis=1)
        return np.where(known[likeliest], np.clip(means, *RANGES[self.emotion]), np.nan)

    def require_labels(self, labels: Sequence[str]) -> None:
        """Refuse a classifier whose labels mean nothing here, before any text is scored."""
        if len(labels) > 1 and all(math.isnan(self._value(label, 0)) for label in labels):
            low, high = RANGES[self.emotion]
            raise ConfigError(
                f"The {self.origin} has the labels {', '.join(labels[:30])}. Say what they mean, "
                f'as in --{self.emotion}-scale "{labels[0]}={low:g},{labels[-1]}={high:g}".'
            )

    def _call(self, scorer: Scorer, text: str) -> Any:
        try:
            score = scorer(text)
        except Exception as error:
            raise EmographError(
                f"The {self.origin} failed on {reprlib.repr(text)} with {error!r}. "
                "It must take one text and return a number, a label or None."
            ) from error
        return score.item() if hasattr(score, "item") and not getattr(score, "ndim", 1) else score

    def _value(self, cell: str, count: int) -> float:
        if isinstance(self.scale, dict):
            value = self.scale.get(re.sub(r"(?<=\d)\.0$", "", cell.strip().casefold()))
        elif (value := label_value(self.emotion, cell)) is None:
            number = number_in(cell)
            value = None if number is None else float(self._rescaled(np.array([number]))[0])
        if value is None and not is_unknown(cell):
            self._unreadable[cell] += count
        return math.nan if value is None else value

    def _rescaled(self, numbers: Floats) -> Floats:
        low, high = RANGES[self.emotion]
        first, last = self.scale if isinstance(self.scale, tuple) else (low, high)
        self._has_numbers |= not np.isnan(numbers).all()
        outside = (numbers < min(first, last)) | (numbers > max(first, last))
        if outside.any():
            raise ConfigError(
                f"The {self.origin} gives {numbers[outside][0]:g}, outside {first:g} to {last:g}. "
                f"State its ends with --{self.emotion}-scale, as in --{self.emotion}-scale 1..5."
            )
        if (first, last) == (low, high):
            return numbers
        return low + (numbers - first) / (last - first) * (high - low)

    def finish(self, values: Floats, scale_in_doubt: bool) -> None:
        """Judge all values together. A column's scale is in doubt where nobody stated it."""
        known, unreadable = np.count_nonzero(~np.isnan(values)), self._unreadable.total()
        if unreadable:
            examples = ", ".join(reprlib.repr(cell) for cell, _ in self._unreadable.most_common(3))
            fault = (
                f"The {self.origin} gives no {self.emotion} for {unreadable:,} rows, with values "
                f"such as {examples}. Say what they mean, as in --{self.emotion}-scale "
                f"angry=-1,glad=1, or pass --{self.emotion} none."
            )
            if unreadable > known / 4:
                raise ConfigError(fault)
            warn(fault)
        one_sided = self._has_numbers and np.any(values > 0) and not np.any(values < 0)
        if scale_in_doubt and self.scale is None and one_sided:
            doubt = (
                f"The {self.origin} has no negative value, so 0 may be neutral or most negative. "
                "Add --valence-scale=-1..1 or --valence-scale 0..1."
            )
            if known >= _ENOUGH_TO_JUDGE:
                raise ConfigError(doubt)
            warn(doubt)
