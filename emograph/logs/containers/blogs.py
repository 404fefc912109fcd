"""WordPress's and Disqus's XML exports as flat records, one per post or comment."""

from collections.abc import Iterator
from typing import Any

from emograph.logs.containers.records import Record

WORDPRESS_MARK, DISQUS_MARK = "post_type", "dsq:id"


def wordpress_records(elements: Iterator[tuple[str, Record]]) -> Iterator[Record]:
    # A registered user signs posts with a login, and comments with a name that may change.
    logins: dict[str, str] = {}
    for tag, item in elements:
        if tag == "author":
            logins[_text(item, "author_id")] = _text(item, "author_login")
        if tag != "item":
            continue
        post = {"post_id": _text(item, "post_id")}
        yield post | {
            WORDPRESS_MARK: _text(item, "post_type") or "post",
            "comment_id": "",
            "author": _text(item, "creator"),
            "date_gmt": _wordpress_time(item, "post_date"),
            "status": _text(item, "status"),
            "title": _text(item, "title"),
            "link": _text(item, "link"),
            "content": f"{_text(item, 'title')}\n{_text(item, 'encoded')}",
        }
        comments = item.get("comment") or []
        for comment in comments if isinstance(comments, list) else [comments]:
            yield post | {
                WORDPRESS_MARK: _text(comment, "comment_type") or "comment",
                "comment_id": _text(comment, "comment_id"),
                "comment_parent": _text(comment, "comment_parent"),
                "author": logins.get(_text(comment, "comment_user_id") or "0")
                or _text(comment, "comment_author"),
                "date_gmt": _wordpress_time(comment, "comment_date"),
                "status": _text(comment, "comment_approved"),
                "content": _text(comment, "comment_content"),
            }


def _wordpress_time(record: Record, field: str) -> str:
    universal = _text(record, f"{field}_gmt")
    return f"{universal}Z" if universal.strip("0-: ") else _text(record, field)


def disqus_records(elements: Iterator[tuple[str, Record]]) -> Iterator[Record]:
    """The comments. Disqus makes a thread when a page is first viewed, which is nobody's action."""
    pages: dict[str, Record] = {}
    for tag, post in elements:
        if tag == "thread":
            pages[_text(post, "dsq:id")] = {key: _text(post, key) for key in ("title", "link")}
        if tag == "post":
            author, thread = post.get("author"), _text(post.get("thread"), "dsq:id")
            yield {
                DISQUS_MARK: _text(post, "dsq:id"),
                "thread": thread,
                "parent": _text(post.get("parent"), "dsq:id"),
                **pages.get(thread, {}),
                "author": _text(author, "username") or _text(author, "name"),
                **{
                    key: _text(post, key) for key in ("createdAt", "message", "isSpam", "isDeleted")
                },
            }


def _text(record: Any, field: str) -> str:
    value = record.get(field) if isinstance(record, dict) else None
    return value if isinstance(value, str) else ""
