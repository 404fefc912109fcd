"""One small made-up forum, and its export in every format."""

import csv
import io
import json
import random
from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import pandas as pd

from emograph.files.tables import named_actions
from emograph.logs import read_log

NAMES = ["Zoë", "NA", "null", "007", "O'Hara, Pat", "müller", "9007199254740993", "bo"]
TEXTS = [
    "What a lovely idea, thank you",
    'This is "awful"; I hate it,\nand that is that',
    "The café opens at nine on most days",
]


class Row(NamedTuple):
    id: int
    thread: int
    parent: int | None
    user: str
    at: datetime
    text: str

    @property
    def opens(self):
        return self.parent is None


def _rows():
    last = {}
    for number in range(24):
        thread = 101 + number % 3
        at = datetime(2021, 3, 9, 8, 5, 7, tzinfo=UTC) + number * timedelta(hours=7, seconds=431)
        user, text = NAMES[number * 5 % len(NAMES)], TEXTS[number // 2 % 3]
        yield Row(101 + number, thread, last.get(thread), user, at, text)
        last[thread] = 101 + number


def random_rows(seed, gone=0.0):
    """Three threads, of random reply trees. The share `gone` of the replies has no author."""
    rng, rows = random.Random(seed), []
    at = datetime(2021, 3, 13, tzinfo=UTC)
    for number in range(101, 101 + rng.randint(14, 30)):
        at += timedelta(minutes=rng.randint(1, 900))
        # Each thread gets a reply, and each reply is to any earlier row.
        parent = None if len(rows) < 3 else rows[-3] if len(rows) < 6 else rng.choice(rows)
        user = None if len(rows) > 6 and rng.random() < gone else rng.choice(NAMES)
        thread = parent.thread if parent else number
        rows.append(Row(number, thread, parent and parent.id, user, at, rng.choice(TEXTS)))
    return rows


def openings(rows):
    return [row for row in rows if row.opens]


def replies(rows):
    return [row for row in rows if not row.opens]


ROWS = list(_rows())
POSTS, COMMENTS = ROWS[:3], ROWS[3:]
HEADER = ["author", "thread_id", "created_at", "text"]


def expected(rows=ROWS, user=lambda row: row.user, post="{}"):
    return [(row.at, user(row), post.format(row.thread)) for row in rows]


def events(log):
    table = named_actions(log.history).dropna(subset="user")
    return list(zip(table["at"], table["user"], table["post"], strict=True))


def kinds(log):
    return log.history.actions["kind"].tolist()


def signs(log):
    return log.history.polarity.tolist()


KINDS = ["post" if row.opens else "comment" for row in ROWS]
SIGNS = [(1, -1, 0)[TEXTS.index(row.text)] for row in ROWS]


def read(folder, content, name="log", **options):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_log(path, **options)


def grid(time=datetime.isoformat, rows=ROWS):
    return [HEADER, *([row.user, row.thread, time(row.at), row.text] for row in rows)]


def as_csv(rows=None, **dialect):
    text = io.StringIO()
    csv.writer(text, **{"lineterminator": "\n", **dialect}).writerows(rows or grid())
    return text.getvalue()


def frame():
    return pd.DataFrame(grid(lambda at: at)[1:], columns=HEADER)


def records():
    return [dict(zip(HEADER, row, strict=True)) for row in grid()[1:]]


def as_lines(values):
    return "".join(json.dumps(value, ensure_ascii=False) + "\n" for value in values)


def number_of(row):
    return str(NAMES.index(row.user) + 1)


def pushshift(rows=ROWS):
    def common(row):
        return {"id": str(row.id), "author": row.user, "created_utc": int(row.at.timestamp())}

    return {
        "RS": as_lines(common(row) | {"title": row.text, "selftext": ""} for row in openings(rows)),
        "RC": as_lines(
            common(row)
            | {"link_id": f"t3_{row.thread}", "body": row.text}
            | {"parent_id": f"t{3 if row.parent == row.thread else 1}_{row.parent}"}
            for row in replies(rows)
        ),
    }


def _stack_tables(rows=ROWS):
    """The first reply in each thread is an answer, and the others are comments on that answer."""

    def common(row):
        return {"Id": row.id, "CreationDate": f"{row.at:%Y-%m-%dT%H:%M:%S}.000", "Score": 0}

    answers = {row.thread: row.id for row in reversed(replies(rows))}
    posts = [
        common(row)
        | {"PostTypeId": 1 if row.opens else 2, "ParentId": row.parent}
        | {"OwnerUserId": number_of(row), "Body": f"<p>{row.text}</p>"}
        for row in rows
        if row.opens or answers[row.thread] == row.id
    ]
    comments = [
        common(row)
        | {
            "Id": row.id - 6,
            "PostId": answers[row.thread],
            "UserId": number_of(row),
            "Text": row.text,
        }
        for row in replies(rows)
        if answers[row.thread] != row.id
    ]
    return {"Posts": posts, "Comments": comments}


def stack_xml(rows=ROWS):
    def element(row):
        fields = (f"{key}={quoteattr(str(cell))}" for key, cell in row.items() if cell is not None)
        return f"  <row {' '.join(fields)} />\n"

    return {
        f"{name}.xml": f'<?xml version="1.0" encoding="utf-8"?>\n<{name.lower()}>\n'
        f"{''.join(map(element, table))}</{name.lower()}>\n"
        for name, table in _stack_tables(rows).items()
    }


def stack_csv(rows=ROWS):
    return {
        f"{name}.csv": pd.DataFrame(table).to_csv(index=False, lineterminator="\n")
        for name, table in _stack_tables(rows).items()
    }


def discourse(rows=ROWS):
    def topic(thread):
        own = [row for row in rows if row.thread == thread]
        numbers = {row.id: number for number, row in enumerate(own, 1)}
        posts = [
            {"id": row.id, "username": row.user, "created_at": row.at.isoformat()}
            | {"cooked": f"<p>{row.text}</p>", "post_number": number, "topic_id": thread}
            | {"reply_to_post_number": numbers.get(row.parent)}
            for number, row in enumerate(own, 1)
        ]
        return {"post_stream": {"posts": posts, "stream": list(numbers)}, "id": thread}

    return {
        f"{row.id}.json": json.dumps(topic(row.id), ensure_ascii=False) for row in openings(rows)
    }


def convokit(rows=ROWS):
    utterances = (
        {"id": row.id, "speaker": row.user, "conversation_id": row.thread, "text": row.text}
        | {"reply-to": row.parent, "timestamp": int(row.at.timestamp()), "meta": {"score": 1}}
        for row in rows
    )
    return {"utterances.jsonl": as_lines(utterances), "speakers.json": '{"bo": {"meta": {}}}'}


def _tags(prefix, **fields):
    return "".join(
        f"<{prefix}{key}>{escape(str(cell))}</{prefix}{key}>\n" for key, cell in fields.items()
    )


def wordpress(rows=ROWS):
    def comment(row):
        fields = {"id": row.id, "author": row.user, "date_gmt": f"{row.at:%Y-%m-%d %H:%M:%S}"}
        fields |= {"content": row.text, "approved": 1, "type": "comment", "user_id": 0}
        return f"<wp:comment>\n{_tags('wp:comment_', **fields)}</wp:comment>\n"

    items = "".join(
        f"<item>\n<title></title>\n{_tags('dc:', creator=post.user)}"
        f"<content:encoded><![CDATA[{post.text}]]></content:encoded>\n"
        + _tags("wp:", post_id=post.id, post_date_gmt=f"{post.at:%Y-%m-%d %H:%M:%S}")
        + _tags("wp:", status="publish", post_type="post")
        + "".join(comment(row) for row in replies(rows) if row.thread == post.id)
        + "</item>\n"
        for post in openings(rows)
    )
    return {
        "blog.xml": '<?xml version="1.0" encoding="UTF-8" ?>\n<rss version="2.0" '
        'xmlns:content="http://purl.org/rss/1.0/modules/content/" '
        'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:wp="http://wordpress.org/export/1.2/">\n'
        f"<channel>\n<title>A blog</title>\n{items}</channel>\n</rss>\n"
    }


def disqus(rows=ROWS):
    posts = "".join(
        f'<post dsq:id="{row.id}">\n'
        + _tags("", message=row.text, createdAt=f"{row.at:%Y-%m-%dT%H:%M:%SZ}")
        + _tags("", isDeleted="false", isSpam="false")
        + f"<author>{_tags('', name='Someone', username=row.user)}</author>\n"
        + f'<thread dsq:id="{row.thread}" />\n</post>\n'
        for row in rows
    )
    return {
        "comments.xml": '<?xml version="1.0" encoding="utf-8"?>\n<disqus xmlns="http://disqus.com" '
        'xmlns:dsq="http://disqus.com/disqus-internals">\n'
        f'<thread dsq:id="101"><title>A page</title></thread>\n{posts}</disqus>\n'
    }


def edge_list(rows=ROWS):
    edges = (f"{number_of(row)} {row.thread} 1 {row.at.timestamp():.0f}\n" for row in rows)
    return {"out.forum": "% bip unweighted\n% 24 8 3\n" + "".join(edges)}


def reply_tree(rows=ROWS):
    cells = ([row.id, row.parent, row.user, row.at.isoformat(), row.text] for row in rows)
    return {"tree.csv": as_csv([["id", "parent_id", "user", "date", "body"], *cells])}


def nested(rows=ROWS):
    def node(row):
        inner = [node(reply) for reply in rows if reply.parent == row.id]
        fields = {"id": row.id, "author": {"name": row.user}, "created": row.at.isoformat()}
        return fields | {"body": row.text, "replies": inner}

    return {
        "threads.json": json.dumps({"data": list(map(node, openings(rows)))}, ensure_ascii=False)
    }


def write(folder, files, save=str.encode):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(save(text))
    return folder
