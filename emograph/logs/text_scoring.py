"""Scoring the texts of one log, across all its files."""

import math
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from emograph.arrays import Bools, Floats, Ints
from emograph.logs.emotion import EmotionReader
from emograph.logs.options import EMOTIONS, VADER, LogOptions
from emograph.progress import notice, warn
from emograph.scoring.languages import LanguageCheck
from emograph.scoring.lexicon import vader
from emograph.scoring.models import Model, is_classifier, is_encoder, open_model, reads_text

_NO_TEXT = -1
_WORTH_A_WARNING = 0.01  # the share of foreign texts


class TextScoring:
    """Numbers the texts as the tables are read, and gives their scores once all are in.

    Waiting for the end lets the whole log decide its language, and gives a slow model one progress
    bar. Only a model's texts are held until then; VADER and functions score at once.

    Attributes:
        names: For each emotion that some table takes from its text, what pages call the scorer.
    """

    def __init__(self, options: LogOptions) -> None:
        self.names: dict[str, str] = {}
        self._options = options
        self._readers: dict[str, EmotionReader] = {}
        self._models: dict[str, Model] = {}
        self._texts: list[str] = []
        self._at_once: dict[str, list[Floats]] = {emotion: [] for emotion in EMOTIONS}
        self._languages = LanguageCheck()
        self._count = 0

    def plan(self, columns: Mapping[str, str]) -> dict[str, str]:
        """The emotions that a table with these columns takes from its text, with their scorers.

        Call it for every table before the first `add`.
        """
        planned = {}
        for emotion in EMOTIONS:
            choice = self._choice(emotion)
            if "text" in columns and emotion not in columns and choice is not None:
                if emotion not in self.names:
                    self.names[emotion] = self._prepare(emotion, choice)
                planned[emotion] = self.names[emotion]
        return planned

    def add(self, texts: list[str], rows: Bools, tick: Callable[[int], None]) -> Ints:
        """Take the own words of the marked rows. Put the result in each planned emotion's column.

        `tick` hears how many texts are done.
        """
        written = [text for text in texts if text]
        numbers = np.full(len(rows), _NO_TEXT, np.int64)
        has_text = np.flatnonzero(rows)[np.array([bool(text) for text in texts], dtype=bool)]
        numbers[has_text] = self._count + np.arange(len(written))
        self._count += len(written)
        if self._models:
            self._texts += written
        if any(map(self._is_english_only, self.names)):
            for text in written:
                self._languages.add(text)
        for emotion, reader in self._readers.items():
            choice = self._choice(emotion)
            if choice == VADER:
                self._at_once[emotion].append(_by_vader(written, tick))
            elif callable(choice):
                self._at_once[emotion].append(reader.from_texts(written, choice, tick))
        return numbers

    def finish(self, tables: list[pa.Table]) -> list[pa.Table]:
        """The tables, with scores in place of the numbers that `add` gave."""
        foreign = self._languages.foreign()
        outputs = {choice: self._outputs(model, foreign) for choice, model in self._models.items()}
        for emotion in self.names:
            values = self._values(emotion, outputs)
            if self._is_english_only(emotion):
                values[foreign] = np.nan
            self._readers[emotion].finish(values, scale_in_doubt=False)
            tables = [_filled(table, emotion, np.r_[values, np.nan]) for table in tables]
        if foreign:
            self._tell_of(foreign)
        return tables

    def _choice(self, emotion: str) -> Any:
        choice = getattr(self._options, emotion)
        if choice is None and emotion == "valence":
            return VADER
        return choice if reads_text(choice) else None

    def _prepare(self, emotion: str, choice: Any) -> str:
        scale = getattr(self._options, f"{emotion}_scale")
        if choice == VADER:
            name = "VADER"
        elif callable(choice):
            name = f"function {getattr(choice, '__name__', 'for ' + emotion)}"
        else:
            if choice not in self._models:
                self._models[choice] = open_model(choice)
            name = self._models[choice].name(emotion)
        self._readers[emotion] = EmotionReader(emotion, name, scale)
        if is_classifier(choice):
            self._readers[emotion].require_labels(self._models[choice].outputs)
        return name

    def _is_english_only(self, emotion: str) -> bool:
        choice = self._choice(emotion)
        return choice == VADER or (isinstance(choice, str) and self._models[choice].english_only)

    def _outputs(self, model: Model, foreign: list[int]) -> Floats:
        from emograph.scoring.batch import score_texts

        readable = np.delete(np.arange(self._count), foreign if model.english_only else [])
        outputs = np.full((self._count, len(model.outputs)), np.nan)
        outputs[readable] = score_texts(model, [self._texts[number] for number in readable])
        return outputs

    def _values(self, emotion: str, outputs: Mapping[str, Floats]) -> Floats:
        choice = self._choice(emotion)
        if choice == VADER or callable(choice):
            return np.concatenate([[], *self._at_once[emotion]])
        labels, numbers = self._models[choice].outputs, outputs[choice]
        if is_encoder(choice):
            return numbers[:, labels.index(emotion)].copy()
        values, scored = np.full(self._count, np.nan), ~np.isnan(numbers[:, 0])
        values[scored] = self._readers[emotion].from_chances(labels, numbers[scored])
        return values

    def _tell_of(self, foreign: Collection[int]) -> None:
        emotions = [emotion for emotion in self.names if self._is_english_only(emotion)]
        one = len(foreign) == 1
        tell = warn if len(foreign) >= _WORTH_A_WARNING * self._count else notice
        tell(
            f"{len(foreign):,} of {self._count:,} texts {'is' if one else 'are'} not English but "
            f"{'' if one else 'mostly '}{self._languages.main_language()}, so "
            f"{'its' if one else 'their'} {' and '.join(emotions)} "
            f"{'stay' if emotions[1:] else 'stays'} unknown. To score other languages, add "
            f"{' '.join(f'--{emotion} multilingual' for emotion in emotions)}."
        )


def _by_vader(texts: list[str], tick: Callable[[int], None]) -> Floats:
    values = np.empty(len(texts))
    for number, text in enumerate(texts):
        tick(number)
        score = vader(text)
        values[number] = math.nan if score is None else score
    return values


def _filled(table: pa.Table, emotion: str, values: Floats) -> pa.Table:
    """The last of `values` is for the rows without a text."""
    if emotion not in table.column_names or not pa.types.is_integer(table[emotion].type):
        return table
    place = table.column_names.index(emotion)
    return table.set_column(place, emotion, pa.array(values[table[emotion].to_numpy()]))
