"""Which texts of a log are not English."""

import re
from collections import Counter
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import Any

# Frequent in English and rare in other languages. Enough of them spare a text the detector.
_ENGLISH_WORDS = """
    the and that this with you your it it's its i'm i've i'd i'll don't doesn't didn't can't isn't
    that's you're they they're their there these those have has had would could should not what
    when where which who why how about from just more than then them some because been were are but
    does did our out only very really think know people thanks thank good great one any get got
    much too well here she his if like love nice
"""
_ENGLISH = frozenset(_ENGLISH_WORDS.split())
_SHARED_WORDS = "a all an as at be by can do for he i in is me my no of on or so to up was we will"
_SHARED = frozenset(_SHARED_WORDS.split())  # these count only beside one of the above
_WORD = re.compile(r"[^\W\d_]+(?:'[a-z]+)?")
_CHARACTERS_READ = 400
_MOST_WAITING = 20_000
_SURE = 0.7  # the detector's probability from which a text counts as of its language
_MIXED_FROM = 0.2  # the share of foreign texts from which an unclear text is not taken for English
_WORDS_OF_A_SENTENCE = 3
_KINDS_OF_ENGLISH = ("en", "pcm", "sco")  # headlines often pass for Nigerian Pidgin
_NO_LANGUAGE = "zxx"
_NAMES = {
    "ar": "Arabic", "cs": "Czech", "da": "Danish", "de": "German", "el": "Greek", "es": "Spanish",
    "fa": "Persian", "fi": "Finnish", "fr": "French", "he": "Hebrew", "hi": "Hindi",
    "hu": "Hungarian", "id": "Indonesian", "it": "Italian", "ja": "Japanese", "ko": "Korean",
    "nl": "Dutch", "no": "Norwegian", "pl": "Polish", "pt": "Portuguese", "ro": "Romanian",
    "ru": "Russian", "sr": "Serbian", "sv": "Swedish", "tr": "Turkish", "uk": "Ukrainian",
    "vi": "Vietnamese", "wuu": "Chinese", "yue": "Chinese", "zh": "Chinese",
}  # fmt: skip


class LanguageCheck:
    """Takes a log's texts one by one, and then tells which are foreign.

    A few words seldom show their language, so the log decides: in an English log a text is foreign
    only if the detector is sure of it, and in any other log unless the detector finds it English.

    >>> check = LanguageCheck()
    >>> for text in ("Das war ein sehr schöner Tag", "Die Idee war gut", "What a day it was", ":)"):
    ...     check.add(text)
    >>> check.foreign(), check.main_language()
    ([0, 1], 'German')
    """

    def __init__(self) -> None:
        self._count = 0
        self._english = 0
        self._waiting: list[tuple[int, str]] = []
        self._needs_detector = False
        self._sure: dict[int, str] = {}
        self._unsure: list[int] = []

    def add(self, text: str) -> None:
        start = text[:_CHARACTERS_READ]
        words = _WORD.findall(start.lower())
        english = sum(map(_ENGLISH.__contains__, words))
        if english and 4 * english + 2 * sum(map(_SHARED.__contains__, words)) >= len(words):
            self._english += 1
        elif words:
            self._waiting.append((self._count, start))
            if not english and (len(words) >= _WORDS_OF_A_SENTENCE or in_other_script(start)):
                self._needs_detector = True
                _detector()
            if len(self._waiting) >= _MOST_WAITING:
                self._detect()
        self._count += 1

    def foreign(self) -> list[int]:
        """The numbers of the foreign texts, counted from 0 in the order in which they came."""
        if self._needs_detector:
            self._detect()
        mixed = len(self._sure) > _MIXED_FROM * (len(self._sure) + self._english)
        return sorted([*self._sure, *(self._unsure if mixed else ())])

    def main_language(self) -> str:
        """The most frequent language of the foreign texts."""
        ((code, _),) = Counter(self._sure.values()).most_common(1)
        return _NAMES.get(code, f"the language with the code {code}")

    def _detect(self) -> None:
        for number, text in self._waiting:
            code, probability = _detector().result().classify(text)
            if code in _KINDS_OF_ENGLISH:
                self._english += 1
            elif code != _NO_LANGUAGE and (probability >= _SURE or in_other_script(text)):
                self._sure[number] = code
            else:
                self._unsure.append(number)
        self._waiting.clear()


def in_other_script(text: str) -> bool:
    letters = [] if text.isascii() else [letter for letter in text if letter.isalpha()]
    return 2 * sum(letter.isascii() for letter in letters) < len(letters)


@cache
def _detector() -> Future[Any]:
    """It takes most of a second to load, so it loads only on demand and beside other work."""
    pool = ThreadPoolExecutor(1)
    loaded = pool.submit(_load_detector)
    pool.shutdown(wait=False)
    return loaded


def _load_detector() -> Any:
    from py3langid.langid import MODEL_FILE, LanguageIdentifier

    if hasattr(LanguageIdentifier, "from_model_file"):
        return LanguageIdentifier.from_model_file(MODEL_FILE, norm_probs=True)
    return LanguageIdentifier.from_pickled_model(MODEL_FILE, norm_probs=True)  # before 0.4
