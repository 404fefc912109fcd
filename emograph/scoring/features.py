"""What the heads read of a text: a sentence encoder's vectors, and a few counts."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from unicodedata import normalize

import numpy as np

from emograph.arrays import Floats
from emograph.errors import FileError
from emograph.scoring import bert
from emograph.scoring.hub import ModelFiles, loading
from emograph.scoring.lexicon import vader_scores
from emograph.scoring.runtime import ExportedNetwork, Singles
from emograph.scoring.tokens import Tokens

_MOST_TOKENS = 128


@dataclass(frozen=True)
class Encoder:
    """A sentence encoder on the hub.

    Attributes:
        weights: Their file, either an ONNX export or safetensors.
        inner_layers: Values of an export to read beside its last layer. That one was trained to
            tell topics apart, and has lost some of the tone.
    """

    kind: str
    title: str
    repository: str
    revision: str
    weights: str
    english_only: bool
    inner_layers: tuple[str, ...] = ()

    def load(self, folder: str = "") -> Callable[[str], Singles]:
        """A function from a text to its tokens' mean vector in each layer, end to end."""
        files = ModelFiles(folder or self.repository, self.kind, self.revision)
        needed = ["tokenizer.json", self.weights]
        if not files.fetch(lambda names: needed if set(needed) <= set(names) else []):
            raise FileError(
                f"{folder or self.repository} lacks {' or '.join(needed)}. "
                f"After {self.kind}: write a folder with a copy of {self.repository}."
            )
        layers: Callable[[list[int]], list[Singles]]
        with loading(files.folder):
            tokens = Tokens(files.folder, _MOST_TOKENS)
            if self.weights == bert.WEIGHTS:
                layers = bert.Bert(files.folder, files.config(), quantised=True).outputs
            else:
                layers = ExportedNetwork(files.folder / self.weights, self.inner_layers).outputs
        return lambda text: np.concatenate([layer.mean(axis=0) for layer in layers(tokens(text))])

    def counts(self, text: str) -> Floats:
        """Punctuation, capitals and length, which the encoder hardly sees, and VADER's scores."""
        text = normalize("NFKC", text)
        words = text.split()
        counts = [
            min(text.count("!"), 3) / 3,
            "!" in text,
            min(text.count("?"), 3) / 3,
            "..." in text,
            min(sum(word.isupper() and len(word) > 1 for word in words), 3) / 3,
        ]
        if self.english_only:  # these mean something else in German or Chinese
            scores = vader_scores(text)
            counts += [scores["compound"], abs(scores["compound"]), scores["pos"], scores["neg"]]
            counts += [sum(map(str.isupper, text)) / max(len(text), 1)]
            counts += [math.log1p(min(len(words), 40))]
        return np.array(counts, dtype=np.float64)


ENCODERS = {
    "encoder": Encoder(
        "encoder",
        "sentence encoder",
        "Xenova/all-MiniLM-L6-v2",
        "751bff37182d3f1213fa05d7196b954e230abad9",
        "onnx/model_quantized.onnx",
        english_only=True,
        inner_layers=tuple(f"/encoder/layer.{n}/output/LayerNorm/Add_1_output_0" for n in (2, 4)),
    ),
    "multilingual": Encoder(
        "multilingual",
        "multilingual encoder",
        "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2",
        "e8f8c211226b894fcb81acc59f3b34ba3efd5f42",
        bert.WEIGHTS,
        english_only=False,
    ),
}
