"""EmoBank and GoEmotions, two sets of texts that people rated, on emograph's scales."""

from pathlib import Path

import numpy as np
import pandas as pd

from emograph.errors import FileError

CREDIT = (
    "Fitted to people's ratings in EmoBank (Buechel and Hahn, 2017; CC BY-SA 4.0) and GoEmotions "
    "(Demszky, Movshovitz-Attias, Ko, Cowen, Nemade and Ravi, 2020; CC BY 4.0). These weights are "
    "under CC BY-SA 4.0."
)
SETS = ("EmoBank", "GoEmotions")
# GoEmotions' authors group its labels so. The others are ambiguous or neutral.
_POSITIVE = {
    *("admiration", "amusement", "approval", "caring", "desire", "excitement"),
    *("gratitude", "joy", "love", "optimism", "pride", "relief"),
}
_NEGATIVE = {
    *("anger", "annoyance", "disappointment", "disapproval", "disgust", "embarrassment"),
    *("fear", "grief", "nervousness", "remorse", "sadness"),
}
# What reading a log would make of a text; GoEmotions also masks names.
_PLAINER = {
    r"\[NAME\]": "Name",
    r"\[RELIGION\]": "Religion",
    "[‘’´]": "'",
    "[“”]": '"',
    "–": "-",
    "—": " - ",
    "…": "...",
    r"[*\[\]]": "",
    r"\s+": " ",
}


def rated_texts(folder: Path, most: int | None = None) -> pd.DataFrame:
    """The columns ``set``, ``split`` (train or test), ``text``, ``valence`` and ``arousal``.

    EmoBank's valence of 1 to 5 becomes -1 to 1. Its arousal of 2 to 4, where nearly all ratings
    lie, becomes 0 to 1. GoEmotions' valence is the sign of its positive less its negative labels.

    Args:
        folder: Holds ``emobank.csv``, ``goemotions-train.tsv``, ``goemotions-test.tsv`` and
            ``goemotions-labels.txt``. Each table may be compressed.
        most: Take only so many texts of each set and split, always the same ones.
    """
    bank = pd.read_csv(_find(folder, "emobank.csv"), keep_default_na=False)
    bank = bank.assign(set=SETS[0], valence=(bank["V"] - 3) / 2, arousal=(bank["A"] - 2) / 2)
    labels = _find(folder, "goemotions-labels.txt").read_text(encoding="utf-8").split()
    signs = [(label in _POSITIVE) - (label in _NEGATIVE) for label in labels]
    parts = []
    for split in ("train", "test"):
        path = _find(folder, f"goemotions-{split}.tsv")
        rows = pd.read_csv(path, sep="\t", header=None, dtype=str, keep_default_na=False)
        sums = [sum(signs[int(number)] for number in cell.split(",")) for cell in rows[1]]
        comments = {"set": SETS[1], "split": split, "text": rows[0], "valence": np.sign(sums)}
        parts += [bank[bank["split"] == split], pd.DataFrame(comments)]
    table = pd.concat([part.sample(frac=1, random_state=0)[:most] for part in parts])
    table["text"] = table["text"].replace(_PLAINER, regex=True).str.strip()
    return table[["set", "split", "text", "valence", "arousal"]].reset_index(drop=True)


def _find(folder: Path, name: str) -> Path:
    if not (found := sorted(folder.glob(f"{name}*"))):
        raise FileError(f"There is no {name} in {folder}. Name the folder with the rated texts.")
    return found[0]
