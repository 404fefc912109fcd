"""VADER, which scores valence by a list of English words and a few rules."""

from functools import cache
from types import SimpleNamespace
from typing import Any

from emograph.scoring.languages import in_other_script

_MOST_WORDS = 1000  # the score hardly changes after so many
_REACH = 4  # no rule looks this many words ahead or back


def vader(text: str) -> float | None:
    """VADER's compound score (Hutto and Gilbert, 2014), or None for a text in another script.

    >>> vader("What a lovely idea") > 0 > vader("What a stupid idea"), vader("Прекрасно")
    (True, None)
    """
    score = vader_scores(text)["compound"]
    return None if score == 0 and in_other_script(text) else score


def vader_scores(text: str) -> dict[str, float]:
    """VADER's ``compound`` score, and its ``pos``, ``neu`` and ``neg`` shares of the text."""
    words = " ".join(text.split()[:_MOST_WORDS])[: 20 * _MOST_WORDS]
    return dict(_analyser().polarity_scores(words))


@cache
def _analyser() -> Any:
    from vaderSentiment.vaderSentiment import SentimentIntensityAnalyzer

    class Analyser(SentimentIntensityAnalyzer):  # type: ignore[misc]
        """The same scores, faster: VADER would scan the whole text again for each rated word."""

        def sentiment_valence(
            self, valence: float, text: Any, word: str, at: int, found: list[float]
        ) -> Any:
            if word.lower() not in self.lexicon:
                found.append(valence)
                return found
            first = max(at - _REACH, 0)
            near = text.words_and_emoticons[first : at + _REACH]
            context = SimpleNamespace(words_and_emoticons=near, is_cap_diff=text.is_cap_diff)
            return super().sentiment_valence(valence, context, word, at - first, found)

    return Analyser()
