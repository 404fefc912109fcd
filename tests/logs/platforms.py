"""A made-up forum's rows as each platform exports them, with the clutter that comes along."""

import json
from datetime import timedelta, timezone
from email.message import EmailMessage
from email.utils import format_datetime

import yaml

from tests.logs.forum import NAMES, as_csv, as_lines, openings, replies

JOINED = "2015-06-01T00:00:00Z"
EAST = timezone(timedelta(hours=3))


def title(row):
    return f"Topic of the {row.thread}th week"


def handle(row):
    return f"member{NAMES.index(row.user)}" if row.user else None


def number(row):
    return row.user and NAMES.index(row.user) + 10


def epoch(row):
    return int(row.at.timestamp())


def iso(row):
    return f"{row.at:%Y-%m-%dT%H:%M:%SZ}"


def dump(value):
    return json.dumps(value, ensure_ascii=False, indent=1)


def within(rows, post):
    return [row for row in rows if row.thread == post.id]


def discord(rows):
    def message(row):
        author = {"id": str(number(row) or 4), "name": row.user or "Deleted User"}
        return {
            "id": str(row.id),
            "type": "Default" if row.opens else "Reply",
            "timestamp": row.at.astimezone(EAST).isoformat(),
            "content": row.text,
            "author": author | {"discriminator": "0000", "isBot": False},
            "embeds": [{"title": "A page", "timestamp": JOINED, "author": {"name": "News"}}],
            "reference": None if row.opens else {"messageId": str(row.parent)},
        }

    def channel(post):
        pin = message(post) | {"id": "9", "type": "ChannelPinnedMessage"}
        head = {"guild": {"id": "1", "name": "Club"}, "exportedAt": JOINED}
        head["channel"] = {"id": str(post.id), "name": title(post)}
        return head | {"messages": [pin, *map(message, within(rows, post))]}

    return {f"Club [{post.id}].json": dump(channel(post)) for post in openings(rows)}


def discord_csv(rows):
    def table(post):
        cells = (
            [number(row) or 4, row.user or "Deleted User#0000", iso(row), row.text, "", ""]
            for row in within(rows, post)
        )
        return as_csv(
            [["AuthorID", "Author", "Date", "Content", "Attachments", "Reactions"], *cells]
        )

    return {f"{title(post)} [{10**17 + post.id}].csv": table(post) for post in openings(rows)}


def slack(rows):
    stamps = {row.id: f"{epoch(row)}.000000" for row in rows}

    def message(row):
        found = {"type": "message", "user": f"U{number(row)}", "text": row.text}
        found |= {"ts": stamps[row.id], "thread_ts": stamps[row.thread]}
        if not row.user:
            found |= {"subtype": "tombstone", "user": "USLACKBOT"}
        stubs = [{"user": "U1", "ts": stamps[each.id]} for each in within(rows, row)[1:]]
        return found | ({"replies": stubs} if stubs else {})

    days = {}
    for row in rows:
        days.setdefault(f"general/{row.at:%Y-%m-%d}.json", []).append(message(row))
    joining = {"type": "message", "subtype": "channel_join", "user": "U1", "ts": "1500000000.0001"}
    days["general/2017-07-14.json"] = [joining | {"text": "<@U1> has joined"}]
    days["channels.json"] = [{"id": "C1", "name": "general", "created": 1.4e9, "creator": "U1"}]
    days["integration_logs.json"] = [
        {"user_id": "U1", "date": "1400000000", "change_type": "added"}
    ]
    return {name: dump(value) for name, value in days.items()}


def telegram(rows):
    def message(row):
        first, _, rest = row.text.partition(" ")
        return {
            "id": row.id,
            "type": "message",
            "date": f"{row.at.astimezone(EAST):%Y-%m-%dT%X}",
            "date_unixtime": str(epoch(row)),
            "from": row.user,
            "from_id": f"user{number(row)}",
            "text": [{"type": "bold", "text": first}, f" {rest}"] if row.id % 2 else row.text,
        } | ({} if row.opens else {"reply_to_message_id": row.parent})

    def chat(post):
        made = {"id": 1, "type": "service", "date": JOINED, "actor": "Al", "actor_id": "user1"}
        messages = [made | {"text": ""}, *map(message, within(rows, post))]
        return {"name": title(post), "type": "private_group", "id": post.id, "messages": messages}

    contacts = {"about": "Contacts", "list": [{"name": "Al", "date": JOINED}]}
    chats = {"about": "Chats", "list": list(map(chat, openings(rows)))}
    return {"result.json": dump({"about": "Data", "contacts": contacts, "chats": chats})}


def whatsapp_android(rows):
    def chat(post):
        lines = (
            f"{row.at:%d/%m/%Y, %H:%M} - {row.user}: {row.text}\n" for row in within(rows, post)
        )
        return f'13/01/2021, 08:00 - Al changed the subject to "Plan: B"\n{"".join(lines)}'

    return {f"WhatsApp Chat {post.id}.txt": chat(post) for post in openings(rows)}


def whatsapp_iphone(rows):
    def chat(post):
        lines = (
            f"[{row.at.month}/{row.at:%d/%y, %I:%M:%S}\u202f{row.at:%p}] "
            f"~\u202f{row.user}: {row.text}\n"
            for row in within(rows, post)
        )
        return f"[1/13/21, 8:00:00\u202fAM] Club: \u200eCalls are encrypted.\n{''.join(lines)}"

    return {f"{post.id}/_chat.txt": chat(post) for post in openings(rows)}


def mbox(rows):
    def mail(row):
        message = EmailMessage()
        message["From"] = f"Zoë <{handle(row)}@example.org>"
        message["Date"] = format_datetime(row.at.astimezone(EAST))
        message["Subject"] = f"{'' if row.opens else 'Re: '}[club] {title(row)}"
        message["Message-ID"] = f"<{row.id}@example.org>"
        if row.parent:
            message["In-Reply-To"] = f"<{row.parent}@example.org>"
        body = f"> I hate it\n\n{row.text}\nFrom here on\n-- \nAn awful signature"
        message.set_content(body, cte=("base64", "quoted-printable", "8bit")[row.id % 3])
        return f"From {handle(row)}@example.org {row.at.ctime()}\n{message.as_bytes().decode()}\n"

    return {"first.mbox": "".join(map(mail, rows[:7])), "second": "".join(map(mail, rows[7:]))}


def youtube_api(rows):
    def comment(row):
        snippet = {"videoId": f"v{row.thread}", "textOriginal": row.text, "publishedAt": iso(row)}
        snippet["authorDisplayName"] = row.user or ""
        snippet |= {"authorChannelId": {"value": handle(row)}} if row.user else {}
        return {"kind": "youtube#comment", "id": f"c{row.id}", "snippet": snippet}

    def thread(post):
        snippet = {"videoId": f"v{post.id}", "topLevelComment": comment(post)}
        others = {"comments": list(map(comment, within(rows, post)[1:]))}
        return {"kind": "youtube#commentThread", "id": "c", "snippet": snippet, "replies": others}

    return {"page.json": dump({"kind": "youtube#list", "items": list(map(thread, openings(rows)))})}


def yt_dlp(rows):
    def video(post, later):
        comments = [
            {"id": f"c{row.id}", "parent": f"c{row.parent}" if row.parent else "root"}
            | {"text": row.text, "author_id": handle(row), "timestamp": epoch(row) + later}
            for row in within(rows, post)
        ]
        head = {"id": f"v{post.id}", "title": title(post), "timestamp": 1.4e9, "uploader": "Club"}
        return head | {"description": "Hi", "formats": [{"url": "x"}], "comments": comments}

    return {
        f"{month}/{post.id}.info.json": dump(video(post, later))
        for post in openings(rows)
        for month, later in (("april", 0), ("after", 86_400))
    }


def youtube_downloader(rows):
    def comment(row):
        found = {"cid": f"c{row.id}", "text": row.text, "time": "1 year ago", "author": "@x"}
        return found | {"channel": handle(row), "votes": "0", "time_parsed": float(epoch(row))}

    return {
        f"{post.id}.json": as_lines(map(comment, within(rows, post))) for post in openings(rows)
    }


def bluesky(rows):
    def address(id_):
        return f"at://did:plc:x/app.bsky.feed.post/{id_}"

    def view(row):
        record = {"$type": "app.bsky.feed.post", "createdAt": iso(row), "text": row.text}
        if row.parent:
            links = {"root": row.thread, "parent": row.parent}
            record["reply"] = {key: {"uri": address(id_)} for key, id_ in links.items()}
        author = {"did": f"did:plc:{handle(row)}", "handle": row.user, "createdAt": JOINED}
        post = {"uri": address(row.id), "cid": "b", "author": author, "record": record}
        return {"post": post, "replies": [view(each) for each in rows if each.parent == row.id]}

    return {f"{post.id}.json": dump({"thread": view(post)}) for post in openings(rows)}


def bluesky_table(rows):
    def address(id_):
        return id_ and f"at://did:plc:x/app.bsky.feed.post/{id_}"

    header = ["uri", "cid", "author_handle", "created_at", "text", "reply_parent", "reply_root"]
    cells = (
        [
            address(row.id),
            f"b{row.id}",
            row.user,
            iso(row),
            row.text,
            address(row.parent),
            address(row.parent and row.thread),
        ]
        for row in rows
    )
    return {"search.csv": as_csv([header, *cells])}


def mastodon_archive(rows):
    def activity(row):
        note = {"id": f"s/{row.id}", "inReplyTo": row.parent and f"s/{row.parent}"}
        found = {"type": "Create", "actor": handle(row), "published": iso(row)}
        return found | {"object": note | {"content": row.text}}

    return {"outbox.json": dump({"id": "outbox.json", "orderedItems": list(map(activity, rows))})}


def mastodon(rows):
    def status(row):
        account = {"id": "1", "acct": handle(row), "username": "same", "created_at": JOINED}
        found = {"id": str(row.id), "created_at": iso(row), "content": f"<p>{row.text}</p>"}
        return found | {"in_reply_to_id": row.parent, "account": account, "reblog": None}

    boost = status(rows[0]) | {"id": "7", "reblog": status(rows[1])}
    return {
        "timeline.json": dump([boost, *map(status, openings(rows))]),
        "context.json": dump({"ancestors": [], "descendants": list(map(status, replies(rows)))}),
    }


def twitter(rows):
    def tweet(row):
        found = {"id": str(10**18 + row.id), "conversation_id": str(10**18 + row.thread)}
        found |= {"author_id": str(number(row)), "created_at": iso(row), "text": row.text}
        links = [{"type": "quoted", "id": "5"}]
        links += [{"type": "replied_to", "id": str(10**18 + row.parent)}] if row.parent else []
        return found | {"referenced_tweets": links}

    users = [{"id": "1", "username": "al", "created_at": JOINED, "description": "I am here"}]
    extras = {"includes": {"users": users, "tweets": [tweet(rows[0]) | {"id": "5"}]}, "meta": {}}
    pages = ({"data": list(map(tweet, page))} | extras for page in (rows[:5], rows[5:]))
    return {"search.jsonl": as_lines(pages)}


def github_api(rows):
    def common(row):
        user = {"login": handle(row) or "ghost", "id": 1}
        return {"id": row.id + 5000, "user": user, "created_at": iso(row), "body": row.text}

    api = "https://api.example.org/repos/club/site/issues"
    issues = [
        common(row)
        | {"number": row.id, "title": title(row), "comments": 2, "url": f"{api}/{row.id}"}
        | {"milestone": {"title": "1.0", "creator": {"login": "al"}, "created_at": JOINED}}
        for row in openings(rows)
    ]
    comments = [common(row) | {"issue_url": f"{api}/{row.thread}"} for row in replies(rows)]
    return {"a.json": dump(issues), "b.json": dump(comments)}


def github_cli(rows):
    def common(row):
        return {"author": {"login": handle(row) or ""}, "createdAt": iso(row), "body": row.text}

    issues = [
        common(post)
        | {"number": post.id, "title": title(post)}
        | {"comments": [common(row) | {"id": f"IC{row.id}"} for row in within(rows, post)[1:]]}
        for post in openings(rows)
    ]
    return {"issues.json": dump(issues)}


def hacker_news(rows):
    def item(row):
        found = {"id": row.id, "time": epoch(row), "text": row.text, "kids": [1]}
        found |= {"by": row.user} if row.user else {"deleted": True}
        story = {"type": "story", "title": title(row), "url": "https://example.org"}
        return found | (story if row.opens else {"type": "comment", "parent": row.parent})

    return {f"{row.id}.json": dump(item(row)) for row in rows}


def hacker_news_search(rows):
    def node(row):
        found = {"id": row.id, "created_at": iso(row), "created_at_i": epoch(row)}
        found |= {"author": row.user, "title": title(row) if row.opens else None, "text": row.text}
        children = [node(each) for each in rows if each.parent == row.id]
        return found | {"parent_id": row.parent, "story_id": row.thread, "children": children}

    return {"items.jsonl": as_lines(map(node, openings(rows)))}


def stack_api(rows):
    def common(row):
        owner = {"user_id": number(row)} if row.user else {"user_type": "does_not_exist"}
        return {
            "owner": owner | {"display_name": "x"},
            "creation_date": epoch(row),
            "body": row.text,
        }

    def question(post):
        answer, *others = within(rows, post)[1:]
        comments = [common(row) | {"comment_id": row.id, "post_id": answer.id} for row in others]
        answers = [common(answer) | {"answer_id": answer.id, "comments": comments}]
        return common(post) | {"question_id": post.id, "title": title(post), "answers": answers}

    return {"questions.json": dump({"items": list(map(question, openings(rows)))})}


def phpbb(rows):
    header = "post_id topic_id poster_id post_time post_username post_subject post_text"

    def post(row):
        guest, subject = "" if row.user else f"Guest {row.id}", "Re: " * (not row.opens) + "Old"
        return [
            row.id,
            row.thread,
            number(row) or 1,
            epoch(row),
            guest,
            subject,
            f"[b:1x]{row.text}[/b:1x]",
        ]

    posts = map(post, rows)
    topics = [[row.id, title(row), number(row), epoch(row)] for row in openings(rows)]
    return {
        "phpbb_posts.csv": as_csv([header.split(), *posts]),
        "phpbb_topics.csv": as_csv(
            [["topic_id", "topic_title", "topic_poster", "topic_time"], *topics]
        ),
        "phpbb_users.csv": as_csv([["user_id", "username", "user_regdate"], [2, "al", 1.4e9]]),
    }


def staticman(rows):
    def comment(row):
        found = {"_id": f"c{row.id}", "_parent": f"https://example.org/{row.thread}"}
        found |= {"name": row.user or "", "url": f"https://example.org/~{handle(row)}"}
        found |= {"email": f"hash{row.id}", "message": row.text, "date": epoch(row)}
        return found | ({"replying_to_uid": f"c{row.parent}"} if row.parent else {})

    return {
        f"page-{row.thread}/entry{row.id}.yml": yaml.safe_dump(comment(row), allow_unicode=True)
        for row in rows
    }


def praw(rows):
    posts = [
        [f"p{row.id}", title(row), row.text, row.user, epoch(row), "club"] for row in openings(rows)
    ]

    def comment(row):
        parent = f"t3_p{row.parent}" if row.parent == row.thread else f"t1_c{row.parent}"
        text = row.text if row.user else "[deleted]"
        return [f"c{row.id}", f"p{row.thread}", row.user or "None", text, epoch(row), parent]

    comments = map(comment, replies(rows))
    return {
        "a.csv": as_csv([["id", "title", "text", "author", "created_utc", "subreddit"], *posts]),
        "b.csv": as_csv(
            [["id", "post_id", "author", "body", "created_utc", "parent_id"], *comments]
        ),
    }


def keyed_by_address(rows):
    def cells(row):
        return [
            f"https://example.org/t/{row.thread}/",
            row.user,
            f"{row.at:%F}",
            epoch(row),
            row.text,
        ]

    header = ["url", "author", "date", "timestamp", "text"]
    posts = ([title(row), *cells(row)] for row in openings(rows))
    return {
        "threads.csv": as_csv([["title", *header], *posts]),
        "comments.csv": as_csv([header, *map(cells, replies(rows))]),
    }


def two_lists(rows):
    def common(row):
        return {"author": row.user, "created": iso(row), "body": row.text}

    posts = [{"id": row.id, "title": title(row)} | common(row) for row in openings(rows)]
    comments = [{"id": row.id - 3, "post_id": row.thread} | common(row) for row in replies(rows)]
    owners = [{"id": 1, "name": "Al", "created": JOINED}]
    return {"site.json": dump({"staff": owners, "posts": posts, "comments": comments})}
