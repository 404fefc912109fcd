"""JSON text as a stream of values: the lines of JSON Lines, or the entries of a long list."""

import json
import re
from collections.abc import Iterator
from typing import Any

from emograph.errors import FileError
from emograph.logs import limits
from emograph.logs.containers.decoding import text_lines

# Numbers stay text, so that long ids keep their digits.
_DECODER = json.JSONDecoder(
    parse_int=str, parse_float=str, parse_constant=lambda name: None, strict=False
)
_BETWEEN_VALUES = re.compile(r"[\s,]*")


def json_lines(name: str, chunks: Iterator[bytes]) -> Iterator[Any]:
    """The value on each line, or None for a line that is not JSON."""
    for line in text_lines(name, chunks):
        if text := line.strip(" \t\0,"):
            try:
                value, end = _decode(name, text, 0)
                yield value
                while end < len(text):  # files joined without a line break between them
                    value, end = _decode(name, text, end)
                    yield value
            except json.JSONDecodeError:
                yield None


def json_values(name: str, chunks: Iterator[bytes]) -> Iterator[Any]:
    """The values at the top, one after the other. A list at the top gives its entries."""
    text, at, lines_before, in_list = _more(name, chunks, 0), 0, 0, False
    while True:
        at = _BETWEEN_VALUES.match(text, at).end()  # type: ignore[union-attr]
        if at == len(text) and not in_list:
            text, at, lines_before = _more(name, chunks, 0), 0, lines_before + text.count("\n")
            if not text:
                return
            continue
        if text[at : at + 1] == ("]" if in_list else "["):
            at, in_list = at + 1, not in_list
            continue
        try:
            value, at = _decode(name, text, at)
        except json.JSONDecodeError as error:
            unfinished = error.pos > len(text) - 10 or error.msg.startswith("Unterminated")
            more = _more(name, chunks, len(text) - at) if unfinished else ""
            if more:
                text, at, lines_before = text[at:] + more, 0, lines_before + text.count("\n", 0, at)
                continue
            cause = f"is not valid JSON ({error.msg})"
            if unfinished:  # a slip in the last few characters looks the same
                cause = f"is cut off or {cause}"
            raise FileError(
                f"{name} {cause} at line {lines_before + error.lineno}. Mend it or export it again."
            ) from None
        yield value


def _more(name: str, chunks: Iterator[bytes], held: int) -> str:
    """Several times as much text as is held, so that a long value is parsed only a few times."""
    pieces, size = [], 0
    for chunk in chunks:
        pieces.append(chunk)
        size += len(chunk)
        if held + size > limits.JSON_VALUE_BYTES:
            raise FileError(
                f"{name} has a JSON value longer than the limit of "
                f"{limits.JSON_VALUE_BYTES // limits.MIB} MB. Export it as JSON Lines."
            )
        if size > 3 * held:
            break
    return b"".join(pieces).decode()


def _decode(name: str, text: str, at: int) -> tuple[Any, int]:
    try:
        value, end = _DECODER.raw_decode(text, at)
    except RecursionError:
        raise limits.nested_too_deeply(name) from None
    if (
        end - at > 2 * limits.NESTING
        and text.count("{", at, end) + text.count("[", at, end) > limits.NESTING
    ):
        level = [value]
        for _ in range(limits.NESTING):
            inner = (each.values() if isinstance(each, dict) else each for each in level)
            level = [part for parts in inner for part in parts if isinstance(part, dict | list)]
        if level:
            raise limits.nested_too_deeply(name)
    return value, end
