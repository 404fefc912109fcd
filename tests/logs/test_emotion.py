"""Valence and arousal from columns, functions and VADER."""

import random

import numpy as np
import pandas as pd
import pytest
from vaderSentiment.vaderSentiment import SentimentIntensityAnalyzer

from emograph.errors import ConfigError, EmographError
from emograph.logs import read_log
from emograph.logs.markup import own_words
from emograph.scoring.lexicon import vader

NAN = np.nan


def actions(columns, **options):
    frame = pd.DataFrame(columns)
    times = pd.date_range("2021-03-09", periods=len(frame))
    return read_log(frame.assign(user="al", topic=1, time=times), **options).history.actions


@pytest.mark.parametrize(
    ("cells", "scale", "values"),
    [
        (["-0,5", "−1", "０．５", "", "n/a"], None, [-0.5, -1, 0.5, NAN, NAN]),
        (["Positive", " neg", "NEUTRAL", None], None, [1, -1, 0, NAN]),
        ([1, 3, 4, 5], "1..5", [-1, 0, 0.5, 1]),
        ([1, 5], (5, 1), [1, -1]),
        (["Angry", "glad"], "angry=-1,glad=0.5", [-1, 0.5]),
        ([0.0, 2.0], "0=-1,2=1", [-1, 1]),
    ],
)
def test_valence_from_a_column(cells, scale, values):
    found = actions({"sentiment": cells}, valence_scale=scale)
    np.testing.assert_array_equal(found["valence"], values)
    assert found["arousal"].isna().all()


@pytest.mark.parametrize(
    ("cells", "scale", "cause"),
    [
        ([1, 5], None, "gives 5, outside -1 to 1"),
        ([0.1, 0.9] * 10, None, "0 may be neutral or most negative"),
        (["angry", "glad"], None, "no valence for 2 rows"),
        (["angry", "glad"], "angry=-5,glad=5", "from -1 to 1"),
        (["angry", "glad"], "angry=nan,glad=1", "finite"),
        ([1, 5], "high", "is no scale"),
    ],
)
def test_values_of_unclear_meaning_are_refused(cells, scale, cause):
    with pytest.raises(ConfigError, match=cause):
        actions({"sentiment": cells}, valence_scale=scale)


def test_labels_win_over_their_unsigned_confidence():
    columns = {"sentiment_score": [0.9, 0.8], "sentiment": ["negative", "positive"]}
    assert actions(columns)["valence"].tolist() == [-1, 1]


def test_a_scale_without_a_column_is_refused():
    with pytest.raises(ConfigError, match="--valence COLUMN"):
        actions({"stars": [1, 5], "text": ["good", "bad"]}, valence_scale="1..5")


def test_functions_get_the_authors_own_words():
    texts = {"text": ["<p>one</p>", "> quoted\ntwo words", "", "three"]}
    labels = {"one": "negative", "two words": np.float32(0.5), "three": None}
    found = actions(texts, valence=labels.__getitem__, arousal=len, arousal_scale=(0, 10))
    np.testing.assert_array_equal(found["valence"], [-1, 0.5, NAN, NAN])
    np.testing.assert_allclose(found["arousal"], [0.3, 0.9, NAN, 0.5])


def test_a_failing_function_is_named_with_its_text():
    with pytest.raises(EmographError, match="function float failed on 'word'"):
        actions({"text": ["word"]}, valence=float)


def test_unknown_is_not_neutral():
    found = actions({"text": ["The door is blue", "", "[removed]", "Это ужасно"]})
    np.testing.assert_array_equal(found["valence"], [0, NAN, NAN, NAN])
    assert actions({"text": ["lovely"]}, valence="none")["valence"].isna().all()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[quote=al]bad [quote]worse[/quote] bad[/quote] [b]good[/b]", "good"),
        ('<aside class="quote"><blockquote>bad</blockquote></aside><p>good</p>', "good"),
        ("good\n```\nkill -9\n```\nand `abort()` fine", "good and fine"),
        ("On Monday, Al wrote:\n> bad\ngood", "good"),
        (">:( 1 < 2 and 3 > 2 :*", ">:( 1 < 2 and 3 > 2 :*"),
        ("<blockquote>never closed", "never closed"),
    ],
)
def test_markup_and_quotations_are_stripped(text, words):
    assert own_words(text) == words


@pytest.mark.parametrize(
    ("curled", "typed"),
    [
        ("I don’t like it", "I don't like it"),
        ("I don&#8217;t like it", "I don't like it"),
        ("It is “awful”", 'It is "awful"'),
        ("So sad…", "So sad..."),
        ("Awful—as ever", "Awful - as ever"),
    ],
)
def test_curled_punctuation_scores_as_typed(curled, typed):
    first, second = actions({"text": [curled, typed]})["valence"]
    assert first == second < 0


def test_scores_are_those_of_vader_itself():
    words = "good BAD no not never so this least at very kind of the bomb but without doubt or"
    pick, plain = random.Random(1), SentimentIntensityAnalyzer()
    for _ in range(2000):
        text = " ".join(pick.choices([*words.split(), "to die for", "sort of", "😀"], k=12))
        assert vader(text) == plain.polarity_scores(text)["compound"]
