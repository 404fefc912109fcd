"""Scoring a few texts as a user would: by reading a log."""

import pandas as pd

from emograph.logs import read_log


def frame(texts, **columns):
    times = pd.date_range("2021-03-09", periods=len(texts), freq="min")
    return pd.DataFrame({"user": "al", "topic": 1, "time": times, "text": list(texts), **columns})


def scores(texts, emotion="valence", **options):
    return read_log(frame(texts), **options).history.actions[emotion].to_numpy()
