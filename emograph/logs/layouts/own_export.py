"""The tables that `emograph export` writes, which read back exactly."""

import pyarrow as pa
import pyarrow.compute as pc

from emograph.files.tables import COLUMNS, GUARD, TIDIED_ON_READING
from emograph.logs.containers.columnar import FRAME, PARQUET
from emograph.logs.layouts.fields import FieldLike, among, applied, true
from emograph.logs.layouts.layout import Layout
from emograph.logs.names import VERBATIM
from emograph.logs.table import Table


def export_layout(table: Table) -> Layout | None:
    if not table.has(*COLUMNS):
        return None
    is_typed = table.format in (PARQUET, FRAME)
    name = _verbatim if is_typed else _unguarded
    fields: dict[str, FieldLike] = {
        "time": "at",
        "user": applied(name, "user"),
        "post": applied(name, "post"),
        "opens": among("kind", "post"),
        "arousal": "arousal",
        "valence": "valence",
    }
    fields |= {flag: true(flag) for flag in ("hidden", "bot", "simulated") if table.has(flag)}
    for words in filter(table.has, ("title", "link", "keywords")):
        fields[words] = words if is_typed else applied(_unguarded_words, words)
    if table.has("parent"):
        fields["parent_row"] = "parent"
    return Layout("emograph export", fields, exact=True)


def _verbatim(cells: pa.Array) -> pa.Array:
    return pc.binary_join_element_wise(VERBATIM, cells, "")


def _unguarded_words(cells: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(cells, f"^{GUARD}", "", max_replacements=1)


def _unguarded(cells: pa.Array) -> pa.Array:
    guarded = pc.starts_with(cells, GUARD)
    names = pc.if_else(guarded, pc.utf8_replace_slice(cells, 0, len(GUARD), VERBATIM), cells)
    if not pc.string_is_ascii(names).false_count:
        return names
    # So that accents stay as they were written.
    untidy = pc.match_substring_regex(names, TIDIED_ON_READING)
    return pc.if_else(untidy, names, _verbatim(names))
