"""Forums, question sites and blogs."""

from dataclasses import replace

from emograph.logs.containers.blogs import DISQUS_MARK, WORDPRESS_MARK
from emograph.logs.layouts.fields import (
    among,
    constant,
    empty,
    extracted,
    filled_in,
    first,
    lines,
    matching,
    true,
    when,
    without,
)
from emograph.logs.layouts.platforms.platform import Platform
from emograph.logs.table import KIND, THREAD, TITLE

_submission = empty("link_id") & ~empty("title")
_reddit_post = without("^t3_", when(_submission, "id", "link_id"))
_reddit_text = first("body", "selftext", "text")
_PUSHSHIFT = Platform(
    "Pushshift comments",
    marks="author created_utc link_id",
    user="author",
    time="created_utc",
    post=filled_in("t3_{}", first(without("^t3_", "link_id"), _reddit_post)),
    id=without("^t[13]_", first("comment_id", "id")),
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

_is_api_question = empty("answer_id") & empty("comment_id")
_issue_address = first("issue_url", "pull_request_url", "html_url", "url")
_issue = first(
    THREAD,
    filled_in(
        "{}#{}",
        extracted(r"(?P<it>[^/]+/[^/]+)/(?:issues|pulls?|discussions)/\d", _issue_address),
        extracted(r"/(?:issues|pulls?|discussions)/(?P<it>\d+)", _issue_address),
    ),
    "number",
)
_login = first("user.login", "author.login")
_news_id = first("objectID", "id")
_news_parent = first("parent", "parent_id")
_is_story = empty(_news_parent)
_story = first(when(_is_story, _news_id), "story_id")
_HACKER_NEWS = Platform(
    "Hacker News items",
    marks="id time by|deleted type=^(story|comment|job|poll|pollopt)$",
    user=first("by", "author"),
    time=first("created_at_i", "time", "created_at"),
    post=_story,
    id=_news_id,
    parent=_news_parent,
    root=_news_parent,
    text=lines("title", first("text", "comment_text", "story_text")),
    title=first("title", "story_title"),
    link=filled_in("https://news.ycombinator.com/item?id={}", _story),
    opens=_is_story,
    other=among("type", "pollopt"),
    unpublished=true("dead"),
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
        "Stack Exchange API",
        marks="creation_date owner.user_id|owner.display_name question_id|post_id",
        user="owner.user_id",
        time="creation_date",
        post="question_id",
        id=first(filled_in("c{}", "comment_id"), "answer_id", "question_id"),
        parent=first("post_id", when(~_is_api_question, "question_id")),
        root="post_id",
        text=lines(when(_is_api_question, "title"), first("body", "body_markdown")),
        title="title",
        link=when(_is_api_question, "link"),
        opens=_is_api_question,
        bot=among("owner.user_id", "-1"),
    ),
    Platform(
        "GitHub issues",
        marks="user.login|author.login created_at number|issue_url|pull_request_url",
        user=_login,
        time="created_at",
        post=_issue,
        id="id",
        parent="in_reply_to_id",
        text=lines("title", "body"),
        title="title",
        link=when(~empty("title"), first("html_url", "url")),
        opens=~empty("title") | among(KIND, "post"),
        nobody=among(_login, "ghost"),
        bot=matching(r"\[bot\]$|^app/", _login) | true("author.is_bot"),
    ),
    _HACKER_NEWS,
    replace(_HACKER_NEWS, marks="created_at_i author objectID|id"),  # from Algolia's search
    Platform(
        "phpBB posts",
        marks="post_id topic_id poster_id post_time",
        user="poster_id",
        time="post_time",
        post="topic_id",
        id="post_id",
        text="post_text",
        title="post_subject",
        opens=~empty("post_subject") & ~matching("^Re: ", "post_subject"),
        nobody=among("poster_id", "1", "-1"),  # all guests, from version 3 and before it
        unpublished=~among(first("post_visibility", "post_approved"), "1", ""),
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
        title=first("topic_title", TITLE),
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
) | dict.fromkeys(
    (
        "topic_id topic_title topic_poster",
        "user_id user_regdate",
        "forum_id forum_name left_id|forum_order",
    ),
    "a phpBB table",
)
