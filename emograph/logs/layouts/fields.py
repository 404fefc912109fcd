"""Small expressions over a table's columns, from which platforms are declared.

>>> cells = {"kind": pa.array(["q", "a"]), "id": pa.array(["1", "2"])}
>>> when(among("kind", "q"), filled_in("question {}", "id")).compute(cells).to_pylist()
['question 1', None]
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import TypeAlias
from unicodedata import normalize

import pyarrow as pa
import pyarrow.compute as pc

from emograph.logs.names import tidied
from emograph.logs.table import Cells


@dataclass(frozen=True)
class Field:
    """A value for each row, computed from some columns. Conditions combine with &, | and ~."""

    columns: tuple[str, ...]
    compute: Callable[[Cells], pa.Array]

    def __and__(self, other: "Field") -> "Field":
        return applied(pc.and_, self, other)

    def __or__(self, other: "Field") -> "Field":
        return applied(pc.or_, self, other)

    def __invert__(self) -> "Field":
        return applied(pc.invert, self)


FieldLike: TypeAlias = Field | str


def as_field(source: FieldLike) -> Field:
    """A string names a column."""
    if isinstance(source, Field):
        return source
    return Field((source,), lambda cells: cells[source])


def applied(function: Callable[..., pa.Array], *sources: FieldLike) -> Field:
    fields = list(map(as_field, sources))
    columns = tuple(dict.fromkeys(column for each in fields for column in each.columns))
    return Field(columns, lambda cells: function(*(each.compute(cells) for each in fields)))


def constant(value: str | bool) -> Field:
    return Field((), lambda cells: pa.repeat(value, len(next(iter(cells.values())))))


def first(*sources: FieldLike) -> Field:
    """The first of these that a row has."""
    return applied(lambda *cells: pc.coalesce(*map(_unless_blank, cells)), *sources)


def when(condition: Field, then: FieldLike, otherwise: FieldLike | None = None) -> Field:
    if otherwise is None:
        return applied(lambda cells, met: pc.if_else(met, cells, None), then, condition)
    return applied(lambda a, b, met: pc.if_else(met, a, b), then, otherwise, condition)


def filled_in(template: str, *sources: FieldLike) -> Field:
    """The template with an id in each ``{}``, and nothing where an id is missing."""
    head, *texts = template.split("{}")

    def joined(*cells: pa.Array) -> pa.Array:
        pairs = zip(map(tidied, cells), texts, strict=True)
        return pc.binary_join_element_wise(head, *(part for pair in pairs for part in pair), "")

    return applied(joined, *sources)


def lines(*sources: FieldLike) -> Field:
    """Several texts as one."""
    return applied(
        lambda *cells: pc.binary_join_element_wise(*cells, "\n", null_handling="replace"), *sources
    )


def without(pattern: str, source: FieldLike) -> Field:
    return applied(lambda cells: pc.replace_substring_regex(cells, pattern, ""), first(source))


def extracted(pattern: str, source: FieldLike) -> Field:
    """What the pattern's one group, ``(?P<it>...)``, matches."""
    return applied(lambda cells: pc.struct_field(pc.extract_regex(cells, pattern), "it"), source)


def among(source: FieldLike, *values: str) -> Field:
    """Whether a cell holds one of these lower-case values. An empty cell holds ""."""
    return applied(lambda cells: is_one_of(cells, *values), source)


def true(source: FieldLike) -> Field:
    return applied(is_true, source)


def empty(source: FieldLike) -> Field:
    return applied(pc.is_null, first(source))


def matching(pattern: str, source: FieldLike) -> Field:
    return applied(lambda cells: pc.match_substring_regex(cells, pattern).fill_null(False), source)


def same(*sources: FieldLike) -> Field:
    return applied(lambda *cells: reduce(pc.equal, map(tidied, cells)).fill_null(False), *sources)


def is_one_of(cells: pa.Array, *values: str) -> pa.Array:
    """Which cells hold one of these lower-case values, however spaced, cased or typed."""
    encoded = cells.fill_null("").dictionary_encode()
    words = (normalize("NFKC", word) for word in encoded.dictionary.to_pylist())
    words = (word.strip(" .").lower().removesuffix(".0") for word in words)
    return pa.array([word in values for word in words], pa.bool_()).take(encoded.indices)


def is_true(cells: pa.Array) -> pa.Array:
    return is_one_of(cells, "true", "1", "yes", "t", "y", "wahr", "vrai")


def _unless_blank(cells: pa.Array) -> pa.Array:
    trimmed = pc.ascii_trim_whitespace(cells)
    return pc.if_else(pc.equal(trimmed, ""), None, trimmed)
