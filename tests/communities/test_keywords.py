"""Keywords say what a thread is about, and give away nothing that few people wrote."""

import numpy as np
import pyarrow as pa
import pytest

from emograph.logs.keywords import Words


def keywords(rows, batch=1000):
    """From rows of thread, author and text."""
    post, user, texts = zip(*rows, strict=True)
    words = Words()
    column = pa.chunked_array(
        [words.of(texts[at : at + batch]) for at in range(0, len(rows), batch)]
    )
    return words.keywords(column, np.array(post), np.array(user), max(post) + 1)


@pytest.mark.parametrize(("authors", "kept"), [(4, ""), (5, "zucchini")])
def test_a_word_needs_five_authors_however_often_it_is_used(authors, kept):
    assert keywords([(0, row % authors, "Zucchini, zucchini!") for row in range(40)]) == [kept]


def test_a_subject_comes_before_a_word_that_every_thread_has():
    subjects = ["roses", "trams", "bread"]
    rows = [(post, user, f"honestly {it}") for post, it in enumerate(subjects) for user in range(6)]
    assert [each.split()[0] for each in keywords(rows)] == subjects


def test_markup_numbers_addresses_and_missing_texts_are_no_keywords():
    texts = [r"the 2024 @alice \frac snake_case D-Wave's", None, ""]
    rows = [(post, user, text) for post, text in enumerate(texts) for user in range(5)]
    assert keywords(rows) == ["d-wave", "", ""]
    assert keywords([(0, 0, None)]) == [""]


def test_stop_words_of_another_language_go_only_from_its_texts():
    english = "veterans remember soldiers sailors pilots nurses medals trenches poppies"
    rows = [(0, user, english) for user in range(60)]
    rows += [(1, user, "Der Zug kommt nicht in die Werkstatt") for user in range(5)]
    rows += [(2, user, "The loaded die") for user in range(5)]
    assert [set(each.split()) for each in keywords(rows)[1:]] == [
        {"zug", "kommt", "werkstatt"},
        {"loaded", "die"},
    ]


def test_keywords_do_not_depend_on_batches_or_the_order_of_rows():
    rng = np.random.default_rng(0)
    vocabulary = [f"word{letter}" for letter in "abcdefghijklmnopqrstuvwxyzäéß"]
    rows = [(row % 20, row % 17, " ".join(rng.choice(vocabulary, 5))) for row in range(200)]
    assert all(len(each.split()) == 6 for each in keywords(rows))
    assert keywords(rows) == keywords(rows[::-1], batch=7)
