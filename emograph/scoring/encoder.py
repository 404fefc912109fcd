"""Valence and arousal from a sentence encoder, under a linear head fitted to people's ratings."""

import hashlib
import json
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from emograph.errors import FileError
from emograph.scoring.features import ENCODERS
from emograph.scoring.hub import require_libraries
from emograph.scoring.runtime import Singles

HEADS = Path(__file__).with_name("heads")
PROBE = "What a lovely idea, and what a terrible mess."
PROBED_NUMBERS = 64
_SAME_ENCODER = 0.95  # the correlation of two machines' vectors for one text is far higher
_LOWEST, _HIGHEST = (-1.0, 0.0), (1.0, 1.0)


class EncoderScorer:
    """With a `folder`, the encoder comes from there and not from the hub."""

    outputs: Sequence[str] = ("valence", "arousal")

    def __init__(self, kind: str, folder: str = "") -> None:
        require_libraries(kind)
        self._encoder, self._folder = ENCODERS[kind], folder
        written = (HEADS / f"{kind}.json").read_bytes()
        head = json.loads(written)
        self._weights = np.array([head[emotion]["weights"] for emotion in self.outputs])
        self._offsets = np.array([head[emotion]["offset"] for emotion in self.outputs])
        self._probe = head["probe"]
        self.identity = f"{self._encoder.revision} {hashlib.sha256(written).hexdigest()} {folder}"
        self.english_only = self._encoder.english_only
        self._vector: Callable[[str], Singles]

    def name(self, emotion: str) -> str:
        return self._encoder.title + " (rough)" * (emotion == "arousal")

    def load(self) -> None:
        self._vector = self._encoder.load(self._folder)
        found = self._vector(PROBE)
        fits = len(found) + len(self._encoder.counts("")) == self._weights.shape[1]
        if not (fits and np.corrcoef(found[:PROBED_NUMBERS], self._probe)[0, 1] > _SAME_ENCODER):
            raise FileError(
                f"The model in {self._folder or 'the cache of the Hugging Face hub'} is not "
                f"{self._encoder.repository}, for which the scorer was trained. Use a copy of that."
            )

    def score(self, text: str) -> Sequence[float]:
        features = np.concatenate([self._vector(text), self._encoder.counts(text)])
        scores = (self._weights * features).sum(axis=1) + self._offsets
        return list(np.clip(scores, _LOWEST, _HIGHEST))
