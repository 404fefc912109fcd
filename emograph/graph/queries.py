"""The named queries: the files directly in cypher/.

Each runs as it stands when pasted into Browser, so it has no `$` parameters. Its inputs are the
commented lines `VALUE AS name` of its opening WITH, and a LIMIT on its last line.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from emograph.errors import ConfigError, suggestion
from emograph.graph.statements import FOLDER, statement

Value = int | str | None

LARGEST_NUMBER = 10_000_000  # as hours, still a date that Python can hold
_INPUT = re.compile(
    r"^(?P<lead>WITH |     )(?P<value>null|[0-9]+|'\w+') AS (?P<name>\w+)"
    r"(?P<comma>,?) +// (?P<help>.+)$",
    re.MULTILINE,
)
_LIMIT = re.compile(r"^LIMIT ([0-9]+)\n\Z", re.MULTILINE)
_AT_LEAST_ONE = ("hours", "days", "limit")


@dataclass(frozen=True)
class Parameter:
    default: int | None  # None for the name of something, which the query picks if none is given
    help: str


@dataclass(frozen=True)
class NamedQuery:
    name: str
    summary: str
    parameters: dict[str, Parameter]
    text: str = field(repr=False)

    @property
    def needs_forecast(self) -> bool:
        return "forecast" in self.summary

    def values(self, given: Mapping[str, Any]) -> dict[str, Value]:
        """The value of each parameter: as given, checked, or else its default."""
        for key in given:
            if key not in self.parameters:
                hint = suggestion(key, self.parameters) if self.parameters else "It takes none."
                raise ConfigError(f"The query {self.name} has no parameter {key!r}. {hint}")
        return {key: self._value(key, given.get(key)) for key in self.parameters}

    def _value(self, key: str, given: Any) -> Value:
        default = self.parameters[key].default
        if given is None:
            return default
        if default is None:
            return str(given)
        least = int(key in _AT_LEAST_ONE)
        if re.fullmatch(r"[0-9]{1,9}", str(given)) and least <= int(given) <= LARGEST_NUMBER:
            return int(given)
        raise ConfigError(
            f"{key} must be a whole number from {least} to {LARGEST_NUMBER:,}, not {given!r}."
        )

    @property
    def cypher(self) -> str:
        """The text with a `$` parameter for each input."""
        return self._filled(lambda name: f"${name}")

    def pasteable(self, run: str, given: Mapping[str, Any]) -> str:
        """The text with these values written into it."""
        values = {"run": run, **self.values(given)}
        return self._filled(lambda name: literal(values[name]))

    def _filled(self, value_of: Callable[[str], str]) -> str:
        def line(found: re.Match[str]) -> str:
            return "{lead}{0} AS {name}{comma}  // {help}".format(
                value_of(found["name"]), **found.groupdict()
            )

        return _LIMIT.sub(lambda _: f"LIMIT {value_of('limit')}\n", _INPUT.sub(line, self.text))


def literal(value: Value) -> str:
    r"""A value as Cypher text. Browser and Bloom look for `;`, `//` and `$` even inside quotes.

    >>> print(literal("it's $5"), literal(3), literal(None))
    'it\'s \u00245' 3 null
    """
    if not isinstance(value, str):
        return "null" if value is None else str(value)
    quoted = re.sub(r"['\\]", r"\\\g<0>", value)
    odd = r'[\x00-\x1f\x7f-\x9f\u2028\u2029$;/"`{}]'
    return "'" + re.sub(odd, lambda found: f"\\u{ord(found[0]):04x}", quoted) + "'"


@cache
def named_queries() -> dict[str, NamedQuery]:
    return {name: _parse(name) for name in sorted(file.stem for file in FOLDER.glob("*.cypher"))}


def _parse(name: str) -> NamedQuery:
    text = statement(name)
    parameters = {
        found["name"]: Parameter(
            None if found["value"] == "null" else int(found["value"]), found["help"]
        )
        for found in _INPUT.finditer(text)
        if found["name"] != "run"
    }
    if limit := _LIMIT.search(text):
        parameters["limit"] = Parameter(int(limit[1]), "the most rows to return")
    return NamedQuery(name, text.splitlines()[0].removeprefix("// "), parameters, text)


def is_name(text: str) -> bool:
    """Whether this means a named query. No Cypher that returns anything is a single word."""
    return re.fullmatch(r"[\w.-]*", text.strip()) is not None


def named_query(name: str) -> NamedQuery:
    """The query of this name, in which a hyphen may stand for an underscore."""
    key = name.strip().lower().removesuffix(".cypher").replace("-", "_")
    if key not in named_queries():
        raise ConfigError(f"There is no query {name!r}. {suggestion(key, named_queries())}")
    return named_queries()[key]
