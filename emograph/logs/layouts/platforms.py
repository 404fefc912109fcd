"""The exports of known platforms, recognised by their columns in whichever kind of file."""

import pyarrow as pa
import pyarrow.compute as pc

from emograph.files.tables import COLUMNS, GUARD, TIDIED_ON_READING
from emograph.logs.containers.blogs import DISQUS_MARK, WORDPRESS_MARK
from emograph.logs.containers.columnar import FRAME, PARQUET
from emograph.logs.layouts.layout import Layout, everywhere, is_one_of, is_true, prefixed
from emograph.logs.log import Skip
from emograph.logs.names import VERBATIM, tidied
from emograph.logs.table import Cells, CompanionError, Table

_STACK_EXCHANGE_COMPANIONS = [
    ("Id", "Reputation", "DisplayName"),
    ("Id", "VoteTypeId"),
    ("Id", "PostHistoryTypeId"),
    ("Id", "LinkTypeId"),
    ("Id", "TagName"),
    ("Id", "UserId", "Name", "Date", "TagBased"),
]


def platform_layout(table: Table) -> Layout | None:
    if any(table.has(*columns) for columns in _STACK_EXCHANGE_COMPANIONS):
        raise CompanionError(f"{table.name} is a Stack Exchange table without posts or comments.")
    readers = (_export, _pushshift, _stack_posts, _stack_comments, _discourse, _convokit)
    layouts = (reader(table) for reader in (*readers, _wordpress, _disqus))
    return next(filter(None, layouts), None)


def _columns(table: Table, **names: str) -> dict[str, str]:
    """The table's own spelling of each name. Records may bring a field only after the sample."""
    return {role: table.find(name) or name for role, name in names.items()}


def _titled(cells: Cells, body: pa.Array) -> pa.Array:
    return pc.binary_join_element_wise(cells["title"], body, "\n", null_handling="replace")


def _export(table: Table) -> Layout | None:
    if not table.has(*COLUMNS):
        return None

    def name(cells: pa.Array) -> pa.Array:
        if table.format in (PARQUET, FRAME):
            return prefixed(VERBATIM, cells)
        guarded = pc.starts_with(cells, GUARD)
        names = pc.if_else(guarded, pc.utf8_replace_slice(cells, 0, len(GUARD), VERBATIM), cells)
        if not pc.string_is_ascii(names).false_count:
            return names
        # So that accents stay as they were written.
        untidy = pc.match_substring_regex(names, TIDIED_ON_READING)
        return pc.if_else(untidy, names, prefixed(VERBATIM, names))

    def adapt(cells: Cells) -> Cells:
        flags: Cells = {flag: is_true(cells[flag]) for flag in ("hidden", "bot") if flag in cells}
        opens = is_one_of(cells["kind"], "post")
        return {"user": name(cells["user"]), "post": name(cells["post"]), "opens": opens, **flags}

    names = [name for name in (*COLUMNS[2:], "hidden", "bot") if table.has(name)]
    columns = _columns(table, time="at", **{name: name for name in names})
    return Layout("emograph export", columns, adapt, exact=True)


def _pushshift(table: Table) -> Layout | None:
    comments = table.has("link_id")
    submissions = table.has("id", "title") and (table.has("selftext") or table.has("subreddit"))
    if not (table.has("author", "created_utc") and (comments or submissions)):
        return None

    def adapt(cells: Cells) -> Cells:
        link = tidied(cells["post"])
        opens = pc.and_(link.is_null(), cells["title"].is_valid())
        thread = pc.if_else(opens, tidied(cells["id"]), link)
        words = pc.coalesce(cells["text"], cells["selftext"])
        words = pc.if_else(pc.is_in(words, pa.array(["[deleted]", "[removed]"])), None, words)
        return {
            "post": pc.if_else(pc.starts_with(thread, "t3_"), thread, prefixed("t3_", thread)),
            "opens": opens,
            "text": _titled(cells, words),
        }

    columns = _columns(table, user="author", post="link_id", time="created_utc", id="id")
    columns |= _columns(table, text="body", title="title", selftext="selftext")
    return Layout(f"Pushshift {'comments' if comments else 'submissions'}", columns, adapt)


def _stack_posts(table: Table) -> Layout | None:
    if not table.has("Id", "PostTypeId", "CreationDate"):
        return None

    def adapt(cells: Cells) -> Cells:
        question, answer = is_one_of(cells["kind"], "1"), is_one_of(cells["kind"], "2")
        found = {
            "post": pc.if_else(question, cells["id"], None),
            "opens": question,
            "bot": is_one_of(cells["user"], "-1"),
            Skip.OTHER_KIND: pc.invert(pc.or_(question, answer)),
        }
        return found | ({"text": _titled(cells, cells["text"])} if "text" in cells else {})

    columns = _columns(table, user="OwnerUserId", time="CreationDate", id="Id", parent="ParentId")
    columns |= _columns(table, kind="PostTypeId", title="Title")
    # Titles alone would give a valence to questions only, and a poor one.
    columns |= _columns(table, text="Body") if table.has("Body") else {}
    return Layout("Stack Exchange posts", columns, adapt, lists_posts=True)


def _stack_comments(table: Table) -> Layout | None:
    if not table.has("Id", "PostId", "CreationDate", "Score", "UserId"):
        return None

    def adapt(cells: Cells) -> Cells:
        # Comments and posts are numbered apart, and only posts are replied to.
        return {"id": prefixed("c", tidied(cells["id"])), "bot": is_one_of(cells["user"], "-1")}

    columns = _columns(table, user="UserId", time="CreationDate", id="Id", parent="PostId")
    columns |= _columns(table, text="Text") if table.has("Text") else {}
    return Layout("Stack Exchange comments", columns, adapt)


def _discourse(table: Table) -> Layout | None:
    if not table.has("topic_id", "post_number", "created_at", "username"):
        return None

    def adapt(cells: Cells) -> Cells:
        bot = is_one_of(cells["user"], "system", "discobot")
        return {"opens": is_one_of(cells["number"], "1"), "bot": bot}

    columns = _columns(table, user="username", post="topic_id", time="created_at", id="id")
    columns |= _columns(
        table, number="post_number", text="cooked" if table.has("cooked") else "raw"
    )
    return Layout("Discourse topic", columns, adapt)


def _convokit(table: Table) -> Layout | None:
    # Older corpora say user and root.
    user, post = ("speaker", "conversation_id") if table.has("speaker") else ("user", "root")
    if not table.has("id", user, post, "reply-to", "timestamp"):
        return None

    def adapt(cells: Cells) -> Cells:
        return {"opens": tidied(cells["reply"]).is_null()}

    columns = _columns(table, user=user, post=post, time="timestamp", id="id", text="text")
    return Layout("ConvoKit corpus", columns | _columns(table, reply="reply-to"), adapt)


def _wordpress(table: Table) -> Layout | None:
    if not table.has(WORDPRESS_MARK, "comment_id", "date_gmt", "status"):
        return None

    def adapt(cells: Cells) -> Cells:
        opens, kind = cells["id"].is_null(), cells["kind"]
        machinery = is_one_of(kind, "attachment", "nav_menu_item", "revision", "custom_css")
        machinery = pc.or_(machinery, pc.match_substring_regex(kind, "^(wp_|acf-)"))
        return {
            "id": cells["id"].fill_null("post"),
            "opens": opens,
            Skip.OTHER_KIND: pc.or_(machinery, is_one_of(kind, "pingback", "trackback")),
            Skip.UNPUBLISHED: pc.invert(is_one_of(cells["status"], "publish", "1", "")),
        }

    columns = _columns(table, user="author", post="post_id", time="date_gmt", id="comment_id")
    columns |= _columns(table, text="content", kind=WORDPRESS_MARK, status="status")
    return Layout("WordPress export", columns, adapt)


def _disqus(table: Table) -> Layout | None:
    if not table.has(DISQUS_MARK, "isSpam"):
        return None

    def adapt(cells: Cells) -> Cells:
        withdrawn = pc.or_(is_true(cells["spam"]), is_true(cells["deleted"]))
        return {"opens": everywhere(cells, False), Skip.UNPUBLISHED: withdrawn}

    columns = _columns(table, user="author", post="thread", time="createdAt", id=DISQUS_MARK)
    columns |= _columns(table, text="message", spam="isSpam", deleted="isDeleted")
    return Layout("Disqus export", columns, adapt)
