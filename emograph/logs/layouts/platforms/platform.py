"""The form in which a platform's export is declared."""

import re
from dataclasses import dataclass

from emograph.logs.layouts.fields import Field, FieldLike
from emograph.logs.layouts.layout import Layout
from emograph.logs.log import Skip
from emograph.logs.table import Table

_EITHER = re.compile(r"\|(?![^()]*\))")  # a bar outside a pattern's brackets


@dataclass(frozen=True)
class Platform:
    """One kind of table that a platform exports, in whichever kind of file it comes.

    Attributes:
        name: What to call the format.
        marks: The columns that identify it, with spaces between them. ``a|b`` means either, and
            ``a=PATTERN`` that some cell matches. None if it is a kind of file with this name.
        user, time, post, id, parent, text, title, link: The source of each role. Without `post`,
            a reply finds its thread through `parent`.
        root: What names the thread of a reply whose parent is not in the log.
        opens: Which rows open their thread.
        nobody: Which rows have an author who is deleted or a guest.
        bot: Which rows are by a program.
        other: Which rows are no post or comment, such as "has joined".
        unpublished: Which rows are spam, drafts or deleted.
        lists_posts, telling_names, is_chat: As in `Layout`.
    """

    name: str
    marks: str | None
    user: FieldLike
    time: FieldLike
    post: FieldLike | None = None
    id: FieldLike | None = None
    parent: FieldLike | None = None
    root: FieldLike | None = None
    text: FieldLike | None = None
    title: FieldLike | None = None
    link: FieldLike | None = None
    opens: Field | None = None
    nobody: Field | None = None
    bot: Field | None = None
    other: Field | None = None
    unpublished: Field | None = None
    lists_posts: bool = False
    telling_names: bool = False
    is_chat: bool = False

    def fits(self, table: Table) -> bool:
        return has_marks(table, self.marks) if self.marks else table.format == self.name

    def layout(self) -> Layout:
        skips = {"other": Skip.OTHER_KIND, "unpublished": Skip.UNPUBLISHED}
        fields = {
            skips.get(role, role): source
            for role, source in vars(self).items()
            if role not in ("name", "marks") and isinstance(source, Field | str)
        }
        return Layout(
            self.name,
            fields,
            self.lists_posts,
            telling_names=self.telling_names,
            is_chat=self.is_chat,
        )


def has_marks(table: Table, marks: str) -> bool:
    return all(any(_has(table, one) for one in _EITHER.split(mark)) for mark in marks.split())


def _has(table: Table, mark: str) -> bool:
    name, _, pattern = mark.partition("=")
    column = table.find(name)
    return column is not None and any(map(re.compile(pattern).search, table.sample[column]))
