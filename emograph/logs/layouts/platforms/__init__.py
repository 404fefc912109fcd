"""The exports of known platforms. To add one, declare a `Platform` and give the tests a sample."""

from emograph.logs.layouts.layout import Layout
from emograph.logs.layouts.platforms import chats, forums, social
from emograph.logs.layouts.platforms.platform import has_marks
from emograph.logs.table import CompanionError, Table

PLATFORMS = [*forums.PLATFORMS, *chats.PLATFORMS, *social.PLATFORMS]


def platform_layout(table: Table) -> Layout | None:
    for marks, what in forums.COMPANIONS.items():
        if has_marks(table, marks):
            raise CompanionError(f"{table.name} is {what}, without posts or comments.")
    return next((platform.layout() for platform in PLATFORMS if platform.fits(table)), None)
