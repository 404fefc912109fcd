"""YAML text as the values that JSON would give: every scalar is text, and no tag runs anything."""

import re
from collections.abc import Iterator
from typing import Any

from emograph.errors import FileError
from emograph.logs import limits
from emograph.logs.table import NotALogError

_KEY = rb"[ -]*[\w\"'$-]{1,40}:(?: [^\r\n]*)?[\r\n]+"
# The start of a document, or three lines of keys: a table may have two such lines as its title.
YAML_START = re.compile(
    rb"(?:\s|#[^\r\n]*+)*+(?:(?:%YAML.*\s+)?---\s+" + _KEY + rb"|(?:" + _KEY + rb"){3})"
)
_NULLS = ("", "~", "null", "Null", "NULL")


def yaml_values(name: str, chunks: Iterator[bytes]) -> Iterator[Any]:
    """Each document. One that is a list gives its entries."""
    import yaml

    text = bytearray()
    for chunk in chunks:
        text += chunk
        if len(text) > limits.JSON_VALUE_BYTES:
            raise FileError(
                f"{name} is YAML longer than the limit of "
                f"{limits.JSON_VALUE_BYTES // limits.MIB} MB. Export it as JSON Lines."
            )
    try:
        events = yaml.parse(bytes(text), getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        for document in _built(name, events):
            yield from document if isinstance(document, list) else filter(None, [document])
    except yaml.YAMLError as error:
        cause = " ".join(str(error).split())
        raise NotALogError(f"{name} is not valid YAML ({cause}). Mend it.") from None


def _built(name: str, events: Iterator[Any]) -> list[Any]:
    """Built from the parser's events, since its own loader has no limit on nesting or aliases."""
    open_values: list[list[Any]] = [[]]
    anchored: dict[str, str | None] = {}
    for event in events:
        kind = type(event).__name__
        if kind == "ScalarEvent":
            value = None if not event.style and event.value in _NULLS else event.value
            anchored[event.anchor] = value
            open_values[-1].append(value)
        elif kind == "AliasEvent":
            if event.anchor not in anchored:
                raise NotALogError(
                    f"{name} repeats whole objects by a YAML alias, which is never expanded. "
                    "Export it as JSON."
                )
            open_values[-1].append(anchored[event.anchor])
        elif kind in ("MappingStartEvent", "SequenceStartEvent"):
            if len(open_values) > limits.NESTING:
                raise limits.nested_too_deeply(name)
            open_values.append([])
        elif kind in ("MappingEndEvent", "SequenceEndEvent"):
            parts = open_values.pop()
            pairs = zip(map(str, parts[::2]), parts[1::2], strict=False)
            open_values[-1].append(dict(pairs) if kind == "MappingEndEvent" else parts)
    return open_values[0]
