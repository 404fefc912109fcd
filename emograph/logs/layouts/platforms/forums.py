"""Forums, question sites and blogs."""

from dataclasses import replace

from emograph.logs.containers.blogs import DISQUS_MARK, WORDPRESS_MARK
from emograph.logs.layouts.fields import (
    among,
    constant,
    empty,
    filled_in,
    first,
    lines,
    matching,
    true,
    when,
    without,
)
from emograph.logs.layouts.platforms.platform import Platform

_submission = empty("link_id") & ~empty("title")
_reddit_post = without("^t3_", when(_submission, "id", "link_id"))
_reddit_text = first("body", "selftext", "text")
_PUSHSHIFT = Platform(
    "Pushshift comments",
    marks="author created_utc link_id",
    user="author",
    time="created_utc",
    post=filled_in("t3_{}", first(without("^t3_", "link_id"), _reddit_post)),
    id=without("^t[13]_", "id"),
    parent=without("^t[13]_", "parent_id"),
    text=lines("title", when(~among(_reddit_text, "[deleted]", "[removed]"), _reddit_text)),
    title=first("title", "link_title"),
    link=filled_in("https://www.reddit.com/comments/{}", _reddit_post),
    opens=_submission,
    nobody=matching("^None$", "author"),  # how PRAW's scripts write a deleted account
)

_question = among("PostTypeId", "1")
_STACK_POSTS = Platform(
    "Stack Exchange posts",
    marks="Id PostTypeId CreationDate",
    user="OwnerUserId",
    time="CreationDate",
    post=when(_question, "Id"),
    id="Id",
    parent="ParentId",
    title="Title",
    opens=_question,
    bot=among("OwnerUserId", "-1"),
    other=~among("PostTypeId", "1", "2"),
    lists_posts=True,
)

PLATFORMS = [
    _PUSHSHIFT,
    replace(
        _PUSHSHIFT,
        name="Pushshift submissions",
        marks="author created_utc id title selftext|subreddit",
    ),
    # Titles alone would give a valence to questions only, and a poor one.
    replace(_STACK_POSTS, marks=f"{_STACK_POSTS.marks} Body", text=lines("Title", "Body")),
    _STACK_POSTS,
    Platform(
        "Stack Exchange comments",
        marks="Id PostId CreationDate Score UserId",
        user="UserId",
        time="CreationDate",
        id=filled_in("c{}", "Id"),  # comments and posts are numbered apart
        parent="PostId",
        text="Text",
        bot=among("UserId", "-1"),
    ),
    Platform(
        "Discourse topic",
        marks="topic_id post_number created_at username",
        user="username",
        time="created_at",
        post="topic_id",
        id="post_number",
        parent="reply_to_post_number",
        text=first("cooked", "raw"),
        title=first("topic_title", "(title)"),
        opens=among("post_number", "1"),
        bot=among("username", "system", "discobot"),
    ),
    Platform(
        "ConvoKit corpus",
        marks="id speaker|user conversation_id|root reply-to timestamp",
        user=first("speaker", "user"),  # older corpora say user and root
        time="timestamp",
        post=first("conversation_id", "root"),
        id="id",
        parent="reply-to",
        text="text",
        opens=empty("reply-to"),
    ),
    Platform(
        "WordPress export",
        marks=f"{WORDPRESS_MARK} comment_id date_gmt status",
        user="author",
        time="date_gmt",
        post="post_id",
        id=first("comment_id", constant("0")),  # the parent that WordPress gives a direct comment
        parent="comment_parent",
        text="content",
        title="title",
        link="link",
        opens=empty("comment_id"),
        other=matching(
            "^(attachment|nav_menu_item|revision|custom_css|pingback|trackback)$|^(wp_|acf-)",
            WORDPRESS_MARK,
        ),
        unpublished=~among("status", "publish", "1", ""),
    ),
    Platform(
        "Disqus export",
        marks=f"{DISQUS_MARK} isSpam",
        user="author",
        time="createdAt",
        post="thread",
        id=DISQUS_MARK,
        parent="parent",
        text="message",
        title="title",
        link="link",
        opens=constant(False),
        unpublished=true("isSpam") | true("isDeleted"),
    ),
]

COMPANIONS = dict.fromkeys(
    (
        "Id Reputation DisplayName",
        "Id VoteTypeId|PostHistoryTypeId|LinkTypeId|TagName",
        "Id UserId Name Date TagBased",
    ),
    "a Stack Exchange table",
)
