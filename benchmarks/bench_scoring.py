"""Scoring reddit-2006 with the encoder, again from its cache, and against people's ratings."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from unittest.mock import patch

import pandas as pd

from benchmarks.measure import Result, ratio, seconds
from emograph import read_log
from emograph.scoring.features import ENCODERS
from emograph.scoring.rated_texts import rated_texts
from emograph.scoring.training import correlations

DATA = Path(__file__).parents[2] / "shared" / "data"
TARGETS = {"EmoBank valence": 0.62, "GoEmotions valence": 0.62, "EmoBank arousal": 0.42}
ENCODER = {"valence": "encoder", "arousal": "encoder"}
_READ = "import emograph; emograph.read_log({!r}, **{!r})"
_NO_LANGUAGES = (
    "from emograph.scoring.languages import LanguageCheck; LanguageCheck.add = lambda *_: None; "
)


def reading(log, before="", **options):
    """In a process of its own, so that loading the libraries and models counts."""
    program = before + _READ.format(str(log), options)
    return partial(subprocess.run, [sys.executable, "-c", program], check=True, capture_output=True)


def speed(log, rounds=3):
    encoder, vader = reading(log, **ENCODER), reading(log)
    yield Result(f"Scoring {log.name} with the encoder", seconds(encoder), "s", at_most=240)
    cached = ratio(encoder, vader, rounds, warm_up=False)
    yield Result("The same from the cache, against VADER", cached, "×", at_most=1)
    checked = ratio(vader, reading(log, _NO_LANGUAGES), rounds, warm_up=False)
    yield Result("VADER with the check of languages, against none", checked, "×", at_most=1.2)


def accuracy(most=None):
    test = rated_texts(DATA / "emotion", most).query("split == 'test'")
    times = pd.date_range("2020-01-01", periods=len(test), freq="min")
    log = pd.DataFrame({"user": "al", "topic": 1, "time": times, "text": test["text"].tolist()})
    actions = read_log(log, **ENCODER).history.actions
    found = correlations(test, {emotion: actions[emotion].to_numpy() for emotion in ENCODER})
    for name, least in TARGETS.items():
        yield Result(f"Correlation with {name}", found[name], "", at_least=least)


def measure():
    if not DATA.is_dir():
        print(f"  Skipped: there is no {DATA}.")
        return
    ENCODERS["encoder"].load()  # the download is not timed
    with tempfile.TemporaryDirectory() as cache, patch.dict(os.environ, EMOGRAPH_CACHE=cache):
        yield from speed(DATA / "reddit-2006")
        yield from accuracy()
