"""Fit an encoder's head, and print its correlations with people's ratings on the test splits.

python -m emograph.scoring.training FOLDER
"""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
import pandas as pd
import typer

from emograph.arrays import Bools, Floats
from emograph.errors import EmographError
from emograph.files.atomic import write_text
from emograph.scoring.batch import in_threads
from emograph.scoring.encoder import HEADS, PROBE, PROBED_NUMBERS
from emograph.scoring.features import ENCODERS
from emograph.scoring.lexicon import vader_scores
from emograph.scoring.rated_texts import CREDIT, SETS, rated_texts
from emograph.scoring.runtime import Singles

# Chosen on the two sets' development splits. Fewer texts need a stronger penalty.
_PENALTY = {"valence": 0.2, "arousal": 1.0}
_TEXTS_OF_FULL_PENALTY = 8000
_WEIGHT_OF_COUNTS = 5
_LAYER_WIDTH = 384
_EMOBANK_STRETCH = 3.5  # its mean ratings spread far less than GoEmotions' signs


class Head(NamedTuple):
    weights: Floats
    offset: float

    def __call__(self, features: Floats) -> Floats:
        return np.asarray(features @ self.weights + self.offset)


def ridge(features: Floats, targets: Floats, sets: list[Bools], penalty: float) -> Head:
    """Ridge regression in which each set of rows counts the same, whatever its size.

    Each layer's vector is scaled as a whole, so that its faint directions stay faint.
    """
    used = np.any(sets, axis=0)
    centre, scales = features[used].mean(axis=0), features[used].std(axis=0)
    vectors = len(scales) - len(scales) % _LAYER_WIDTH
    by_layer = np.median(scales[:vectors].reshape(-1, _LAYER_WIDTH), axis=1)
    scales = np.r_[np.repeat(by_layer, _LAYER_WIDTH), scales[vectors:] / _WEIGHT_OF_COUNTS]
    scales[scales == 0] = 1
    penalty *= max(1, _TEXTS_OF_FULL_PENALTY / min(rows.sum() for rows in sets))
    products, moments = penalty * np.eye(len(scales)), np.zeros(len(scales))
    for rows in sets:
        scaled, share = (features[rows] - centre) / scales, 1 / rows.sum() / len(sets)
        products += share * (scaled.T @ scaled)
        moments += share * (scaled.T @ (targets[rows] - targets[rows].mean()))
    weights = np.linalg.solve(products, moments) / scales
    return Head(weights, float(targets[used].mean() - centre @ weights))


def fit_heads(table: pd.DataFrame, features: Floats, sets: tuple[str, ...]) -> dict[str, Head]:
    """A head for each emotion that these sets rate, from their training splits."""
    train = (table["split"] == "train").to_numpy()
    rows = {name: train & (table["set"] == name).to_numpy() for name in sets}
    valence = table["valence"].to_numpy() * np.where(table["set"] == SETS[0], _EMOBANK_STRETCH, 1)
    head = ridge(features, valence, list(rows.values()), _PENALTY["valence"])
    # The sign decides what counts as negative, so texts rated neutral must lie around 0.
    neutral = [np.median(head(features[own & (valence == 0)])) for own in rows.values()]
    heads = {"valence": head._replace(offset=head.offset - float(np.mean(neutral)))}
    if SETS[0] in rows:
        arousal = table["arousal"].to_numpy()
        heads["arousal"] = ridge(features, arousal, [rows[SETS[0]]], _PENALTY["arousal"])
    return heads


def correlations(test: pd.DataFrame, scores: dict[str, Floats]) -> dict[str, float]:
    """Pearson's correlation for each set and emotion that has both ratings and scores."""
    found = {}
    for emotion, values in scores.items():
        for name, rows in test.assign(score=values).dropna(subset=emotion).groupby("set"):
            found[f"{name} {emotion}"] = rows["score"].corr(rows[emotion])
    return found


def _vectors(texts: list[str], vector: Callable[[str], Singles], saved: Path | None) -> Singles:
    known = {}
    if saved and saved.exists():
        with np.load(saved) as file:
            known = dict(zip(file["keys"].tolist(), file["vectors"], strict=True))
    keys = [hashlib.sha256(text.encode()).hexdigest() for text in texts]
    missing = {key: text for key, text in zip(keys, texts, strict=True) if key not in known}
    known |= zip(missing, in_threads(vector, [*missing.values()], "Encoding"), strict=True)
    if saved and missing:
        with saved.open("wb") as written:
            np.savez(written, keys=list(known), vectors=list(known.values()))
    return np.array([known[key] for key in keys])


def _rounded(values: Any) -> list[float]:
    return [float(f"{value:.5g}") for value in values]


def train(
    folder: Annotated[Path, typer.Argument(help="The folder with EmoBank and GoEmotions.")],
    kind: Annotated[str, typer.Option(help="encoder or multilingual.")] = "encoder",
    most: Annotated[int | None, typer.Option(help="Texts to take of each set and split.")] = None,
    vectors: Annotated[
        Path | None, typer.Option(help="A file that saves this encoder's vectors for next time.")
    ] = None,
    out: Annotated[Path, typer.Option(help="The folder for the head.")] = HEADS,
) -> None:
    """Fit an encoder's head, and print its correlations with people's ratings."""
    if kind not in ENCODERS:
        raise typer.BadParameter(f"--kind is {' or '.join(ENCODERS)}.")
    encoder, table = ENCODERS[kind], rated_texts(folder, most)
    texts, vector = table["text"].tolist(), encoder.load()
    features = np.c_[_vectors(texts, vector, vectors), [encoder.counts(text) for text in texts]]
    is_test = (table["split"] == "test").to_numpy()
    test = table[is_test]
    by_vader = np.array([vader_scores(text)["compound"] for text in test["text"]])
    results = {"VADER": correlations(test, {"valence": by_vader})}
    for sets in (SETS[:1], SETS[1:], SETS):
        heads = fit_heads(table, features, sets)
        scores = {name: np.clip(head(features[is_test]), -1, 1) for name, head in heads.items()}
        results[f"Trained on {' and '.join(sets)}"] = correlations(test, scores)
    written: dict[str, Any] = {"credit": CREDIT, "probe": _rounded(vector(PROBE)[:PROBED_NUMBERS])}
    for emotion, head in heads.items():
        written[emotion] = {"offset": round(head.offset, 5), "weights": _rounded(head.weights)}
    write_text(out / f"{kind}.json", json.dumps(written) + "\n")
    print(pd.DataFrame(results).T.to_string(float_format="{:.3f}".format, na_rep=""))


if __name__ == "__main__":
    try:
        typer.run(train)
    except EmographError as error:
        raise SystemExit(str(error)) from None
