"""What a table's columns mean."""

from collections.abc import Callable
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from emograph.logs.table import Cells


@dataclass(frozen=True)
class Layout:
    """How to get actions from a table.

    Attributes:
        format: What to call it, such as ``Pushshift comments``.
        columns: The column for each role. The reader knows ``user``, ``post``, ``time``, ``clock``,
            ``id``, ``parent``, ``text``, ``valence`` and ``arousal``; others are for `adapt`.
        adapt: Given cells by role, returns those to replace or add. It may add the flags ``opens``,
            ``bot`` and ``hidden``, and a flag named after a `Skip` for rows to leave out.
        lists_posts: It lists all the site's posts, so a comment on any other has no thread.
        exact: It is our own export, whose order and values stand as they are.
    """

    format: str
    columns: dict[str, str]
    adapt: Callable[[Cells], Cells] = lambda cells: {}
    lists_posts: bool = False
    exact: bool = False


def is_one_of(cells: pa.Array, *values: str) -> pa.Array:
    """Which cells hold one of these lower-case values, however spaced, cased or typed."""
    encoded = cells.fill_null("").dictionary_encode()
    words = [word.strip(" .").lower().removesuffix(".0") for word in encoded.dictionary.to_pylist()]
    return pa.array([word in values for word in words], pa.bool_()).take(encoded.indices)


def is_true(cells: pa.Array) -> pa.Array:
    return is_one_of(cells, "true", "1", "yes", "t", "y", "wahr", "vrai")


def prefixed(prefix: str, cells: pa.Array) -> pa.Array:
    return pc.binary_join_element_wise(prefix, cells, "")


def everywhere(cells: Cells, flag: bool) -> pa.Array:
    return pa.repeat(flag, len(cells["time"]))
