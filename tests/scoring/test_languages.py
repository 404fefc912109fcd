"""An English-only scorer leaves other languages unknown, and says so."""

import numpy as np
import pytest

from emograph.logs import read_log
from emograph.scoring import languages
from tests.scoring.texts import frame, scores

ENGLISH = ["What a lovely idea this is", "Awful.", "lol", "Die, evil robots!", "10 killed in war"]
GERMAN = [
    "Das war wirklich eine tolle Idee, vielen Dank dafür",
    "Ich habe die Anleitung gelesen, aber es funktioniert nicht",
    "Die Idee war gut",
    "Danke!",
]


def test_a_german_log_gets_no_valence_even_for_its_short_texts(caplog):
    values = scores([*GERMAN, ":)", ENGLISH[0]])
    assert np.isnan(values[:4]).all()
    assert (values[4:] > 0).all()
    assert "4 of 6 texts are not English but mostly German" in caplog.text
    assert "--valence multilingual" in caplog.text


def test_in_an_english_log_only_clearly_foreign_texts_are_unknown(caplog):
    values = scores([*ENGLISH * 4, GERMAN[0], "Прекрасно"])
    assert not np.isnan(values[:-2]).any()
    assert np.isnan(values[-2:]).all()
    assert "2 of 22 texts" in caplog.text


def test_the_language_is_that_of_all_files_together():
    later = frame(GERMAN[:2]).assign(user="bo")
    assert not read_log([frame(GERMAN[2:]), later]).history.has_valence


def test_a_long_log_is_checked_in_pieces_with_the_same_result(monkeypatch):
    whole = scores(GERMAN + ENGLISH)
    monkeypatch.setattr(languages, "_MOST_WAITING", 2)
    np.testing.assert_array_equal(scores(GERMAN + ENGLISH), whole)


def test_a_function_of_your_own_reads_every_language(caplog):
    assert scores(GERMAN, valence=lambda text: 0.5).tolist() == [0.5] * 4
    assert "not English" not in caplog.text


@pytest.mark.graspologic
def test_the_older_detector_of_the_graspologic_extra_knows_german_sentences(caplog):
    values = scores([*GERMAN[:3], ENGLISH[0]])
    assert np.isnan(values).tolist() == [True, True, True, False]
    assert "3 of 4 texts are not English but mostly German" in caplog.text
