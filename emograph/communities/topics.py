"""The words of threads, and those that set a group of threads apart."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse
from scipy.special import bdtrc

from emograph.arrays import Bools, Floats, Ints

MOST_WORDS = 8
FEWEST_THREADS = 3  # in which a group must use a word
LEAST_SHARE = 0.02  # of a group's threads
LEAST_LIFT = 2  # how many times more common a word must be in the group than outside it
FALSE_NAMES, FALSE_WORDS = 0.01, 0.05  # false discovery rates


@dataclass(frozen=True, eq=False)
class ThreadWords:
    """Which words each thread has in its title, or else in its keywords.

    Attributes:
        used: A row per post and a column per word, with 1 where the post has the word.
        spellings: Each word's most common spelling.
    """

    used: sparse.csr_array
    spellings: list[str]

    @classmethod
    def of(cls, posts: pd.DataFrame) -> Self | None:
        """From `History.posts`. None if no word recurs."""
        if not {"title", "keywords"} & set(posts.columns):
            return None
        from emograph.logs.keywords import presence, tokens, without_other_stop_words

        found = tokens(pa.array(first_text(posts, "title", "keywords"), pa.large_string()))
        words = pc.utf8_lower(found.spellings).dictionary_encode()
        word = words.indices.to_numpy()
        used = presence(found.text, word[found.word], (len(posts), len(words.dictionary)))
        used = without_other_stop_words(used, words.dictionary)
        kept = used.sum(axis=0) >= FEWEST_THREADS
        if not kept.any():
            return None
        by_use = np.argsort(-np.bincount(found.word, minlength=len(word)), kind="stable")
        usual = by_use[np.unique(word[by_use], return_index=True)[1]]
        spellings = found.spellings.take(usual[kept]).to_pylist()
        return cls(used[:, np.flatnonzero(kept)], spellings)

    @cached_property
    def has_words(self) -> Bools:
        return np.asarray(np.diff(self.used.indptr) > 0)

    def distinctive(self, threads: sparse.csr_array) -> sparse.csr_array:
        """A row per group, with the class-based TF-IDF of each word that sets it apart.

        A word's score is tf·log(1 + A/f), where tf is its share of the group's words, f its count
        in all groups and A the mean count of words in a group (Grootendorst, 2022). That would
        name any group, even a random one. So a word must also pass a binomial test against its
        threads falling into the groups by chance.

        Args:
            threads: A row per group and a column per post, not 0 where the group has the post.
        """
        threads = threads.sign().astype(np.float32)
        counts = (threads @ self.used).tocoo()
        group, word, count = counts.row, counts.col, counts.data.astype(np.float64)
        sizes, uses = np.bincount(group, count), np.bincount(word, count)
        size, use, total = sizes[group], uses[word], count.sum()
        worded = threads @ self.has_words
        candidate = (count >= FEWEST_THREADS) & (count >= LEAST_SHARE * worded[group])
        candidate &= count * (total - size) >= LEAST_LIFT * (use - count) * size
        group, word, count, size, use = (it[candidate] for it in (group, word, count, size, use))
        chance = bdtrc(count - 1, use.astype(np.int64), size / total)
        # Words too rare to reach such a p-value are not counted as tested (Tarone, 1990).
        rarest = np.log(np.maximum(chance, 1e-300)) / np.log(np.minimum(size / total, 1 - 1e-12))
        tested = len(uses) - np.searchsorted(
            np.sort(uses), np.maximum(rarest - 1e-6, FEWEST_THREADS)
        )
        passed = _discoveries(group, chance * tested, int(np.sum(worded >= FEWEST_THREADS)))
        scores = count / size * np.log1p(total / max(np.count_nonzero(sizes), 1) / use)
        return sparse.csr_array((scores[passed], (group[passed], word[passed])), counts.shape)

    def spelled(self, ranked: Ints) -> list[str]:
        """The first of these words, leaving out "visas" after "visa"."""
        chosen: list[str] = []
        for word in (self.spellings[number] for number in ranked[: 2 * MOST_WORDS]):
            if not any(_same_stem(word.lower(), other.lower()) for other in chosen):
                chosen.append(word)
        return chosen[:MOST_WORDS]

    def likeness(self, scores: sparse.csr_array, group: Ints, post: Ints) -> Floats:
        """For each pair, the cosine of the post's words and the group's scores, up to a factor."""
        words = self.used[post, :]
        shared = words.multiply(scores[group, :]).sum(axis=1)
        cosines: Floats = shared / np.sqrt(np.maximum(np.diff(words.indptr), 1))
        return cosines


def first_text(posts: pd.DataFrame, *columns: str) -> "pd.Series[str]":
    """For each post, the first of these columns that it has and that is not empty."""
    texts = pd.Series("", posts.index, dtype=posts["name"].dtype)
    for column in reversed([column for column in columns if column in posts]):
        texts = posts[column].where(posts[column].fillna("") != "", texts)
    return texts


def _discoveries(group: Ints, expected: Floats, groups: int) -> Bools:
    """Benjamini and Hochberg's rule twice: for the groups that have a name, then for their words.

    `expected` is each word's p-value times the number of words that its group was tested on.
    """
    if not len(group):
        return np.zeros(0, bool)
    by_group = pd.Series(expected).groupby(group)
    best = by_group.min()
    passing = best[best <= FALSE_NAMES * best.rank(method="max") / groups]
    named = best.index[best <= passing.max()]
    within = expected <= FALSE_WORDS * by_group.rank(method="max").to_numpy()
    return np.isin(group, named) & within


def _same_stem(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    return len(short) > 2 and long.startswith(short) and len(long) - len(short) <= 2
