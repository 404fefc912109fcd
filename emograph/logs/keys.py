"""Telling that two tables mean the same thread, though each spells its id in its own way."""

import re
from collections.abc import Iterable

_PREFIX = re.compile(r"^(t\d_|[^\W\d_]+[_:#/-]|#|[^\W\d_]{1,8}(?=\d+$))")
_ADDRESS = re.compile(r"^https?://(www\.|old\.|m\.)?", re.I)
_SEPARATORS = re.compile(r"[/?&=#]")


def matches(names: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """For each name, the one known name that it stands for, if there is exactly one.

    Either may have a prefix that the other lacks, or be an address that holds the other.

    >>> matches(["t3_ab", "https://example.org/t/cd/1", "ef"], ["ab", "cd", "post-ef"])
    {'t3_ab': 'ab', 'https://example.org/t/cd/1': 'cd', 'ef': 'post-ef'}
    """
    whole: dict[str, set[str]] = {}
    within: dict[str, set[str]] = {}
    for name in known:
        whole.setdefault(_whole(name), set()).add(name)
        for part in _parts(name):
            within.setdefault(part, set()).add(name)
    found = {}
    for name in names:
        own = whole.get(_whole(name)) or within.get(_whole(name))
        own = own or {each for part in _parts(name) for each in whole.get(part, ())}
        if len(own) == 1:
            found[name] = min(own)
    return found


def _whole(name: str) -> str:
    return _ADDRESS.sub("", name).rstrip("/")


def _parts(name: str) -> list[str]:
    if _SEPARATORS.search(name):
        return [part for part in _SEPARATORS.split(_whole(name))[1:] if part]
    return [_PREFIX.sub("", name)]
