"""A few keywords for each thread, from texts that are dropped as soon as they are read."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import stopwords
from scipy import sparse

from emograph.arrays import Bools, Floats, Ints

KEYWORDS = 6
FEWEST_AUTHORS = 5
_CHARACTERS = 500  # of each text; this bounds the time and the memory that a row takes
_SHARE_OF_LOG = 0.06  # stop words that make up so much of all words show the log's language
_SHARE_OF_TEXT, _FEWEST_IN_TEXT = 0.2, 3  # and these, the language of a single text
_WORD = r"^\pL[\pL\pM\pN]*(['-][\pL\pM\pN]+)*[#+]{0,2}$"
_AROUND_WORD = r"^[^\pL\pN\\@_]+|['’]s[^\pL\pN]*$|[^\pL\pM\pN#+]+$|^(?i:[cdjlmnst]|qu)['’]"
_BREAKS = np.arange(256, dtype=np.uint8)
_BREAKS[list(b'!"$%&()*,./:;<=>?[]^`{|}~')] = ord(" ")
# The usual English list is made for search engines, and lacks the filler of conversation.
_FILLER = """actually already also always another anyone anything around back best can come done
either else even ever every everyone find get gets getting go goes going good got just know like lot
made make makes many may maybe might much must need never now often ok one people possible probably
quite rather re really said say see seem seems since someone something still sure take thanks thing
things think though us use used using via want way well whether will within without yeah yes yet"""


class Tokens(NamedTuple):
    """For each word in some texts, the text that it is in and its place among the `spellings`."""

    text: Ints
    word: Ints
    spellings: pa.Array


def tokens(texts: pa.Array) -> Tokens:
    """The words of each text as they are spelled, without numbers and English stop words.

    >>> found = tokens(pa.array(["Is the US’s 2nd visa free?", "C++, $\\\\frac{1}{2}$"]))
    >>> found.text.tolist(), found.spellings.take(found.word).to_pylist()
    ([0, 0, 0, 1], ['US', 'visa', 'free', 'C++'])
    """
    # Only distinct pieces meet a regular expression, which is far slower than splitting.
    pieces = pc.utf8_split_whitespace(_without_punctuation(texts))
    distinct = pieces.flatten().dictionary_encode()
    words = pc.replace_substring_regex(distinct.dictionary, _AROUND_WORD, "")
    words = pc.replace_substring(words, "’", "'")
    lengths = pc.utf8_length(words).to_numpy()
    wanted = _true(pc.match_substring_regex(words, _WORD)) & (lengths > 1) & (lengths <= 30)
    wanted &= ~_true(pc.is_in(pc.utf8_lower(words), _english())) | _true(pc.equal(words, "US"))
    spellings = pc.if_else(wanted, words, None).dictionary_encode()
    word = spellings.indices.fill_null(-1).to_numpy()[distinct.indices.to_numpy()]
    text = pc.list_parent_indices(pieces).to_numpy()
    return Tokens(text[word >= 0], word[word >= 0], spellings.dictionary)


def _without_punctuation(texts: pa.Array) -> pa.Array:
    texts = texts.cast(pa.large_string()).fill_null("")
    _, offsets, letters = texts.buffers()
    spaced = pa.py_buffer(_BREAKS[np.frombuffer(letters or b"", np.uint8)])
    return pa.Array.from_buffers(texts.type, len(texts), [None, offsets, spaced], 0, texts.offset)


def _true(flags: pa.Array) -> Bools:
    return np.asarray(flags.to_numpy(zero_copy_only=False))


@cache
def _english() -> pa.Array:
    return pa.array([*stopwords.get_stopwords("en"), *_FILLER.split()], pa.large_string())


def without_other_stop_words(used: sparse.csr_array, words: pa.Array) -> sparse.csr_array:
    """Drop the stop words of other languages, where the log or a text is in that language.

    Args:
        used: A row per text and a column per word. It is changed in place.
        words: The words, in lower case.

    >>> used = sparse.csr_array(np.ones((1, 4)))
    >>> without_other_stop_words(used, pa.array(["der", "zug", "ist", "nicht"])).toarray().tolist()
    [[0.0, 1.0, 0.0, 0.0]]
    """
    lists = [
        _true(pc.is_in(words, pa.array(stopwords.get_stopwords(language), words.type)))
        for language in sorted(set(stopwords.languages()) - {"english"})
    ]
    lengths, counts = np.diff(used.indptr), used.sum(axis=0)
    dropped = np.zeros(len(words), bool)
    for listed in sorted(lists, key=lambda listed: -counts[listed].sum()):
        # A few frequent words show no language: "visa" and "visas" are Lithuanian stop words.
        if np.sort(counts[listed & ~dropped])[:-3].sum() > _SHARE_OF_LOG * counts.sum():
            dropped |= listed
    used.data[dropped[used.indices]] = 0
    hits = (used @ sparse.csr_array(np.array(lists, np.float32).T)).tocoo()
    telling = hits.data >= np.maximum(_FEWEST_IN_TEXT, _SHARE_OF_TEXT * lengths[hits.row])
    for language in np.unique(hits.col[telling]):
        texts = np.zeros(len(lengths), bool)
        texts[hits.row[telling & (hits.col == language)]] = True
        places = np.flatnonzero(np.repeat(texts, lengths))
        used.data[places[lists[language][used.indices[places]]]] = 0
    used.eliminate_zeros()
    return used


def presence(rows: Any, columns: Any, shape: tuple[int, int]) -> sparse.csr_array:
    """A matrix with a 1 for each distinct pair of a row and a column."""
    matrix = sparse.csr_array((np.ones(len(rows), bool), (rows, columns)), shape=shape)
    return matrix.astype(np.float32)


class Words:
    """The words of one log. A row's thread is known only at the end, so its words wait as numbers.

    >>> words, texts = Words(), ["Prune the roses"] * 4 + ["Prune the roses, Mabel"]
    >>> words.keywords(words.of(texts), post=np.zeros(5, int), user=np.arange(5), posts=1)
    ['prune roses']
    """

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def of(self, texts: Sequence[str | None]) -> pa.Array:
        """For each text, which must be free of markup and quotations, a list of word numbers."""
        found = tokens(pa.array([_beginning(text or "") for text in texts], pa.large_string()))
        known = self._numbers
        lowered = pc.utf8_lower(found.spellings).to_pylist()
        numbers = np.array([known.setdefault(word, len(known)) for word in lowered], np.int32)
        used = presence(found.text, numbers[found.word], (len(texts), len(known)))
        return pa.ListArray.from_arrays(used.indptr.astype(np.int32), used.indices.astype(np.int32))

    def keywords(
        self, column: pa.Array | pa.ChunkedArray, post: Ints, user: Ints, posts: int
    ) -> list[str]:
        """Each thread's keywords, best first and joined by spaces.

        Only a word that five different authors of the log have used can be one.

        Args:
            column: What `of` gave for each action, or null.
            post, user: The ids of each action's thread and author.
            posts: The number of threads.
        """
        lengths = pc.list_value_length(column).fill_null(0).to_numpy()
        word = pc.list_flatten(column).to_numpy()
        if not len(word):
            return [""] * posts
        starts: Ints = np.concatenate([[0], np.cumsum(lengths)]).astype(_index_type(len(word)))
        shape = (len(post), len(self._numbers))
        used = sparse.csr_array((np.ones(len(word), np.float32), word.copy(), starts), shape=shape)
        words = pa.array(list(self._numbers), pa.large_string())
        used = without_other_stop_words(used, words)
        by_user = _summed(used, user, int(user.max()) + 1)
        allowed = np.bincount(by_user.indices, minlength=len(words)) >= FEWEST_AUTHORS
        del by_user
        # In alphabetical order, so that ties do not depend on the order of the rows.
        order = pc.sort_indices(words).to_numpy()
        order = order[allowed[order]]
        counts = _summed(used, post, posts)[:, order]
        weights = _topicality(counts, np.bincount(post[lengths > 0], minlength=posts))
        return _best(counts, weights, words.take(order))


def _beginning(text: str) -> str:
    return text if len(text) <= _CHARACTERS else text[:_CHARACTERS].rpartition(" ")[0]


def _index_type(size: int) -> type:
    return np.int32 if size < 2**31 else np.int64


def _summed(matrix: sparse.csr_array, group: Ints, groups: int) -> sparse.csr_array:
    rows = np.arange(len(group), dtype=np.int32)
    return presence(group.astype(np.int32), rows, (groups, len(group))) @ matrix


def _topicality(counts: sparse.csr_array, texts: Ints) -> Floats:
    """How strongly each word marks a subject, given its `counts` of texts in each thread.

    A subject's words recur within a thread, and filler does not (Church and Gale, 1995). This is
    the log of how much more often two texts of a thread share the word than any two texts do. A
    little inverse document frequency settles the rest.
    """
    tf, size = counts.data.astype(np.float64), counts.shape[1]
    share = np.bincount(counts.indices, tf, size) / texts.sum()
    # Each text counts once, so that the few longest threads do not decide.
    others = np.repeat(np.maximum(texts - 1, 1), np.diff(counts.indptr))
    shared = np.bincount(counts.indices, tf * (tf - 1) / others, size)
    expected = share**2 * texts[texts > 1].sum()
    recurring = np.maximum(np.log((shared + 0.5) / (expected + 0.5)), 0)
    weights: Floats = recurring - 0.02 * np.log(share / 2)
    return weights


def _best(counts: sparse.csr_array, weights: Floats, words: pa.Array) -> list[str]:
    counts.sort_indices()
    sizes = np.diff(counts.indptr)
    scores = np.round(counts.data * weights[counts.indices] * 1000)
    # One stable sort, by thread and then by falling score.
    keys = np.repeat(np.arange(len(sizes)) * (scores.max(initial=0) + 1), sizes) - scores
    ranked = counts.indices[np.argsort(keys, kind="stable")]
    kept = np.minimum(sizes, KEYWORDS)
    starts = np.concatenate([[0], np.cumsum(kept)])
    places = np.arange(starts[-1]) + np.repeat(counts.indptr[:-1] - starts[:-1], kept)
    lists = pa.LargeListArray.from_arrays(starts, words.take(ranked[places]))
    return list(pc.binary_join(lists, pa.scalar(" ", pa.large_string())).to_pylist())
