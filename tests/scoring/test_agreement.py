"""Setting a scorer against the user's own ratings."""

import numpy as np
import pytest
from scipy.stats import pearsonr

from emograph.errors import ConfigError
from emograph.logs import read_log
from emograph.scoring.lexicon import vader
from tests.scoring.texts import frame
from tests.support.cli import emograph

TEXTS = ["I love it", "I hate it", "It is good", "It is bad", "It is a table", "Not great"] * 5
STARS = [5, 1, 4, 2, 3, 4] * 5


def test_the_correlation_is_pearsons_over_the_rated_texts():
    log = read_log(frame(TEXTS, sentiment=[*STARS[:24], *[None] * 6]), ratings="sentiment")
    expected = pearsonr([vader(text) for text in TEXTS[:24]], STARS[:24])
    found = log.agreement
    assert (found.scorer, found.texts) == ("VADER", 24)
    assert (found.correlation, found.low, found.high) == pytest.approx(
        (expected.statistic, *expected.confidence_interval()), abs=1e-4
    )
    assert log.history.actions["valence"][0] == vader(TEXTS[0])


@pytest.mark.parametrize(
    ("ratings", "options", "told"),
    [
        (["positive", "negative"] * 15, {}, "agrees well"),
        (["glad", "cross"] * 15, {"valence_scale": "glad=1,cross=-1"}, "agrees well"),
        (-np.array(STARS), {}, "runs against"),
        (np.repeat([1, 2, 3, 4, 5], 6), {}, "no clear agreement"),
        ([3] * 30, {}, "cannot be judged on 30"),
        ([1, 2, *[None] * 28], {}, "cannot be judged on 2"),
    ],
)
def test_the_sentence_fits_the_ratings(ratings, options, told):
    log = read_log(frame(TEXTS, mine=ratings), ratings="mine", **options)
    assert told in log.agreement.summary()


def test_ratings_that_cannot_be_read_are_refused():
    with pytest.raises(ConfigError, match="holds no rating"):
        read_log(frame(TEXTS, mine=["glad", "cross"] * 15), ratings="mine")


@pytest.mark.slow
def test_inspect_tells_the_agreement(tmp_path):
    frame(TEXTS, stars=STARS).to_csv(tmp_path / "log.csv", index=False)
    printed = emograph("inspect", tmp_path / "log.csv", "--ratings", "stars").stdout
    assert "VADER agrees well with your ratings" in printed
