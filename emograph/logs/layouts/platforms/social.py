"""Social networks and video sites."""

from emograph.logs.layouts.fields import (
    Field,
    among,
    empty,
    extracted,
    filled_in,
    first,
    lines,
    same,
    true,
    when,
    without,
)
from emograph.logs.layouts.platforms.platform import Platform
from emograph.logs.table import FILE, HEAD, LINK, TITLE


def _snippet(name: str) -> Field:
    """A field of YouTube's API, whether in its JSON or flattened into a table."""
    return first(name, f"snippet.{name}", f"snippet.topLevelComment.snippet.{name}")


def _record(name: str) -> Field:
    return first(name, f"record.{name}")


_video = _snippet("videoId")
_bluesky_root = first(_record("reply.root.uri"), "uri")
_answered_tweet = first("referenced_tweets.replied_to.id", "in_reply_to_status_id_str")
_tweet = first("id_str", "id")
_conversation = first("conversation_id", when(empty(_answered_tweet), _tweet))
_toot_opens = among("in_reply_to_id", "", "null", "none", "na")
_answered_toot = when(~_toot_opens, "in_reply_to_id")

PLATFORMS = [
    Platform(
        "YouTube API comments",
        marks="authorDisplayName|snippet.authorDisplayName|"
        "snippet.topLevelComment.snippet.authorDisplayName "
        "kind=^youtube#|authorChannelId.value|snippet.authorChannelId.value",
        user=first(_snippet("authorChannelId.value"), _snippet("authorDisplayName")),
        time=_snippet("publishedAt"),
        # Replies that were fetched on their own name no video, and find it through their parent.
        post=first(_video, when(empty(_snippet("parentId")), FILE)),
        id="id",
        parent=_snippet("parentId"),
        root=FILE,
        text=first(_snippet("textOriginal"), _snippet("textDisplay")),
        link=filled_in("https://www.youtube.com/watch?v={}", _video),
    ),
    Platform(
        "yt-dlp comments",
        marks="parent=^root$ id timestamp author_id text",
        user="author_id",
        time="timestamp",
        post=first("video_id", HEAD, FILE),
        id="id",
        parent="parent",
        text="text",
        title=TITLE,
        link=LINK,
        other=empty("parent"),  # the video itself
    ),
    Platform(
        "youtube-comment-downloader",
        marks="cid text author channel votes",
        user=first("channel", "author"),
        time=first("time_parsed", "time"),
        post=first("video_id", FILE),
        id="cid",
        parent=extracted(r"^(?P<it>[^.]+)\.", "cid"),
        text="text",
        telling_names=True,
    ),
    Platform(
        "Bluesky posts",
        marks="uri=^at:// createdAt|record.createdAt "
        r"$type=^app\.bsky|record.$type=^app\.bsky|reply.root.uri|record.reply.root.uri",
        user=first("author.did", extracted("^at://(?P<it>[^/]+)", "uri")),
        time=_record("createdAt"),
        post=_bluesky_root,
        id="uri",
        parent=_record("reply.parent.uri"),
        text=_record("text"),
        link=filled_in(
            "https://bsky.app/profile/{}/post/{}",
            extracted("^at://(?P<it>[^/]+)", _bluesky_root),
            without("^.*/", _bluesky_root),
        ),
        opens=same(_bluesky_root, "uri"),
        telling_names=True,  # an address holds its author's id
    ),
    Platform(
        "Mastodon statuses",
        marks="id created_at account.acct in_reply_to_id",
        user="account.acct",
        time="created_at",
        post=when(_toot_opens, "id"),
        id="id",
        parent=_answered_toot,
        root=_answered_toot,
        text=lines("spoiler_text", "content"),
        link=when(_toot_opens, "url"),
        opens=_toot_opens,
        bot=true("account.bot"),
        other=~empty("reblog.id"),
    ),
    Platform(
        "Mastodon archive",
        marks="type=^Create$ actor published object.id",
        user="actor",
        time="published",
        post=when(empty("object.inReplyTo"), "object.id"),
        id="object.id",
        parent="object.inReplyTo",
        root="object.inReplyTo",
        text="object.content",
        link=when(empty("object.inReplyTo"), "object.url"),
        opens=empty("object.inReplyTo"),
        other=~among("type", "create"),
        telling_names=True,
    ),
    Platform(
        "Twitter posts",
        marks=r"author_id|author.id|user.id_str created_at text|full_text id=^\d{15} "
        "conversation_id|public_metrics.retweet_count|id_str",
        user=first("author_id", "author.id", "user.id_str"),
        time="created_at",
        post=_conversation,
        id=_tweet,
        parent=_answered_tweet,
        root=_answered_tweet,
        text=first("note_tweet.text", "extended_tweet.full_text", "full_text", "text"),
        link=filled_in("https://x.com/i/status/{}", _conversation),
        opens=same(_conversation, _tweet),
        other=~empty(first("referenced_tweets.retweeted.id", "retweeted_status.id_str")),
    ),
]
