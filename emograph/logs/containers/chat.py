"""WhatsApp's text export as one record per message."""

import re
from collections.abc import Iterator

from emograph.logs.containers.decoding import text_lines
from emograph.logs.containers.records import Record

WHATSAPP = "WhatsApp chat"
_LEFT_TO_RIGHT = "\u200e"
_INVISIBLE = dict.fromkeys(map(ord, "\u200e\u200f\u202a\u202b\u202c\u2068\u2069"))
_STAMP = (
    r"\d{1,4}[./-] ?\d{1,2}[./-] ?\d{1,4}\.?,?\s(?:[^\W\d_]{1,10}\.?\s?){0,2}"
    r"\d{1,2}[:.]\d\d(?:[:.]\d\d)?(?:\s?[^\W\d_]{1,8}\.?){0,2}"
)
# iPhones put the time in brackets, and Android puts a dash after it.
_MESSAGE = re.compile(rf"[\u200e\u200f?]?(?:\[({_STAMP})\]|({_STAMP})\s[-–])\s(.*)")
# A notice such as 'Al changed the subject to "Plan: B"' has a colon too.
_SENDER = re.compile(r'([^:"“„«]{1,80}):(?:\s(.*))?')
_NO_WORDS = re.compile(r"<[^<>]*>|null|(This message was|You) deleted.*|\S+\.\w+ \([^()]+\)")
_LONGEST_TEXT = 100_000


def is_chat(start: bytes) -> bool:
    first_line = start.decode(errors="ignore").lstrip().replace("\r", "\n").partition("\n")[0]
    return bool(_MESSAGE.fullmatch(first_line))


def chat_records(name: str, chunks: Iterator[bytes]) -> Iterator[Record]:
    """A line that does not begin with a time continues the message before it."""
    record: Record = {}
    for line in text_lines(name, chunks):
        if found := _MESSAGE.fullmatch(line):
            if record:
                yield record
            record = _record(found[1] or found[2], found[3], line.startswith(_LEFT_TO_RIGHT))
        elif record.get("message") and len(record["message"]) < _LONGEST_TEXT:
            record["message"] += f"\n{line}"
    if record:
        yield record


def _record(stamp: str, rest: str, is_attachment: bool) -> Record:
    said = _SENDER.fullmatch(rest)
    text = (said and said[2]) or ""
    # An iPhone marks its own notices, such as who has joined, with an invisible sign.
    is_notice = not said or (text.startswith(_LEFT_TO_RIGHT) and not is_attachment)
    sender = said[1].translate(_INVISIBLE).lstrip("~") if said else ""
    return {
        "time": stamp,
        "sender": " ".join(sender.split()),
        "message": "" if is_attachment or _NO_WORDS.fullmatch(text) else text.translate(_INVISIBLE),
        "notice": is_notice,
    }
