"""Errors that a user can put right. Each message names the cause and the remedy."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

# Quoted text and commands, which stay as they are; or a flag, with what is plainly its value.
_FLAG = re.compile(
    r"""`[^`]*`|(?<!\w)'[^']*'|"[^"]*"|(?<![\w-])--(?P<flag>[a-z][a-z-]*[a-z])"""
    r"(?:[ =](?P<value>(?=\S*[\d=:])\S*\w|'[^']*'"
    r"|(?:[A-Z]{3,}|dmy|mdy|ymd|none|vader|encoder|multilingual|file|folder)\b))?"
)
_ARGUMENTS = {"for": "horizon", "from": "origin", "try": "measures", "set": "changes"}
_SWITCHES = ("replace", "pseudonymise", "cumulative", "independent", "no_titles")


class Spelling:
    """Messages are written with flags. Only where a program says so are they shown that way."""

    flags = False

    @classmethod
    def of(cls, message: str) -> str:
        return message if cls.flags else with_arguments(message)


def with_arguments(message: str) -> str:
    """A message with Python's arguments in place of the command line's flags.

    >>> print(with_arguments("Add --date-order dmy or --replace, check --user, or '--x'."))
    Add date_order="dmy" or replace=True, check `user`, or '--x'.
    """

    def spelled(found: re.Match[str]) -> str:
        if not found["flag"]:
            return found[0]
        name, value = _ARGUMENTS.get(found["flag"], found["flag"].replace("-", "_")), found["value"]
        if value is None:
            return f"{name}=True" if name in _SWITCHES else f"`{name}`"
        return f"{name}={value}" if value.isdigit() or value[0] == "'" else f'{name}="{value}"'

    return _FLAG.sub(spelled, message)


class EmographError(Exception):
    """The base of all errors that the command line prints as one message, with exit code 2."""

    @property
    def command_line_text(self) -> str:
        """The message as the command line shows it, with flags in place of Python's arguments."""
        return super().__str__()

    def __str__(self) -> str:
        return Spelling.of(self.command_line_text)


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
