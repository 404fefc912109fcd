"""Names for threads that are a file or a folder."""

import os
import re
from collections.abc import Iterable

_ENDINGS = re.compile(r"(\.info)?(\.[a-z]\w{1,6})?(\.(gz|bz2|xz|zst))?$", re.I)


def top_folder(paths: Iterable[str]) -> str:
    """The folder that holds all these files, with its last slash.

    >>> top_folder(["logs/a/chat.txt", "logs/ab/chat.txt"])
    'logs/'
    """
    shared = os.path.commonprefix([path.replace(os.sep, "/") for path in paths])  # noqa: RUF071
    return shared[: shared.rfind("/") + 1]


def place_name(path: str, top: str, of_folder: bool) -> str:
    """A file's or its folder's path below `top`, which tells it from all others of the log.

    >>> place_name("logs/a/chat.txt", "logs/", False), place_name("logs/a/chat.txt", "logs/", True)
    ('a/chat', 'a')
    """
    below = path.replace(os.sep, "/").removeprefix(top)
    if not of_folder:
        return _ENDINGS.sub("", below, count=1) or below
    own_name = os.path.basename(os.path.abspath(top))  # noqa: PTH100, PTH119
    return below.rpartition("/")[0] or own_name or "/"
