"""What a table's columns mean."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from emograph.logs.layouts.fields import Field, FieldLike, as_field
from emograph.logs.table import FILE, FOLDER, Table


@dataclass(frozen=True)
class Layout:
    """How to get actions from a table.

    Attributes:
        format: What to call it, such as ``Pushshift comments``.
        fields: The source of each role. Values: ``user``, ``post``, ``time``, ``clock``, ``id``,
            ``parent``, ``root``, ``text``, ``title``, ``link``, ``valence`` and ``arousal``.
            Conditions: ``opens``, ``bot``, ``nobody`` (the author is gone), and a `Skip` for rows
            to leave out.
        lists_posts: It lists all the site's posts, so a comment on any other has no thread.
        exact: It is our own export, whose order and values stand as they are.
        telling_names: Its threads are named by titles or addresses, which privacy options hide.
        is_chat: Its rows follow one another closely, in local time.
    """

    format: str
    fields: Mapping[str, FieldLike] = field(default_factory=dict)
    lists_posts: bool = False
    exact: bool = False
    telling_names: bool = False
    is_chat: bool = False

    def columns(self, table: Table) -> dict[str, str]:
        """For each role, the first of its columns that the table has."""

        def main(source: FieldLike) -> str | None:
            present = list(filter(None, map(table.find, as_field(source).columns)))
            return min(present, key=lambda column: column in (FILE, FOLDER), default=None)

        found = {role: main(source) for role, source in self.fields.items()}
        return {role: column for role, column in found.items() if column}

    def choosing(self, table: Table, chosen: Mapping[str, str]) -> Self:
        """With the user's columns. Naming the column that is used anyway changes nothing."""
        own = self.columns(table)
        changed = {role: column for role, column in chosen.items() if own.get(role) != column}
        fields: dict[str, Field | str] = {**self.fields, **changed}
        return replace(self, fields=fields)
