"""The form in which a platform's export is declared."""

from dataclasses import dataclass

from emograph.logs.layouts.fields import Field, FieldLike
from emograph.logs.layouts.layout import Layout
from emograph.logs.log import Skip
from emograph.logs.table import Table


@dataclass(frozen=True)
class Platform:
    """One kind of table that a platform exports, in whichever kind of file it comes.

    Attributes:
        name: What to call the format.
        marks: The columns that identify it, with spaces between them. ``a|b`` means either.
        user, time, post, id, parent, text, title, link: The source of each role. Without `post`,
            a reply finds its thread through `parent`.
        opens: Which rows open their thread.
        nobody: Which rows have an author who is deleted or a guest.
        bot: Which rows are by a program.
        other: Which rows are no post or comment, such as "has joined".
        unpublished: Which rows are spam, drafts or deleted.
        lists_posts, telling_names: As in `Layout`.
    """

    name: str
    marks: str
    user: FieldLike
    time: FieldLike
    post: FieldLike | None = None
    id: FieldLike | None = None
    parent: FieldLike | None = None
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

    def fits(self, table: Table) -> bool:
        return has_marks(table, self.marks)

    def layout(self) -> Layout:
        skips = {"other": Skip.OTHER_KIND, "unpublished": Skip.UNPUBLISHED}
        fields = {
            skips.get(role, role): source
            for role, source in vars(self).items()
            if role not in ("name", "marks") and isinstance(source, Field | str)
        }
        return Layout(self.name, fields, self.lists_posts, telling_names=self.telling_names)


def has_marks(table: Table, marks: str) -> bool:
    return all(any(map(table.has, mark.split("|"))) for mark in marks.split())
