"""Chats and mailing lists."""

from emograph.logs.containers.chat import WHATSAPP
from emograph.logs.containers.mail import MAILBOX
from emograph.logs.layouts.fields import (
    among,
    constant,
    empty,
    extracted,
    filled_in,
    first,
    matching,
    same,
    true,
    when,
    without,
)
from emograph.logs.layouts.platforms.platform import Platform
from emograph.logs.table import FILE, FOLDER, HEAD, TITLE

_DISCORD_NOTICES = (
    "(?i)^(Recipient(Add|Remove)|Call|Channel(NameChange|IconChange|PinnedMessage)|"
    r"GuildMemberJoin|ThreadCreated|[1-9]|1[0-8]|2[124-9]|[3-9]\d)$"
)
_DISCORD_DELETED = r"(?i)^deleted[ _]user([ _#][0-9a-f#]+)?$"
_SLACK_WRITTEN = ["", "thread_broadcast", "reply_broadcast", "bot_message", "me_message"]
_SLACK_WRITTEN += ["file_share", "file_comment", "tombstone"]
_slack_channel = first("channel", extracted("(?P<it>[^/]*)$", FOLDER))
_mail_opens = empty("In-Reply-To")

PLATFORMS = [
    Platform(
        "Discord export",
        marks="author.id author.discriminator|author.isBot timestamp content",
        user="author.id",
        time="timestamp",
        post=first("channel_id", HEAD, FILE),
        id="id",
        parent=first("reference.messageId", "message_reference.message_id"),
        text="content",
        title=TITLE,
        opens=same("id", HEAD),  # a forum's thread has the id of its first message
        nobody=matching(_DISCORD_DELETED, first("author.name", "author.username")),
        bot=true(first("author.isBot", "author.bot")),
        other=matching(_DISCORD_NOTICES, "type"),
    ),
    Platform(
        "Discord export",
        marks="AuthorID Author Date Content Attachments",
        user="AuthorID",
        time="Date",
        post=first(extracted(r"\[(?P<it>\d{15,})\]", FILE), FILE),
        text="Content",
        title=without(r"^.*/| \[\d{15,}\].*", FILE),
        nobody=matching(_DISCORD_DELETED, "Author"),
        telling_names=True,
    ),
    Platform(
        "Slack export",
        marks=r"type=^message$ ts=^\d{10} user|bot_id",
        user=first("user", "bot_id"),
        time="ts",
        post=filled_in("{}@{}", first("thread_ts", "ts"), _slack_channel),
        id="ts",
        parent="thread_ts",
        text=without("<[@#!h][^<>]*>", "text"),
        opens=empty("thread_ts") | same("thread_ts", "ts"),
        nobody=among("subtype", "tombstone"),
        bot=among("subtype", "bot_message") | among("user", "uslackbot") | ~empty("bot_profile.id"),
        other=~among("subtype", *_SLACK_WRITTEN),
    ),
    Platform(
        "Telegram export",
        marks="type=^(message|service)$ id date from_id|actor_id",
        user="from_id",
        time=first("date_unixtime", "date"),
        post=first(HEAD, FILE),
        id="id",
        parent="reply_to_message_id",
        text="text",
        title=TITLE,
        opens=constant(False),
        nobody=empty("from") | among("from", "deleted account"),
        other=~among("type", "message"),
    ),
    Platform(
        WHATSAPP,
        marks=None,
        user="sender",
        time="time",
        post=FILE,
        text="message",
        other=true("notice"),
        telling_names=True,
        is_chat=True,
    ),
    Platform(
        MAILBOX,
        marks=None,
        user="From",
        time="Date",
        post=when(_mail_opens, "Message-ID"),
        id="Message-ID",
        parent="In-Reply-To",
        root=first("References", "In-Reply-To"),
        text="Body",
        title="Subject",
        opens=_mail_opens,
        telling_names=True,
    ),
]
