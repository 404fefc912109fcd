"""Errors that a user can put right. Each message names the cause and the remedy."""

from collections.abc import Iterable
from difflib import get_close_matches


class EmographError(Exception):
    """The base of all errors that the command line prints as one message, with exit code 2."""


class ConfigError(EmographError, ValueError):
    """A config, option or argument is not valid."""


class FileError(EmographError):
    """A file or folder cannot be read or written."""


class DatabaseError(EmographError):
    """Neo4j cannot be started or reached, or refused a request."""


class RunError(EmographError):
    """A run is unknown, taken, busy, incomplete or of the wrong kind for the request."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the closest choice, or else lists them all.

    >>> suggestion("decy", ["decay", "delay"])
    "Did you mean 'decay'?"
    """
    known = list(choices)
    close = get_close_matches(word.lower(), known, n=1)
    return f"Did you mean {close[0]!r}?" if close else f"Choose from: {', '.join(known)}."
